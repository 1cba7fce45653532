import { WaitQueue, type TraceEvent, type Tracer } from '../../../engine/loop';
import type {
  Actor,
  Fiber,
  Interceptor,
  Kernel,
  Observer,
  Position,
} from '../../../engine/loop/tools';
import { Backlog, startOf, type Moment, type Ordered, type Wait } from './backlog';
import { SPANS_AT_EACH_END, type Extent, type Summary, type TimelineRecorder } from './recorder';
import { rowName, type SpanBuilder } from './spans';

/** A task with its latest wait. On a synchronous loop it has one at a time. */
interface Waiter extends Wait {
  isOpen: boolean;
  /** Whether it began before the skimming did, so that its span exists and has to be ended. */
  isTold: boolean;
  summary: Summary | undefined;
}

/**
 * Watches a run for its page, which has the words of only the first and last spans. Past the first,
 * it adds the length of each span to the summary, and holds the latest to be put into words at the
 * end. An async run, or one with calls, is not skimmed: its spans depend on their neighbours.
 */
export class Skimmer implements Observer {
  /** The run's `trace` option. */
  readonly tracer: Tracer & Interceptor = Object.assign((event: TraceEvent) => this.#add(event), {
    intercept: (kernel: Kernel, trace: Observer) => {
      [this.#kernel, this.#trace] = [kernel, trace];
      return this;
    },
  });
  #kernel: Kernel | undefined;
  #trace!: Observer;
  #hasCalls = false;
  /** Both are set when the skimming begins. */
  #backlog: Backlog | undefined;
  #from!: Moment;
  readonly #now: Moment = { order: 0, time: 0, step: 0 };
  #lastRun = 0;
  readonly #waiters = new Map<number, Waiter>();
  #latest: Waiter | undefined;
  /** The ends of the waits that were told, wherever in the run they are. */
  readonly #pinned: Ordered[] = [];
  #skimmed = 0;

  constructor(
    private readonly spans: SpanBuilder,
    private readonly recorder: TimelineRecorder,
  ) {}

