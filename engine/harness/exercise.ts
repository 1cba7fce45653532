import { checkCount, checkOptions, isThenable, show } from '../base/checks';
import { printable, showError } from '../base/text';
import type { Operation, Steps } from '../kernel/operation';
import type { NamedCall, Story } from '../loop/diagnosis/story';
import type { EventLoop } from '../loop/event-loop';
import type { Task } from '../loop/task';
import { checkLoopFirst } from './arguments';
import type { CallOf, ExerciseCall, History, Operations } from './history';
import { linearize, MOST_TRIES, type Interval } from './linearize';
import { checkModel, type Model } from './model';
import { holdTask, startNow } from './start-now';
import { showInFull, showOutcome, showValue, snapshot } from './values';

/** The options of `exercise`. */
export interface ExerciseOptions<Ops extends Operations = Operations, Initial = unknown> {
  /** The most calls that a run makes: 8 by default. It makes at least one. */
  calls?: number;
  /** The most whole milliseconds from one call to the next: 30 by default. */
  gap?: number;
  /** Whether a call may reject with `error`. By default, any rejection fails the run. */
  expected?(error: Error, call: CallOf<Ops>): unknown;
  /** With a model, the run fails unless the history is linearizable. */
  model?: Model<Initial, CallOf<Ops>>;
}

const GAVE_UP =
  `exercise gave up on a history after applying its model ${MOST_TRIES} times, so that run is ` +
  'not known to be linearizable. Make fewer `calls`, or widen the `gap` so that fewer overlap.';

const ASSERTS_IN_MODEL =
  "A model's apply is also given orders that did not happen, so an assertion in it can fail though " +
  'the code is right. Give { state, value } with the value that the call must give.';

/** Jest's matchers throw a plain error with a `matcherResult`. */
const isAssertion = (error: unknown): boolean =>
  (error as Error | undefined)?.name === 'AssertionError' || 'matcherResult' in Object(error);

/** A call that has been made, with all that is kept about it. */
interface Made extends Interval<ExerciseCall> {
  task: Task;
  named: NamedCall;
}

/** One use of `exercise`. */
class Exercise {
  private readonly made: Made[] = [];
  private readonly story: Story;
  /** The name under which a shrinker knows these calls. */
  private readonly series: string;
  private readonly daemon: boolean;
  /** The task that makes the calls. */
  readonly conductor: Task<ExerciseCall[]>;

  constructor(
    private readonly loop: EventLoop,
    private readonly operations: Operations,
    private readonly options: ExerciseOptions & { calls: number; gap: number },
  ) {
    this.story = loop.diagnosis.story;
    this.series = this.story.casting?.part('exercise') ?? '';
    this.daemon = loop.currentTask?.daemon === true;
    this.conductor = loop.addTask(this.run(), { name: 'exercise', daemon: this.daemon });
  }

  private *run(): Steps<ExerciseCall[]> {
    const { loop, story, series, made, options } = this;
    const count = 1 + story.decide(series, 'calls', options.calls, (n) => `to make ${n + 1} calls`);
    try {
      for (let id = 1; id <= count && !loop.diagnosis.failed; id++) {
        const part = story.casting?.member(series, id) ?? '';
        if (id > 1) yield* this.pause(part, id);
        this.call(part, id);
      }
      for (const { task } of made) if (!task.done) yield* loop.awaitSafe(task);
    } finally {
      for (const { task } of made) task.cancel();
    }
    if (options.model !== undefined && !loop.diagnosis.failed) this.check(options.model);
    // The caller must not go on with a history that has failed the run.
    if (loop.diagnosis.failed) yield* loop.checkpoint();
    return made.map(({ call }) => call);
  }

  private *pause(part: string, id: number): Steps<void> {
    const { story } = this;
    const gap = story.decide(
      part,
      'gap',
      this.options.gap + 1,
      (ms) => `${ms} ms until call #${id}`,
    );
    const waits =
      gap > 0 || story.decide(part, 'turn', 2, () => `a later turn for call #${id}`) === 1;
    if (waits) yield* this.loop.sleep(gap);
  }

  private call(part: string, id: number): void {
    const { loop, story, operations, daemon } = this;
    const names = Object.keys(operations);
    const name =
      names[story.decide(part, 'name', names.length, (i) => `${names[i]} for call #${id}`)];
    const call: ExerciseCall = { id, name, input: undefined, start: loop.now };
    const task = holdTask(loop, () => operations[name](call), { name: `${name} #${id}`, daemon });
    story.casting?.assign(task, part);
    let input = '';
    const describe = (): string => {
      if (input === '' && call.input !== undefined) input = ` (${showValue(call.input)})`;
      return task.name + input;
    };
    const named = story.begin({ name, describe, leading: true, task });
    const made: Made = { call, task, named, start: named.start.order, end: Infinity };
    this.made.push(made);
    task.whenDone(() => this.settle(made));
    startNow(task);
    // The input is shown as it first was, though the code under test may change it.
    describe();
  }

