// Guesses at why a run failed that lie in how the test is set up, and not in its schedule.
import { printable } from '../../base/text';
import type { Failure } from '../../loop/diagnosis/failure';
import { isCall } from '../../loop/diagnosis/story';
import { realGlobal } from '../../node/context/real';
import type { NodeHost } from '../../node/host';
import { realTimersOf, type PendingRealTimer } from '../../node/timers/real-timers';
import { runningTest } from '../runners';
import { DEFAULT_MAX_STEPS, type Settings } from './settings';

const MOST_NAMED = 5;

const list = (items: string[]): string => [...new Set(items)].slice(0, MOST_NAMED).join(', ');

const KEEP_ALIVE =
  "Under a test runner the process stays alive, so unref'd timers fire. `keepAlive: true` does that here.";

const REFUSED =
  'A run with `io` reaches only the servers that it has started itself, and not one from beforeAll.';

/** `fetch` wraps the socket's error in one of its own. */
const isRefusal = (error: unknown): boolean =>
  [error, Object(error).cause].some((each) => Object(each).code === 'ECONNREFUSED');

const multiples = (step: number, count: number): number[] =>
  Array.from({ length: count }, (_, i) => step * (i + 1));

/** Real timers can only be looked up by their delay. These are the delays that people write. */
const USUAL_DELAYS = new Set([
  ...multiples(1, 50),
  ...multiples(25, 40),
  ...multiples(500, 60),
  ...multiples(15_000, 20),
  ...multiples(300_000, 12),
]);

