import { checkCount, checkOptions, isThenable, show } from '../base/checks';
import type { Operation } from '../kernel/operation';
import type { EventLoop } from '../loop/event-loop';
import { checkLoopFirst } from './arguments';
import type { Settled } from './history';
import { send, type Link } from './round-trip';

export { RemoteError } from './round-trip';

/** The options of `remote`. */
export interface RemoteOptions {
  /** Shown in traces and reports. By default, the name of the function or of the object's class. */
  name?: string;
  /** The most whole milliseconds that a call takes to arrive, and its reply to return: 20 by default. */
  latency?: number;
  /** Lets a call reject with a `RemoteError`, before it has taken effect or after. A number is the most calls that do. */
  failures?: boolean | number;
}

/** `Method`, giving an operation. If that would lose overloads or type parameters, it has them first. */
export type RemoteMethod<Method> = Method extends (...args: infer Args) => infer Result
  ? ((...args: Args) => Operation<Settled<Result>>) extends infer Sent
    ? [Sent] extends [Method]
      ? Sent
      : [Result] extends [Promise<unknown>]
        ? Method
        : Sent
    : never
  : Method;

/** What `remote` makes of a `T`. If all its methods gave promises, it is still a `T`. */
export type Remote<T> = T extends (...args: never) => unknown
  ? RemoteMethod<T>
  : { [Key in keyof T]: Key extends symbol ? T[Key] : RemoteMethod<T[Key]> } extends infer Methods
    ? Methods & ([Methods] extends [Pick<T, keyof T>] ? T : unknown)
    : never;

type Method = (...args: unknown[]) => unknown;

function remoteFunction(link: Link, name: string, target: Method): Method {
  return new Proxy(target, {
    apply: (_, self, args) => send(link, name, args, () => Reflect.apply(target, self, args)),
  });
}

function remoteObject(link: Link, name: string, target: object): object {
  const methods = new Map<string, Method>();

  function get(key: string | symbol): unknown {
    const value: unknown = Reflect.get(target, key);
    if (typeof value !== 'function' || key === 'constructor') return value;
    // The language itself calls these, and needs their results at once.
    if (typeof key === 'symbol' || key in Object.prototype || key === 'toJSON') {
      return value.bind(target);
    }
    const method: Method = (...args) =>
      send(link, `${name}.${key}`, args, () =>
        Reflect.apply(Reflect.get(target, key), target, args),
      );
    return methods.get(key) ?? methods.set(key, method).get(key);
  }

  // A proxy of the target itself could not stand in for the methods of a frozen one.
  return new Proxy(Object.create(target), {
    get: (_, key) => get(key),
    set: (_, key, value) => Reflect.set(target, key, value),
    deleteProperty: (_, key) => Reflect.deleteProperty(target, key),
    ownKeys: () => Reflect.ownKeys(target),
    getOwnPropertyDescriptor(_, key) {
      const own = Reflect.getOwnPropertyDescriptor(target, key);
      return (
        own && { value: get(key), writable: true, enumerable: own.enumerable, configurable: true }
      );
    },
  });
}

/**
 * A stand-in for an object or a function that is far away. A call travels, runs on the target, and
 * its reply travels back. Each delay is a choice, so `explore` makes calls overtake one another.
 *
 * @example
 * const store = remote(loop, new Map<string, number>(), { name: 'store', failures: true });
 * await store.set('a', 1);
 */
export function remote<T extends object>(
  loop: EventLoop,
  target: T,
  options: RemoteOptions = {},
): Remote<T> {
  checkLoopFirst(loop, 'remote(loop, target)');
  if (Object(target) !== target || isThenable(target)) {
    const given = isThenable(target) ? 'a promise' : show(target);
    throw new TypeError(`remote stands in for an object or a function, not ${given}`);
  }
  checkOptions('remote', options, ['name', 'latency', 'failures']);
  const isFunction = typeof target === 'function';
  const own: string | undefined = (isFunction ? (target as Method) : target.constructor)?.name;
  const {
    name = own && own !== 'Object' ? own : 'remote',
    latency = 20,
    failures = false,
  } = options;
  if (typeof failures !== 'boolean' && !(Number.isInteger(failures) && failures >= 0)) {
    throw new TypeError(
      `failures must be true or false, or the most calls that may fail, not ${show(failures)}; how often is a choice`,
    );
  }
  const lossesLeft = failures === true ? Infinity : Number(failures);
  const link = { loop, latency: checkCount('latency', latency, 0), lossesLeft };
  const standIn = isFunction
    ? remoteFunction(link, name, target as Method)
    : remoteObject(link, name, target);
  return standIn as Remote<T>;
}
