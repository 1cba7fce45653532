// What the schema cannot see: rules that tie one key to another.
import { printable } from '../../../engine/base/text';
import { didYouMean, plainText, quote } from '../../input';
import { tasksOf } from '../actors/producer';
import { percentilesOf } from '../delays/percentiles';
import { isMapping, type Path } from '../document/document';
import type { Problem } from '../document/problems';
import { shiftsOf } from '../keys/shifts';
import {
  byName,
  DONE,
  grouped,
  isFanOut,
  listOf,
  liveTargets,
  queuesInFlowOrder,
  reachable,
  sharesOf,
} from '../schema/routes';
import {
  MAX_TASKS,
  type Delay,
  type ProducerSpec,
  type Route,
  type Workload,
} from '../schema/schema';
import { checkCombinations } from './combinations';

const MAX_PARTS = 1000;
const SECTIONS = ['producers', 'queues', 'stages', 'pools'] as const;

/** The problems of a workload that fits the schema, and was read from the data `written`. */
export function checkWorkload(workload: Workload, written: unknown): Problem[] {
  // Each check relies on those before it.
  for (const check of [checkSections, checkParts, checkCombinations, checkFlow]) {
    const problems = [...check(workload, written)];
    if (problems.length > 0) return problems;
  }
  return [];
}

function* checkSections(workload: Workload): Generator<Problem> {
  for (const section of SECTIONS) {
    const names = Object.keys(workload[section] ?? {});
    if ((names.length === 0 && section !== 'pools') || names.length > MAX_PARTS) {
      yield { path: [section], message: `there must be from 1 to ${MAX_PARTS} of these.` };
    }
    // Names become parts of settings and metrics, such as checkout.consumers=4.
    for (const name of names.filter((name) => /^$|[.,=\p{Cc}]/u.test(name))) {
      const message = 'a name cannot be empty or have ".", "," or "=" in it.';
      yield { path: [section, name], message };
    }
  }
  if (Object.hasOwn(workload.queues, DONE)) {
    yield {
      path: ['queues', DONE],
      message: `"${DONE}" ends a route, so no queue can have that name.`,
    };
  }
  for (const name of Object.keys(workload.stages)) {
    if (!Object.hasOwn(workload.producers, name)) continue;
    yield { path: ['stages', name], message: 'a producer has this name too.' };
  }
  const tasks = [
    ...Object.values(workload.producers).map(tasksOf),
    ...Object.values(workload.stages).map(
      (stage) => stage.autoscale?.max ?? Math.max(...shiftsOf(stage).map(({ count }) => count)),
    ),
  ].reduce((sum, count) => sum + count, 0);
  if (tasks > MAX_TASKS) {
    yield {
      path: ['stages'],
      message: `there are more than ${MAX_TASKS} producers and consumers.`,
    };
  }
}

function* checkParts(workload: Workload, written: unknown): Generator<Problem> {
  const queues = new Set(Object.keys(workload.queues));
  const ends = new Set([...queues, DONE]);
  for (const [name, producer] of byName(workload.producers)) {
    const path = ['producers', name];
    yield* checkRoute([...path, 'to'], producer.to, queues, written);
    yield* checkDelay([...path, 'interval'], producer.interval);
    yield* checkDelay([...path, 'think'], producer.think);
    yield* checkProducer(path, producer, workload);
  }
  for (const [name, { from, to, onFailure, service, batch }] of byName(workload.stages)) {
    const path = ['stages', name];
    yield* checkRoute([...path, 'from'], from, queues);
    yield* checkRoute([...path, 'to'], to, ends, written);
    if (onFailure !== undefined) yield* checkRoute([...path, 'onFailure'], onFailure, queues);
    yield* checkDelay([...path, 'service'], service);
    yield* checkDelay([...path, 'batch', 'perItem'], batch?.perItem);
  }
}

/** Once read, 100% is the same number as the weight 1. */
function hasPercentSign(written: unknown, path: Path): boolean {
  const route = path.reduce((node, key) => (isMapping(node) ? node[String(key)] : node), written);
  return isMapping(route) && Object.values(route).some((v) => plainText(String(v)).includes('%'));
}

function* checkRoute(
  path: Path,
  route: Route,
  valid: Set<string>,
  written?: unknown,
): Generator<Problem> {
  const [key, listed] = listOf(route) ?? [];
  if (listed !== undefined) {
    const queues = new Set([...valid].filter((name) => name !== DONE));
    for (const [index, name] of listed.entries()) {
      const at = [...path, key!, index];
      if (name === DONE) yield { path: at, message: `only queues can be listed, not "${DONE}".` };
      else yield* checkRoute(at, name, queues);
      if (key !== 'rotate' && listed.indexOf(name) < index) {
        yield { path: at, message: `${quote(name)} is listed twice.` };
      }
    }
    if (isFanOut(route))
      yield* checkRoute([...path, 'then'], route.then, queues.add(DONE), written);
    return;
  }
  const shares = sharesOf(route);
  const [unknown] = shares.find(([target]) => !valid.has(target)) ?? [];
  if (unknown !== undefined) {
    const message = `there is no queue ${quote(unknown)}. ${didYouMean(unknown, valid)}`;
    yield { path: typeof route === 'string' ? path : [...path, unknown], message };
  }
  const total = shares.reduce((sum, [, share]) => sum + share, 0);
  const areWeights =
    total > 0 &&
    shares.every(([, share]) => Number.isInteger(share)) &&
    !hasPercentSign(written, path);
  // Three shares of 33% are near enough.
  if (!areWeights && Math.abs(total - 1) > 0.0101) {
    const percent = Number((total * 100).toPrecision(6));
    const advice = `Make it 100%, or use whole weights.${total > 1 ? ` ${copyAdvice(route)}` : ''}`;
    yield { path, message: `the shares add up to ${percent}%. ${advice}` };
  }
}