/** Node's own timers call bound functions. The other two are Jest's timeout and its status line. */
const NOT_A_FIXTURE = /\[native code\]|_makeTimeoutMessage|_tick\(/;

/** What jsdom wraps the callback of a window's timer in. */
const OF_WINDOW = /reportException/;

/** A runner has many timers that fire once. Only Jest keeps them in a realm apart from the test's. */
function isUsers({ repeats, action, delay }: PendingRealTimer): boolean {
  const source = String(action);
  // A `setTimeout(0)` is on its way out.
  if (NOT_A_FIXTURE.test(source) || (delay === 1 && !repeats)) return false;
  if (repeats) return true;
  const test = runningTest();
  // Under jsdom, Jest's timeout is a timer of the window too.
  if (OF_WINDOW.test(source)) return delay !== (test?.timeout ?? delay);
  return globalThis === realGlobal ? test === undefined : action instanceof Function;
}

/** For a run that hit a limit: the timers that kept it from being a deadlock, and who was waiting. */
function heartbeatHint({ timeouts, kernel, loop }: NodeHost): string[] {
  const beats = timeouts.pending.filter((timer) => timer.deadline - timer.delay > 0);
  const calls = list(beats.map((timer) => timer.describe()));
  if (beats.length > 0 && loop.diagnosis.awaitsIdle) {
    return [
      `loop.idle was waiting for quiet, which ${calls} never leaves. Stop that timer first, or give ` +
        'idle a `for` that is shorter than its delay.',
    ];
  }
  const waiting = loop.roster.list().filter((task) => !task.daemon && task.fiber.isAsync);
  if (beats.length === 0 || waiting.length === 0) return [];
  const sites = waiting.flatMap((task) => kernel.locator?.promiseSites?.(task) ?? []);
  return [
    `${printable(list(waiting.map((task) => task.name)))} had not ended, while ` +
      `${calls} kept the clock going. ` +
      'Beside a heartbeat, a hang is no deadlock. ' +
      (sites.length > 0
        ? `Still waiting: ${printable(list(sites))}.`
        : 'With a `maxTime`, explore reports it at once, with the lines that wait.'),
  ];
}

/** So many failures on end are no outage that the code could be expected to outlast. */
const LONG_OUTAGE = 20;

/** For a run that hit a limit because its remote calls never stopped failing. */
function outageHint({ story }: Failure): string[] {
  const ended = story?.entries.filter(isCall).filter((call) => !call.leading && call.end) ?? [];
  const lost = ended
    .slice(-LONG_OUTAGE)
    .filter((call) => call.outcome?.startsWith('threw RemoteError'));
  if (lost.length < LONG_OUTAGE) return [];
  return [
    'With `failures: true`, a run may fail every remote call. If the code retries until it ' +
      'succeeds, give the most calls that may fail: `failures: 3`.',
  ];
}

/** For a run that may have failed because of something that was made before it. */
function fixtureHint({ clock }: NodeHost, startsInThePast: boolean): string[] {
  const timers = [...USUAL_DELAYS].flatMap(realTimersOf).filter(isUsers);
  const calls = timers.map(
    ({ repeats, delay }) => `set${repeats ? 'Interval' : 'Timeout'}(${delay})`,
  );
  const start = new Date(clock.startTime).toISOString().slice(0, 10);
  const facts = [
    calls.length > 0 && `${list(calls)} was set before the run, and stays on the real clock.`,
    startsInThePast &&
      clock.dateWasRead &&
      `Date starts at ${start} in a run, so a time that was taken before it lies in its future.`,
  ].filter(Boolean);
  if (facts.length === 0) return [];
  return [
    `${facts.join(' ')} If a fixture is made before the run, as in beforeEach, make it inside the body.`,
  ];
}

/** The timers that the latest body to leave any has dropped. It shapes a hint, and never a run. */
let dropped: { body: unknown; calls: string; test: string | undefined } | undefined;

/** Notes the timers that a test's passing run has left, in case a later test waits for one. */
export function noteDropped(body: unknown, { timeouts }: NodeHost): void {
  const calls = timeouts.pending.filter((timer) => timer.hasRef()).map((timer) => timer.describe());
  if (calls.length === 0) return;
  const test = dropped !== undefined && dropped.body === body ? dropped.test : runningTest()?.name;
  dropped = { body, calls: list(calls), test };
}

/** For a deadlock on plain promises, which a library that has lost its timer would cause. */
function droppedHint(body: unknown, { loop, world }: NodeHost): string[] {
  const onPromises = loop.roster.list().every((task) => task.waits.length === 0);
  if (dropped === undefined || dropped.body === body || !onPromises) return [];
  // An open socket is the likelier cause, and the report names it.
  if (world?.hints().length) return [];
  const where = dropped.test === undefined ? '' : `, in the test "${printable(dropped.test)}",`;
  return [
    `An earlier run${where} ended with ${dropped.calls} pending. That matters only if the two share ` +
      'a library or object that still waits for it: then give that run `drain: ms` to let it fire.',
  ];
}

/** Adds what may help. `suspect` is the body of a test that fails without the choices of a search. */
export function withHints(
  failure: Failure,
  host: NodeHost,
  { startTime, maxSteps }: Settings,
  suspect: object | undefined,
): Failure {
  const { kind } = failure;
  if (kind !== 'error' && kind !== 'deadlock' && kind !== 'limit') return failure;
  const beating = kind === 'limit' ? heartbeatHint(host) : [];
  const wouldFire = host.keepAlive || Boolean(host.world?.hints().length);
  const unreferenced = kind === 'deadlock' && host.timeouts.first !== undefined && !wouldFire;
  const refused = suspect && host.world !== null && isRefusal(failure.cause);
  const hints = [
    ...(kind === 'limit' ? outageHint(failure) : []),
    ...beating,
    ...(unreferenced ? [KEEP_ALIVE] : []),
    ...(suspect && kind === 'deadlock' && !unreferenced ? droppedHint(suspect, host) : []),
    ...(refused ? [REFUSED] : []),
    ...(suspect && !failure.costly && !refused ? fixtureHint(host, startTime === undefined) : []),
  ];
  // A second run of that length would take the test past its timeout.
  const endless = maxSteps === undefined && host.kernel.steps >= DEFAULT_MAX_STEPS;
  return { ...failure, hints, costly: failure.costly || (endless && beating.length > 0) };
}
