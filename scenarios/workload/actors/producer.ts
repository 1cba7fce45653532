import type { Steps } from '../../../engine/loop';
import type { Random } from '../../../engine/random';
import { Lag } from '../../figures';
import type { ArrivalLog, Arrivals } from '../../input';
import { sampler } from '../delays/delay';
import { Caller, type Tries } from '../keys/caller';
import { User } from '../keys/users';
import type { Network } from '../network/network';
import type { ProducerSpec, Workload } from '../schema/schema';
import { router } from './router';

const { max } = Math;

/** When a producer's next item is due, or `undefined` when there are no more. */
type Schedule = (now: number, sent: number) => number | undefined;

function schedule(
  { rate = 0, period, interval, users, think = 0 }: ProducerSpec,
  { load, duration = Infinity }: Workload,
  log: Arrivals | undefined,
  random: Random,
): Schedule {
  // A log plays to its end whatever the duration, so that no row is lost.
  if (log !== undefined) {
    return (_, sent) => (sent < log.times.length ? log.times[sent] / load : undefined);
  }
  if (interval !== undefined || users !== undefined) {
    const pause = sampler(interval ?? think, random);
    return (now) => {
      const due = now + pause() / load;
      return due < duration ? due : undefined;
    };
  }
  const steps = (typeof rate === 'number' ? [{ from: 0, rate }] : rate).map(
    (step) => [step.from, (step.rate * load) / 1000] as const,
  );
  const times = random.arrivals({ steps, period, until: duration });
  return () => times.next().value ?? undefined;
}

/** What the tasks of one producer have done so far. */
export interface ProducerRecord {
  readonly name: string;
  readonly spec: ProducerSpec;
  produced: number;
  /** How many of its tasks have not ended. */
  running: number;
  /** Whether the schedule of any of them ended before its `items` did. */
  wasCutShort: boolean;
  /** The time that they have waited for room, in all. */
  blocked: number;
  /** How far full queues have put them behind their schedule. */
  readonly lag: Lag;
  readonly tries: Tries;
}

/** How many tasks a producer has. */
export const tasksOf = ({ count, users = 1 }: ProducerSpec): number => count * users;

/** Starts the tasks of one producer, and calls `onEnd` when the last of them ends. */
export function startProducer(
  network: Network,
  workload: Workload,
  name: string,
  logged: ArrivalLog | undefined,
  onEnd: (record: ProducerRecord) => void,
): ProducerRecord {
  const { loop, accounts } = network;
  const spec = workload.producers[name];
  const { items = Infinity, priority, users, timeout, retry } = spec;
  const count = tasksOf(spec);
  const openRoute = router(network, spec.to);
  const tries = { timedOut: 0, timeouts: 0, retries: 0, late: 0 };
  const lag = new Lag(accounts.warmup);
  const record = {
    name,
    spec,
    produced: 0,
    running: count,
    wasCutShort: false,
    blocked: 0,
    lag,
    tries,
  };
  /** Users share their producer's `items`. */
  let left = users === undefined ? Infinity : items * spec.count;

  function* produce(random: Random): Steps<void> {
    const log = logged?.draw(random);
    const nextDue = schedule(spec, workload, log, random.stream('arrivals'));
    let route = openRoute(random.stream('route'));
    if (timeout || retry)
      route = new Caller(network, name, spec, tries, route, random.stream('jitter'));
    const user = users === undefined ? undefined : new User(network, name, items < Infinity);
    for (let sent = 0; user ? left > 0 : sent < items; sent++) {
      const due = nextDue(loop.now, sent);
      if (due === undefined) {
        record.wasCutShort = true;
        break;
      }
      left--;
      if (due > loop.now) yield* loop.sleepUntil(due);
      const { now } = loop;
      // The clock rounds, and may stand a hair before `due`.
      const item = accounts.create(name, due < now ? due : now, priority, log?.services?.[sent]);
      record.produced += item.weight;
      lag.record(item.born, now);
      network.onArrival();
      user?.follow(item);
      const room = route.offer(item);
      if (room !== undefined) {
        yield* room;
        record.blocked += max(0, loop.now - max(now, accounts.warmup));
      }
      if (user !== undefined) yield* user.awaitFate();
    }
    if (--record.running === 0) onEnd(record);
    accounts.release();
  }

  for (let index = 1; index <= count; index++) {
    const random = loop.random.stream('producers').stream(name).stream(String(index));
    accounts.hold();
    loop.addTask(() => produce(random), { name: count > 1 ? `${name}-${index}` : name });
  }
  return record;
}