function copyAdvice(route: Route): string {
  const queues = liveTargets(route).filter((target) => target !== DONE);
  const names = queues.length > 1 ? printable(queues.join(', ')) : 'a, b';
  return `To send a copy of each item to several queues, write { all: [${names}] }.`;
}

/** A warning for each route of shares in `written` in which `changed` sets several to 100%. */
export function warnOfSetShares(written: Workload, changed: Workload): string[] {
  return (['producers', 'stages'] as const).flatMap((section) =>
    byName<{ to: Route }>(changed[section]).flatMap(([name, { to }]) => {
      const wereWeights = sharesOf(written[section][name].to).every(([, share]) => share % 1 === 0);
      const live = sharesOf(to).filter(([, share]) => share > 0);
      if (wereWeights || listOf(to) || live.length < 2 || live.some(([, share]) => share !== 1))
        return [];
      return (
        `The shares of ${quote(name)} are set to add up to ${live.length}00%, and are taken as ` +
        `equal weights. ${copyAdvice(to)}`
      );
    }),
  );
}

function* checkDelay(path: Path, delay: Delay | undefined): Generator<Problem> {
  if (typeof delay !== 'object') return;
  if (!('distribution' in delay)) {
    const given = percentilesOf(delay);
    if (given.length !== 2) {
      yield { path, message: 'give exactly two percentiles, as in { p50: 40ms, p99: 300ms }.' };
    } else if (given[1][1] < given[0][1]) {
      yield { path: [...path, given[1][0]], message: `this is less than ${given[0][0]}.` };
    }
  }
  if (!('max' in delay)) return;
  if (delay.max < delay.min) yield { path: [...path, 'max'], message: 'this is less than min.' };
  else if ('mode' in delay && (delay.mode < delay.min || delay.mode > delay.max)) {
    yield { path: [...path, 'mode'], message: 'this is not between min and max.' };
  }
}

function isAlwaysZero(delay: Delay): boolean {
  if (typeof delay === 'number') return delay === 0;
  if (!('distribution' in delay)) return false;
  if ('values' in delay) return delay.values.every((value) => value === 0);
  if ('max' in delay) return delay.max === 0;
  if ('mean' in delay) return delay.mean === 0;
  return ('scale' in delay ? delay.scale : delay.value) === 0;
}

function* checkProducer(
  path: Path,
  producer: ProducerSpec,
  workload: Workload,
): Generator<Problem> {
  const { rate, period, interval, arrivals, items, users, think } = producer;
  if ([rate, interval, arrivals, users].filter((way) => way !== undefined).length !== 1) {
    yield {
      path,
      message: 'a producer needs exactly one of rate, interval and arrivals, or else users.',
    };
  } else if (think !== undefined && users === undefined) {
    yield { path: [...path, 'think'], message: 'only users think. Write users, or else interval.' };
  }
  const steps = Array.isArray(rate) ? rate : [];
  const fallsSilent = steps.at(-1)?.rate === 0 && period === undefined;
  if (items === undefined && arrivals === undefined && !fallsSilent) {
    if (workload.duration === undefined) {
      yield {
        path,
        message: 'this would never stop. Give it items, or give the workload a duration.',
      };
    } else if (interval !== undefined && isAlwaysZero(interval)) {
      yield { path: [...path, 'interval'], message: 'with no pause, the producer needs items.' };
    }
  }
  if (period !== undefined && !(period > (steps.at(-1)?.from ?? Infinity))) {
    yield {
      path: [...path, 'period'],
      message: 'a period needs steps of rate that all start within it.',
    };
  }
  for (let i = 1; i < steps.length; i++) {
    if (steps[i].from > steps[i - 1].from) continue;
    yield {
      path: [...path, 'rate', i, 'from'],
      message: 'this is not later than the step before.',
    };
  }
}

function* checkFlow(workload: Workload): Generator<Problem> {
  const stages = Object.values(workload.stages);
  const fed = new Set(queuesInFlowOrder(workload));
  const served = new Set(stages.map(({ from }) => from));
  const backLinks = stages.flatMap(({ from, to }) =>
    liveTargets(to).map((target): [string, string] => [target, from]),
  );
  const leadOut = reachable([DONE], grouped(backLinks));
  const queues = Object.keys(workload.queues);
  const problemsAt = (names: string[], message: string): Problem[] =>
    names.map((name) => ({ path: ['queues', name], message }));

  const unserved = queues.filter((name) => !served.has(name));
  yield* problemsAt(unserved, 'no stage serves this queue. Name it in the "from" of one.');
  if (unserved.length > 0) return;
  const unfed = queues.filter((name) => !fed.has(name));
  yield* problemsAt(unfed, 'no item can reach this queue. Name it in a "to".');
  const endless = queues.filter((name) => !leadOut.has(name));
  yield* problemsAt(endless, `items here would circle for ever: no route leads to "${DONE}".`);
}
