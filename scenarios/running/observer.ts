import type { EventLoop } from '../../engine/loop';
import { monitor } from '../../primitives';
import type { ScenarioContext, Watched } from '../definition';
import type { Flow, Recording } from '../flow';
import { Lookout, type LookoutOptions } from '../runaway';
import type { QueueResult } from './results';

/** A bar needs no finer steps than this, and the listener may look at a real clock. */
const PROGRESS_STEP = 1 / 1024;

/** A producer with no pause never ends its step, so the lookout also looks after so many items. */
const ITEMS_PER_LOOK = 4096;

/** What hears of a run as it goes. */
interface ObserverOptions extends LookoutOptions {
  onProgress?: (fraction: number) => void;
  recording?: Recording;
}

/** The other side of one run's {@link ScenarioContext}. It never affects a run that ends. */
export class Observer {
  readonly #context: ScenarioContext;
  /** Whether the scenario has done anything that would leave the warm-up out. */
  heededWarmup = false;
  flow: Flow | undefined;
  readonly warnings = new Set<string>();
  readonly #watched = new Map<string, Watched>();
  #lookout: Lookout | undefined;

  constructor(
    readonly warmup: number,
    private readonly options: ObserverOptions = {},
  ) {
    const { onProgress, recording } = options;
    const heedWarmup = (): number => {
      this.heededWarmup = true;
      return warmup;
    };
    let nextReport = 0;
    const report = (fraction: number): void => {
      if (!(fraction >= nextReport && fraction <= 1)) return;
      nextReport = fraction + PROGRESS_STEP;
      onProgress?.(fraction);
    };
    let items = 0;
    this.#context = {
      recording,
      outline: (flow) => void (this.flow = flow),
      get warmup() {
        return heedWarmup();
      },
      watch: (name, statistics) => this.#watch(String(name), statistics),
      monitor: (target) => {
        const statistics = monitor(target, { warmup: heedWarmup() });
        this.#watch(statistics.name, statistics);
        return statistics;
      },
      warn: (text) => void this.warnings.add(String(text)),
      progress: (done, total) => {
        // In two stages: V8 compiles a generator anew when it first takes a path after warming up.
        if (++items % 64 === 0) this.#lookAfter(items);
        if (onProgress !== undefined) report(done / total);
      },
    };
  }

  /** Begins to watch the run on `loop`, and gives its context. */
  attend(loop: EventLoop): ScenarioContext {
    this.#lookout = new Lookout(loop, this.options);
    return this.#context;
  }

  #lookAfter(items: number): void {
    if (items % ITEMS_PER_LOOK === 0) this.#lookout?.lookInStep();
  }

  /** What became of each watched queue. */
  queues(details: boolean): QueueResult[] {
    return Array.from(this.#watched, ([name, watched]) => {
      const { length, wait, utilization = NaN, activeUtilization = NaN } = watched;
      const result: QueueResult = { name, growing: (watched.growing ?? length.growing) ? 1 : 0 };
      if (!details) return result;
      result.series = length.series();
      if (wait !== undefined) result.waits = wait.histogram();
      if (Number.isFinite(utilization)) result.utilization = utilization;
      if (Number.isFinite(activeUtilization)) result.activeUtilization = activeUtilization;
      return result;
    });
  }

  #watch(name: string, statistics: Watched): void {
    if (typeof statistics?.length?.series !== 'function') {
      throw new TypeError('Write watch(name, { length }), where length is a Level');
    }
    let distinct = name;
    for (let n = 2; this.#watched.has(distinct); n++) distinct = `${name} (${n})`;
    this.#watched.set(distinct, statistics);
  }
}
