import { dirname, isAbsolute, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { printable } from '../../engine/base/text';
import {
  filesIn,
  InputError,
  quote,
  readArrivals,
  setting,
  STDIN,
  type ArrivalLog,
  type Arrivals,
  type Logs,
  type OnProgress,
} from '../input';
import type { Problem } from './document/problems';
import { byName, isFanOut, listOf, sharesOf } from './schema/routes';
import type { Route, Workload } from './schema/schema';

/** A log that has been read. */
type Log = ArrivalLog & { files: string[] };

/** The workload with one producer, which replays `log`, in place of all its own. */
export function withLogProducer(path: string, workload: Workload, files: string[]): Workload {
  const producers = byName(workload.producers);
  const [[firstName, { to, priority, timeout, retry }]] = producers;
  const textOf = (route: Route): string => JSON.stringify([listOf(route)?.[0], sharesOf(route)]);
  const other = producers.find(([, spec]) => textOf(spec.to) !== textOf(to));
  if (other !== undefined) {
    throw new InputError(
      `${printable(path)}: --arrivals replaces every producer, but ${quote(firstName)} and ` +
        `${quote(other[0])} feed different queues. Give one of them "arrivals: FILE" instead.`,
    );
  }
  const isAlone = producers.length === 1;
  const caller = JSON.stringify({ timeout, retry });
  if (producers.some(([, { timeout, retry }]) => JSON.stringify({ timeout, retry }) !== caller)) {
    throw new InputError(
      `${printable(path)}: --arrivals replaces every producer, but they differ in timeout or ` +
        'retry. Give one of them "arrivals: FILE" instead.',
    );
  }
  const producer = {
    to,
    arrivals: files,
    count: 1,
    priority: isAlone ? priority : 0,
    ...(JSON.parse(caller) as object),
  };
  return { ...workload, producers: { [isAlone ? firstName : 'arrivals']: producer } };
}

function besideWorkload(path: string, file: string): string {
  // A workload written on Windows should run anywhere.
  const relative = file.replaceAll('\\', '/');
  return file === STDIN || isAbsolute(relative) ? relative : join(dirname(path), relative);
}

/** Reads the log of each producer that has one. What is `chosen` overrides the workload. */
export async function readLogs(
  path: string,
  workload: Workload,
  chosen: Logs,
  onProgress?: OnProgress,
): Promise<Map<string, Log>> {
  const logs = new Map<string, Log>();
  const given = Object.entries(chosen).filter(([, value]) => value !== undefined);
  for (const [name, { arrivals }] of byName(workload.producers)) {
    if (arrivals === undefined) continue;
    const isShort = typeof arrivals === 'string' || Array.isArray(arrivals);
    const written = (isShort ? { file: arrivals } : arrivals) as Logs;
    const beside = filesIn(written).map((file) => besideWorkload(path, file));
    const { file, ...options } = { ...written, file: beside, ...Object.fromEntries(given) };
    const log = await readArrivals(file, options, onProgress);
    logs.set(name, Object.assign(log, { files: [file].flat() }));
  }
  if (logs.size === 0 && given.length > 0) {
    throw new InputError(`${printable(path)} replays no log, so options for one need --arrivals.`);
  }
  return logs;
}

/** What was understood of each log. Where there are several, a note starts with its producer. */
export function notesOf(logs: Map<string, ArrivalLog>): string[] {
  return [...logs].flatMap(([name, { notes }]) =>
    logs.size > 1 ? `${printable(name)}: ${notes.join(' ')}` : notes,
  );
}

/** The warnings of all the logs, each once. */
export function warningsOf(logs: Map<string, Arrivals>): string[] {
  return [...new Set([...logs.values()].flatMap(({ warnings }) => warnings))];
}

/** The queues that can hold an item whose service no log gives. */
function queuesInNeed(workload: Workload, logs: Map<string, Arrivals>): Set<string> {
  const routes = [
    ...byName(workload.producers).flatMap(([name, { to }]) =>
      logs.get(name)?.services ? (isFanOut(to) ? [to.then] : []) : [to],
    ),
    ...Object.values(workload.stages).flatMap(({ to, onFailure }) => [to, onFailure ?? to]),
  ];
  return new Set(routes.flatMap(sharesOf).map(([queue]) => queue));
}

/** A warning for each stage whose `service` was set, though logs give all its service times. */
export function warnOfSetServices(
  written: Workload,
  set: Workload,
  logs: Map<string, Arrivals>,
): string[] {
  if (logs.size === 0) return [];
  const inNeed = queuesInNeed(set, logs);
  const fix = setting('serviceColumn', 'none');
  return byName(set.stages).flatMap(([name, { from, service }]) =>
    inNeed.has(from) || isDeepStrictEqual(service, written.stages[name].service)
      ? []
      : `Setting the service of ${quote(name)} has no effect: the log decides it. To use it, give ${fix}.`,
  );
}

/** The stages with no `service` that can meet an item whose service no log gives. */
export function checkServices(workload: Workload, logs: Map<string, Arrivals>): Problem[] {
  const inNeed = queuesInNeed(workload, logs);
  return byName(workload.stages)
    .filter(
      ([, { service, batch, from }]) =>
        service === undefined && !batch?.perItem && inNeed.has(from),
    )
    .map(([name]) => ({
      path: ['stages', name, 'service'],
      message: [
        'this key is missing, and no log gives the service times instead.',
        ...warningsOf(logs),
      ].join(' In '),
    }));
}
