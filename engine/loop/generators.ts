// V8 gives each `function*` closure a prototype of its own, and its generators a shape of their own.
// Where every task is a new closure, that would cost more than all the rest of the task.
import type { Steps } from '../kernel/operation';

const { isExtensible } = Object;
const GeneratorFunction = function* () {}.constructor;
function Generator(): void {}
Generator.prototype = GeneratorFunction.prototype.prototype;
const SHARED_PROTOTYPE: unknown = Object.create(Generator.prototype);

/** Whether `value` is a generator of this realm. */
export const isGenerator = (value: unknown): value is Steps<unknown> => value instanceof Generator;

/** Marks a function invisibly: a base class that returns it makes it the subclass's `this`. */
class Seen extends (function (body: object): object {
  return body;
} as unknown as new (body: object) => object) {
  readonly #seen = true;

  static add(body: object): boolean {
    return !(#seen in body) && new Seen(body).#seen;
  }
}

/**
 * Call it before `body`. Returns whether that is a native generator function. In a `crowd`, one that
 * is new gets a shared prototype, and so makes none.
 */
export function prepare(body: object, crowd: boolean): boolean {
  if (!(body instanceof GeneratorFunction)) return false;
  if (Seen.add(body) && crowd && isExtensible(body)) {
    (body as { prototype: unknown }).prototype = SHARED_PROTOTYPE;
  }
  return true;
}
