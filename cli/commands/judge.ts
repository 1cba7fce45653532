// The `--goal` flag of `seedloop run`.
import type { Experiment } from '../../scenarios/experiments';
import { isModule } from '../../scenarios/loading';
import { resultsBySetting, type Results } from '../../scenarios/running';
import type { WrittenGoal } from '../../scenarios/sizing';
import { checkNames, judgeResult, lossWarnings, prepareGoals } from '../../scenarios/sizing/tools';
import type { Chosen } from '../preparing';
import { showCheck, showParams } from '../report';
import type { Terminal } from '../terminal';

/** Tells how results fared, and returns whether every setting met every goal. */
export type Judge = (results: Results) => boolean;

/** Checks the goals before any long work is done. */
export async function judgeFor(
  written: WrittenGoal[],
  { ref, scenario }: Chosen,
  { settings, varied }: Experiment,
  { err }: Terminal,
): Promise<Judge> {
  const ends = [...new Set([settings[0], settings.at(-1)!])];
  const goals = await prepareGoals({ scenario, isOurs: !isModule(ref) }, written, ends);
  return (results) => {
    const each = resultsBySetting(results);
    checkNames(goals, scenario, each);
    let isMet = true;
    for (const result of each) {
      const setting = showParams(scenario, result.params, varied).join(' ');
      for (const check of judgeResult(result, goals)) {
        err.write(`${showCheck(check, setting, scenario, err)}\n`);
        isMet &&= check.verdict === 'met';
      }
      for (const warning of lossWarnings([result], goals, setting))
        err.write(`Warning: ${warning}\n`);
    }
    return isMet;
  };
}
