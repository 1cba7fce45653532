import { isThenable } from '../base/checks';
import { isCancellation } from '../base/errors';
import type { Actor } from '../kernel/hooks';
import { isSteps, type Operation, type Steps } from '../kernel/operation';
import { isAwaitable } from '../loop/awaitable';
import { currentLoop } from '../loop/current';
import type { NamedCall } from '../loop/diagnosis/story';
import type { EventLoop } from '../loop/event-loop';
import { Future } from '../loop/future';
import type { Task } from '../loop/task';
import { showOutcome, showValue } from './values';

/** What a call of a `remote` with `failures` may reject with. It may have taken effect, or not. */
export class RemoteError extends Error {
  override name = 'RemoteError';
}

/** The way to a remote object. */
export interface Link {
  loop: EventLoop;
  latency: number;
  /** How many more calls may fail. */
  lossesLeft: number;
}

/** What can be done with a call. Most calls must succeed, for a run to get anywhere. */
const FATES = ['deliver', 'lose', 'lose the reply to', 'deliver', 'deliver', 'deliver'];
const REQUEST_LOST = 1;
const REPLY_LOST = 2;

interface Outcome {
  failed: boolean;
  value: unknown;
}

/** Calls `action`, and waits for whatever it gives. */
function* perform(loop: EventLoop, name: string, action: () => unknown): Steps<Outcome> {
  try {
    const given = action();
    if (isSteps(given) || isAwaitable(given)) return { failed: false, value: yield* given };
    if (!isThenable(given)) return { failed: false, value: given };
    if (loop.kernel.host === null) {
      loop.fail(
        new TypeError(`${name} gave a promise, which can be waited for only inside simulate()`),
      );
    }
    const result = new Future(loop, { name: `the promise that ${name} gave` });
    given.then(
      (value) => result.trySetResult(value),
      (error) => result.trySetError(error),
    );
    return { failed: false, value: yield* result };
  } catch (error) {
    return { failed: true, value: error };
  }
}

/**
 * A real promise of `reply`, which a generator can wait for too. The code under test may count on
 * what only a real one does, such as calling back in the order of `then`.
 */
function promiseOf(reply: Future): Operation<unknown> {
  const promise = new Promise((resolve, reject) =>
    reply.whenDone(() => (reply.status === 'fulfilled' ? resolve : reject)(reply.outcome)),
  );
  const iterate = (): unknown => {
    promise.catch(() => {});
    return reply[Symbol.iterator]();
  };
  return Object.defineProperty(promise, Symbol.iterator, { value: iterate }) as Operation<unknown>;
}

/** One call of a remote object: there, and back again. */
class RoundTrip {
  readonly reply: Future;
  private readonly courier: Task;
  private readonly caller: Actor | undefined;
  private readonly call: NamedCall;
  private readonly back: number;
  private readonly fate: number;
  private readonly loss: RemoteError | undefined;

  constructor(
    link: Link,
    name: string,
    args: unknown[],
    private readonly action: () => unknown,
  ) {
    const { loop, latency } = link;
    const { story } = loop.diagnosis;
    const text = `${name}(${args.map(showValue).join(', ')})`;
    const part = story.casting?.part(name) ?? '';
    const there = story.decide(
      part,
      'there',
      latency + 1,
      (ms) => `${ms} ms for ${text} to arrive`,
    );
    this.back = story.decide(
      part,
      'back',
      latency + 1,
      (ms) => `${ms} ms for the reply to ${text}`,
    );
    this.fate = story.decide(
      part,
      'fate',
      link.lossesLeft > 0 ? FATES.length : 1,
      (n) => `to ${FATES[n]} ${text}`,
    );
    const isLost = this.fate === REQUEST_LOST || this.fate === REPLY_LOST;
    if (isLost) link.lossesLeft--;
    // Made now, so that its stack is the caller's.
    this.loss = isLost ? new RemoteError(`${name} failed`) : undefined;
    this.reply = new Future(loop, { name: `the reply to ${text}` });
    const task = (this.courier = loop.callSoon(there, this.travel(loop), { name, daemon: true }));
    // The crash of a caller neither takes its call back nor stops the target.
    loop.kernel.host?.detach(task);
    this.caller = loop.kernel.host?.currentTask();
    story.casting?.assign(task, part);
    this.call = story.begin({ name, describe: () => text, leading: false, task });
  }

  private *travel(loop: EventLoop): Steps<void> {
    const { call, reply, loss } = this;
    let outcome: Outcome = { failed: true, value: loss };
    let words = 'threw RemoteError without having run';
    if (this.fate !== REQUEST_LOST) {
      call.ranAt = loop.now;
      const real = yield* perform(loop, call.name, this.action);
      // The run is over, and the caller is left waiting as it would be for a timer.
      if (real.failed && isCancellation(real.value) && this.courier.signal.aborted) return;
      if (loss === undefined) outcome = real;
      words = loss === undefined ? showOutcome(real.failed, real.value) : 'threw RemoteError';
    }
    yield* loop.sleep(this.back);
    loop.diagnosis.story.end(call, words);
    if (this.caller && loop.kernel.host?.isOver(this.caller)) return;
    const { failed, value } = outcome;
    if (!failed) return void reply.trySetResult(value);
    if (!reply.trySetError(value) || loop.kernel.host !== null || reply.observed) return;
    // With no promise to go unhandled, an error that nobody waits for is this task's.
    yield* loop.idle();
    if (!reply.observed) throw value;
  }
}

/** Sends off the call `name(...args)`, which `action` carries out. */
export function send(
  link: Link,
  name: string,
  args: unknown[],
  action: () => unknown,
): Operation<unknown> {
  const caller = currentLoop();
  if (caller !== undefined && caller !== link.loop && link.loop.kernel.host?.ended) {
    caller.fail(
      new TypeError(
        `${name} is a remote of an earlier run. Make it inside the body, anew in each run.`,
      ),
    );
  }
  const { reply } = new RoundTrip(link, name, args, action);
  return link.loop.kernel.host === null ? reply : promiseOf(reply);
}