  private settle(made: Made): void {
    const { loop, story, options } = this;
    const { call, task, named } = made;
    const { outcome } = task;
    const failed = task.status !== 'fulfilled';
    const result = failed
      ? { status: 'rejected', error: outcome }
      : { status: 'fulfilled', value: outcome };
    const settled = Object.assign(call, { end: loop.now }, result) as CallOf<Operations>;
    task.observed = true;
    if (task.cancelled && (this.conductor.done || this.conductor.signal.aborted)) return;
    const end = story.end(named, showOutcome(failed, outcome));
    if (!failed) {
      if (options.model) Object.assign(made, { end: end.order, value: snapshot(outcome) });
    } else if (!this.expects(outcome, settled)) {
      if (!loop.diagnosis.failed) named.verdict = 'not expected';
      loop.diagnosis.fail({
        kind: 'error',
        text: '',
        cause: outcome,
        task: task.name,
        step: loop.steps,
      });
    }
  }

  private expects(error: unknown, call: CallOf<Operations>): boolean {
    try {
      const answer = this.options.expected?.(error as Error, call);
      // A promise is never false, so such a check would let every error through.
      if (isThenable(answer)) throw new TypeError('`expected` must not be async');
      if (answer && isAssertion(error)) {
        this.loop.diagnosis.warn(
          `\`expected\` has let a failed assertion in ${printable(call.name)} through. Have it ` +
            'name the errors that may come, or use `loop.fail`, which nothing can catch.',
        );
      }
      return Boolean(answer);
    } catch (fault) {
      this.loop.diagnosis.warn(`exercise could not tell if that was expected: ${showError(fault)}`);
      return false;
    }
  }

  private check(model: Model<unknown, CallOf<Operations>>): void {
    const { diagnosis } = this.loop;
    const modelled = (diagnosis.modelled ??= new Map());
    for (const { call, end } of this.made) {
      modelled.set(call.name, modelled.get(call.name) || end < Infinity);
    }
    const apply = (state: unknown, call: ExerciseCall): ReturnType<typeof model.apply> => {
      try {
        const step = model.apply(state, call as CallOf<Operations>);
        diagnosis.modelDemanded ||= step === null || 'value' in Object(step);
        return step;
      } catch (error) {
        if (isAssertion(error)) diagnosis.warn(ASSERTS_IN_MODEL);
        throw error;
      }
    };
    const verdict = linearize(this.made, { initial: model.initial, apply });
    if (verdict.kind === 'undecided') diagnosis.warn(GAVE_UP);
    if (verdict.kind !== 'unexplained') return;
    const { named, value } = verdict.culprit as Made;
    const others = verdict.alternatives.map(showInFull).join(' or ');
    const instead = others === '' ? 'it would have had to wait' : `it could have given ${others}`;
    const cause = new Error(
      `No order of the calls explains that ${named.describe()} gave ${showInFull(value)}. By the model, ${instead}.`,
    );
    cause.name = 'NotLinearizableError';
    named.verdict = 'no order explains this';
    const title = 'Not linearizable';
    diagnosis.fail({ kind: 'error', text: '', cause, title, gist: `${title} ${named.name}` });
  }
}

function checkOperations(operations: Operations): void {
  const form = 'exercise takes its operations by name, as in { get: () => cache.get(key) }';
  const isRecord = typeof operations === 'object' && !Array.isArray(operations);
  const entries = isRecord ? Object.entries(operations ?? {}) : [];
  if (entries.length === 0) throw new TypeError(`${form}, and was given none`);
  for (const [name, operation] of entries) {
    if (typeof operation !== 'function') {
      throw new TypeError(`${form}, but ${show(name)} is ${show(operation)}`);
    }
  }
}

/**
 * Makes overlapping calls of the `operations`, and gives their history once all have settled. How
 * many, which and when are choices, so `explore` varies them and shrinks a failure to a few calls.
 * A call that never settles fails the run, and so does a rejection that is not `expected`.
 *
 * @example
 * await exercise(loop, { add: () => counter.add(), read: () => counter.read() }, {
 *   model: { initial: 0, apply: (n, { name }) => (name === 'add' ? { state: n + 1 } : { state: n, value: n }) },
 * });
 */
export function exercise<Ops extends Operations, Initial = unknown>(
  loop: EventLoop,
  operations: Ops,
  options: ExerciseOptions<Ops, Initial> = {},
): Operation<History<Ops>> {
  checkLoopFirst(loop, 'exercise(loop, operations)');
  checkOperations(operations);
  checkOptions('exercise', options, ['calls', 'gap', 'expected', 'model']);
  const { calls = 8, gap = 30, expected, model } = options as unknown as ExerciseOptions;
  if (expected !== undefined && typeof expected !== 'function') {
    throw new TypeError(`Write expected: (error) => condition, not ${show(expected)}`);
  }
  // Called as a function, a class of errors gives a new error, which would let every one through.
  if ('message' in Object(expected?.prototype)) {
    throw new TypeError(`Write expected: (error) => error instanceof ${expected?.name}`);
  }
  if (model !== undefined) checkModel(model);
  const checked = {
    calls: checkCount('calls', calls, 1),
    gap: checkCount('gap', gap, 0),
    expected,
    model,
  };
  return new Exercise(loop, operations, checked).conductor as Task<History<Ops>>;
}
