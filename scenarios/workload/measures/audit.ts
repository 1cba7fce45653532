import type { Level } from '../../../primitives';
import {
  asksTooMuch,
  backlogWarning,
  emptiesBetween,
  growthWarning,
  heldWarning,
  keepsGrowing,
  shortRunWarnings,
  slowedWarning,
} from '../../figures';
import { quote } from '../../input';
import { tasksOf, type ProducerRecord } from '../actors/producer';
import type { Stage } from '../actors/stage';
import type { Network } from '../network/network';
import { queuesBehind } from '../schema/routes';
import type { Delay, ProducerSpec, Workload } from '../schema/schema';

const { max } = Math;

const isFixed = (delay: Delay): boolean =>
  typeof delay === 'number' || ('distribution' in delay && delay.distribution === 'constant');

const isRandom = ({ rate, interval, think }: ProducerSpec): boolean =>
  rate !== undefined || !isFixed(interval ?? think ?? 0);

/** Whether a longer run would bring more of a producer's traffic. A batch or a lone peak ends. */
function isOngoing({ spec, wasCutShort }: ProducerRecord, { duration }: Workload): boolean {
  const { rate, period, arrivals } = spec;
  if (arrivals !== undefined) return true;
  // With nothing else to end random traffic, `items` is the length of the run.
  if (!wasCutShort) return duration === undefined && isRandom(spec);
  if (!Array.isArray(rate) || period !== undefined) return true;
  const silence = rate[rate.findLastIndex((step) => step.rate > 0) + 1];
  return silence === undefined || silence.from > (duration ?? Infinity);
}

/** With consumers to spare, a backlog builds up among them and the queue does not show it. */
function backlogsAtGate({ name, gate }: Stage): [name: string, Level][] {
  const pools = (gate?.pools ?? []).map((pool): [string, Level] => [
    pool.name,
    pool.statistics.length,
  ]);
  return gate?.limit ? [...pools, [`${name}.rateLimit`, gate.limit.statistics.length]] : pools;
}

/** Whether more consumers are still to come on a shift that the run has not reached. */
function awaitsShift({ spec, crew }: Stage, now: number): boolean {
  const { consumers, period } = spec;
  if (typeof consumers === 'number') return false;
  const isAhead = (from: number): boolean => from >= now || period !== undefined;
  return consumers.some(({ from, count }) => isAhead(from) && count > crew!.wanted);
}

/** How many items a queue may hold even in a lull: in partitions, for batches, or as a target. */
function stockOf(queue: string, { queues, stages }: Workload): number {
  const servers = Object.values(stages).filter(({ from }) => from === queue);
  const batch = max(...servers.map(({ batch }) => batch?.size ?? 1));
  const targets = servers.map(({ autoscale }) => (autoscale?.backlog ?? 0) * (autoscale?.max ?? 0));
  return max((queues[queue].partitions ?? 1) * batch - 1, ...targets);
}

/** Finds the reasons to distrust the figures of one run of a workload. */
export class Audit {
  /** Whether each backlog was growing when its traffic ended, and that traffic's period. */
  readonly #verdicts = new Map<Level, { grew: boolean; period: number | undefined }>();

  constructor(
    private readonly network: Network,
    private readonly workload: Workload,
    private readonly stages: Stage[],
    private readonly warn: (text: string) => void,
  ) {}

