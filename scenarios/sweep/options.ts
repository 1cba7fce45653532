import type { ExploreOptions, StrategyName } from '../../engine/explore';
import type { Params } from '../definition';

type Shared =
  'runs' | 'budget' | 'seed' | 'shrink' | 'checkDeterminism' | 'lateness' | 'drift' | 'keepAlive';

/** How the threads of a sweep are used. */
export interface ThreadOptions {
  /**
   * Makes the runs in this many threads or, with `'auto'`, in as many as pay. The result is the
   * same. Each thread loads the scenario, so it must be given by its name or path.
   */
  workers?: number | 'auto';
  /** Real milliseconds after which a run in a thread is stopped. By default, a minute stalled. */
  runTimeout?: number;
  /** Megabytes past which a run in a thread is stopped. By default, a third of Node's heap limit. */
  runMemory?: number;
}

/** Options of {@link sweepSeeds}. Those that it shares with `explore` mean the same. */
export interface SweepSeedsOptions
  extends ThreadOptions, Pick<ExploreOptions, Shared | 'maxTime' | 'maxSteps'> {
  /** Those that differ from their defaults. */
  params?: Params;
  /** `'mix'` by default. */
  strategy?: Exclude<StrategyName, 'exhaustive'>;
  /** Hears what share of the work is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** The names in {@link ThreadOptions}. */
export const THREAD_OPTIONS = ['workers', 'runTimeout', 'runMemory'];

/** Whether any of them was given. */
export function asksForThreads({ workers, runTimeout, runMemory }: ThreadOptions): boolean {
  return (workers ?? runTimeout ?? runMemory) !== undefined;
}
