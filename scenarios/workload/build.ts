import { parse as parsePath } from 'node:path';
import { defineScenario, type Params, type Scenario } from '../definition';
import type { InputError } from '../input';
import type { WorkloadOptions } from '.';
import { checkWorkload, warnOfSetShares } from './checks/check';
import { readDocument } from './document/document';
import { problemsError, problemsOf, type Problem } from './document/problems';
import {
  checkServices,
  notesOf,
  readLogs,
  warningsOf,
  warnOfSetServices,
  withLogProducer,
} from './logs';
import { runWorkload, unitsOf } from './model';
import { workloadSchema, type Workload } from './schema/schema';
import { settingsOf, withSettings } from './schema/settings';

function toWorkload(data: unknown, toError: (problems: Problem[]) => InputError): Workload {
  const parsed = workloadSchema.safeParse(data);
  const problems = parsed.success
    ? checkWorkload(parsed.data, data)
    : problemsOf(parsed.error.issues);
  if (problems.length > 0) throw toError(problems);
  return parsed.data!;
}

/** Reads and checks a workload file and its logs, and makes a scenario of them. */
export async function buildScenario(
  path: string,
  options: WorkloadOptions<string | readonly string[]>,
): Promise<Scenario> {
  const { arrivals: log = {}, onProgress } = options;
  const { data, lineOf } = await readDocument(path);
  const inFile = (problems: Problem[]): InputError => problemsError(path, problems, lineOf);
  const written = toWorkload(data, inFile);
  const workload =
    log.file === undefined ? written : withLogProducer(path, written, [log.file].flat());
  const logs = await readLogs(path, workload, log, onProgress);
  const problems = checkServices(workload, logs);
  if (problems.length > 0) throw inFile(problems);

  const settings = settingsOf(workload);
  // Replications repeat the same parameters, so one remembered answer saves most of the checks.
  let last = { key: '', workload };
  function configure(params: Params): Workload {
    const key = JSON.stringify(params);
    if (key !== last.key) {
      const changed = withSettings(workload, settings, params);
      last = { key, workload: toWorkload(changed, (all) => problemsError(`${path} as set`, all)) };
    }
    return last.workload;
  }

  const scenario = defineScenario({
    name: workload.name || parsePath(path).name,
    description: workload.description ?? '',
    params: Object.fromEntries(settings.map(({ name, spec }) => [name, spec])),
    units: unitsOf(workload),
    // Only a generator function gets the synchronous loop, where the steps have no default bound.
    *run(loop, params, context) {
      const configured = configure(params);
      warnOfSetShares(workload, configured).forEach(context.warn);
      warnOfSetServices(workload, configured, logs).forEach(context.warn);
      return yield* runWorkload(loop, configured, logs, context, (problem) => inFile([problem]));
    },
  });
  return {
    ...scenario,
    followsItems: true,
    spreads: [...logs.values()].some(({ spreads }) => spreads),
    inputFiles: [...logs.values()].flatMap(({ files }) => files),
    inputNotes: notesOf(logs),
    inputWarnings: warningsOf(logs),
  };
}