  /** Judges the backlogs that a producer feeds. Later on, even an overloaded queue has drained. */
  producerEnded(producer: ProducerRecord): void {
    const { network, workload } = this;
    const { spec, lag, wasCutShort } = producer;
    // Users wait for their items, so their backlog has a bound.
    if (!isOngoing(producer, workload) || spec.users !== undefined) return;
    const { now } = network.loop;
    const queues = queuesBehind([spec.to], workload);
    const stages = this.stages.filter((stage) => queues.includes(stage.spec.from));
    const length = workload.duration ?? (stages.some(({ crew }) => crew) ? now : 0);
    const judge = (backlog: Level, servers: Stage[], swaying: Stage[]): void => {
      const cycles = [spec, ...swaying.map((stage) => stage.spec)]
        .map(({ period = Infinity }) => period)
        .filter((period) => period <= length);
      const period = cycles.length > 0 ? max(...cycles) : undefined;
      // The fall at the end of a cycle, or as tasks run out of items one by one, is not that of a peak.
      const mayPeak = wasCutShort && period === undefined;
      const isPutOff = period === undefined && servers.some((each) => awaitsShift(each, now));
      const grew = !isPutOff && (mayPeak ? keepsGrowing(backlog) : backlog.growing);
      this.#verdicts.set(backlog, { grew, period });
    };
    judge(lag.level, stages, stages);
    const onShifts = stages.filter((stage) => stage.spec.period !== undefined);
    for (const name of queues) {
      const servers = stages.filter((stage) => stage.spec.from === name);
      // Shifts sway their own queue, those after it, and any that a full queue can hold up.
      const swaying = onShifts.filter(
        ({ spec: { from } }) =>
          workload.queues[from].capacity !== 0 || queuesBehind([from], workload).includes(name),
      );
      judge(network.lines.get(name)!.statistics.length, servers, swaying);
    }
    for (const [, backlog] of stages.flatMap(backlogsAtGate)) judge(backlog, [], stages);
    lag.record(now, now);
  }

  /**
   * Gives the warnings, and returns the names of the queues that were still growing.
   * `occupancy` tells for what share of the time a queue's consumers could take no item.
   */
  conclude(producers: ProducerRecord[], occupancy: (queue: string) => number): Set<string> {
    const { network, workload, warn } = this;
    const { traffic, latency } = network.accounts;
    const ongoing = producers.filter((each) => tasksOf(each.spec) > 0 && isOngoing(each, workload));
    for (const { name, lag, produced } of producers) {
      // A queue that blocks stays short, and the backlog grows out of its sight.
      if (this.#isGrowing(lag.level)) warn(backlogWarning(name));
      else if (lag.dominates(produced, latency.mean)) warn(heldWarning(name));
    }
    for (const { name, spec, blocked, produced } of ongoing) {
      if (spec.interval === undefined || blocked === 0) continue;
      const share = blocked / (spec.count * traffic.span);
      const occupied = max(...queuesBehind([spec.to], workload).map(occupancy));
      if (asksTooMuch(share, occupied, produced)) warn(slowedWarning(name));
    }
    if (ongoing.some(({ spec }) => isRandom(spec))) shortRunWarnings(latency).forEach(warn);

    const growing = new Set<string>();
    for (const [name, line] of network.lines) {
      const { capacity, whenFull, maxWait } = workload.queues[name];
      const isBounded = capacity !== 0 || maxWait > 0;
      const stock = stockOf(name, workload);
      if (this.#isGrowing(line.statistics.length, isBounded, stock)) growing.add(name);
      if (whenFull !== 'drop' || capacity !== 0) continue;
      warn(
        `${quote(name)} drops nothing, because its capacity is 0, which is unbounded. ` +
          'Give it a capacity, or write "capacity: none" for no waiting room.',
      );
    }
    const gates = new Map(
      this.stages.flatMap(backlogsAtGate).map(([name, level]) => [level, name]),
    );
    for (const [level, name] of gates) if (this.#isGrowing(level)) warn(growthWarning(name));
    for (const [name] of network.pools) {
      if (this.stages.some(({ gate }) => gate?.pools.some((pool) => pool.name === name))) continue;
      warn(`The pool ${quote(name)} limits nothing, because no stage has it in its "uses".`);
    }
    return growing;
  }

  /** Under a cycle the trend is that of the last peak. What counts is whether the lulls clear it. */
  #isGrowing(backlog: Level, isBounded = false, stock = 0): boolean {
    const { grew = false, period } = this.#verdicts.get(backlog) ?? {};
    if (period === undefined) return grew;
    const end =
      this.workload.duration ?? Math.min(this.network.accounts.traffic.end, this.network.loop.now);
    // It starts empty, so the first cycle tells nothing.
    if (grew) return !emptiesBetween(backlog, max(period, end - period), end, stock);
    // One with a bound may never empty, and yet stay level.
    if (isBounded) return false;
    const from = max(period, this.network.accounts.warmup);
    return end >= 2 * from && !emptiesBetween(backlog, from, end, stock);
  }
}
