// Sizing for callers of the library.
import { checkCount, checkOptions } from '../../engine/loop';
import type { Scenario } from '../definition';
import { isModule, toScenario } from '../loading';
import type { RunResult, Summary } from '../running';
import { asksForThreads, checkThreadOptions, loadSubject, THREAD_OPTIONS } from '../sweep/tools';
import type { SizeOptions } from '.';
import { readGoal, splitGoals } from './goal';
import { judgeResult } from './judge';
import { checkNames } from './names';
import type { GoalCheck, Sizing } from './results';
import { sizeScenario } from './size';

const SIZE_OPTIONS = [
  ...['vary', 'goals', 'replications', 'maxBacklog', 'onProgress'],
  ...['seed', 'params', 'warmup', 'maxTime', 'maxSteps', ...THREAD_OPTIONS],
];

/** See the function of this name in the index. */
export async function size(source: Scenario | string, options: SizeOptions): Promise<Sizing> {
  checkOptions('size', options, SIZE_OPTIONS);
  const { workers, runTimeout, runMemory, vary = {}, ...request } = options;
  if (request.maxBacklog !== undefined) checkCount('maxBacklog', request.maxBacklog, 1);
  const limits = checkThreadOptions(options);
  const usesThreads = asksForThreads({ workers, runTimeout, runMemory });
  const subject = usesThreads ? await loadSubject(source) : undefined;
  const scenario = subject?.scenario ?? (await toScenario(source));
  const isOurs = typeof source === 'string' && !isModule({ source });
  const goals = splitGoals(request.goals);
  return sizeScenario({ scenario, isOurs }, { ...request, vary, goals }, { ...limits, subject });
}

/** See the function of this name in the index. */
export async function checkGoals(
  source: Scenario | string,
  result: RunResult | Summary,
  goals: readonly string[],
): Promise<GoalCheck[]> {
  if (result?.metrics === undefined) {
    throw new TypeError("checkGoals takes one setting's result: of a comparison, each in turn");
  }
  const scenario = await toScenario(source);
  const written = splitGoals(goals);
  checkNames(written, scenario, [result]);
  return judgeResult(
    result,
    written.map((goal) => readGoal(goal, scenario)),
  );
}