  /** The run is over, so what is held is its end. */
  finish(): void {
    const backlog = this.#backlog;
    if (backlog === undefined) return;
    const open = [...this.#waiters.values()].filter(({ isOpen, isTold }) => isOpen && !isTold);
    for (const waiter of open) this.#sumUp(waiter, this.#kernel!.now, this.#now.step + 1);
    const { events: latest, lostUntil: end } = backlog.latest(SPANS_AT_EACH_END * 1.01);
    const events = [...this.#pinned, ...open.map(startOf), ...latest];
    const gap: Extent | undefined = end && {
      time: [this.#from.time, end.time],
      step: [this.#from.step, end.step + 1],
    };
    this.recorder.skimmed(this.spans.count, this.#skimmed, gap);
    events.sort((a, b) => a[0] - b[0]).forEach((each) => this.spans.add(each[1]));
  }

  blocked(fiber: Fiber): void {
    const deadline = fiber.source.deadline?.(fiber) ?? -1;
    const now = this.#tick();
    if (deadline >= 0 && deadline <= now.time) return;
    const waiter = this.#waiterOf(fiber.task);
    const isTold = this.#backlog === undefined;
    if (isTold) this.#trace.blocked(fiber);
    else if (waiter.isOpen && !waiter.isTold) this.#endWait(waiter, null);
    waiter.isOpen = true;
    waiter.isTold = isTold;
    waiter.order = now.order;
    waiter.time = now.time;
    waiter.step = now.step;
    waiter.deadline = deadline;
    waiter.id = fiber.id;
    waiter.source = fiber.source;
    waiter.request = fiber.request;
  }

  resumed(fiber: Fiber): void {
    const waiter = this.#waiterOf(fiber.task);
    if (this.#backlog === undefined || fiber.failed || (waiter.isOpen && waiter.isTold)) {
      return this.#trace.resumed(fiber);
    }
    this.#tick();
    waiter.id = fiber.id;
    const { source, request } = fiber;
    // No words need a sleep's delay, or what a primitive took at once. Holding those would keep the
    // collector busy for a tenth of the run.
    const isNeeded = waiter.isOpen ? waiter.deadline < 0 : !(source instanceof WaitQueue);
    waiter.source = source;
    waiter.request = isNeeded ? request : undefined;
    this.#endWait(waiter, undefined);
    this.#run(waiter);
  }

  note(task: Actor | undefined, text: string, position?: Position, details?: object): void {
    if (this.#backlog === undefined || details !== undefined)
      return this.#trace.note(task, text, position, details);
    this.#backlog.hold(this.#tick(), this.#waiterOf(task), false, text);
  }

  started(task: Actor): void {
    this.#trace.started(task);
  }

  ended(task: Actor, text: string): void {
    this.#trace.ended(task, text);
    this.#waiters.delete(task.id);
    this.#latest = undefined;
  }

  worked(duration: number): void {
    this.#trace.worked(duration);
  }

  chose(count: number, value: number, what: string | undefined): void {
    this.#trace.chose(count, value, what);
  }

  /** Takes an event that is in words already. */
  #add(event: TraceEvent): void {
    const { kind, time, step, taskId: id, task: name, duration = 0 } = event;
    if (this.#kernel?.host !== null) return this.spans.add(event);
    const waiter = this.#waiters.get(id) ?? this.#waiterOf(id === 0 ? undefined : { id, name });
    const beginsStep = step > this.#lastRun && (kind === 'resume' || kind === 'start');
    if (beginsStep && this.spans.count >= SPANS_AT_EACH_END && !this.#hasCalls) {
      this.#backlog ??= new Backlog();
      this.#from ??= { order: 0, time, step };
    }
    const now = this.#tick();
    if (this.#backlog === undefined) {
      if (kind === 'resume') waiter.isOpen = false;
      this.#lastRun = step;
      this.#hasCalls ||= event.call !== undefined;
      return this.spans.add(event);
    }
    if (kind !== 'resume') this.#backlog.hold(now, waiter, false, event);
    else if (waiter.isOpen && waiter.isTold) this.#pinned.push([now.order, event]);
    else this.#endWait(waiter, event);
    if (kind === 'resume') waiter.isOpen = false;
    this.#run(waiter);
    this.#summaryOf(waiter).time.add('running', time, time + duration);
  }

  #tick(): Moment {
    const now = this.#now;
    now.order++;
    now.time = this.#kernel!.now;
    now.step = this.#kernel!.steps;
    return now;
  }

  #endWait(waiter: Waiter, what: TraceEvent | undefined | null): void {
    const now = this.#now;
    this.#backlog!.hold(now, waiter, waiter.isOpen, what);
    if (waiter.isOpen) this.#sumUp(waiter, now.time, now.step);
    waiter.isOpen = false;
  }

  #sumUp(waiter: Waiter, time: number, step: number): void {
    const summary = this.#summaryOf(waiter);
    const state = waiter.deadline < 0 ? 'blocked' : 'sleeping';
    summary.time.add(state, waiter.time, time);
    summary.step.add(state, waiter.step + 1, step);
    this.#skimmed++;
  }

  #run(waiter: Waiter): void {
    const { step } = this.#now;
    if (step === this.#lastRun) return;
    this.#lastRun = step;
    this.#summaryOf(waiter).step.add('running', step, step + 1);
    this.#skimmed++;
  }

  #summaryOf(waiter: Waiter): Summary {
    const { task } = waiter;
    return (waiter.summary ??= this.recorder.summaryOf(
      task?.id ?? 0,
      rowName(task?.id ?? 0, task?.name ?? ''),
    ));
  }

  #waiterOf(task: Actor | undefined): Waiter {
    if (this.#latest !== undefined && this.#latest.task === task) return this.#latest;
    const id = task?.id ?? 0;
    let waiter = this.#waiters.get(id);
    if (waiter === undefined) {
      waiter = {
        task,
        id: 0,
        order: 0,
        time: 0,
        step: 0,
        deadline: -1,
        source: undefined,
        request: undefined,
        isOpen: false,
        isTold: false,
        summary: undefined,
      };
      this.#waiters.set(id, waiter);
    }
    waiter.task = task;
    return (this.#latest = waiter);
  }
}
