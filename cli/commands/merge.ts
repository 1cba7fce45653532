import { InputError } from '../../scenarios/input';
import { labelsOf, mergeShards, type Header } from '../../scenarios/sweep/stored';
import { describeDifference, identify } from '../../scenarios/sweep/tools';
import type { Flags } from '../flags';
import {
  checkOutputs,
  chooseScenario,
  prepareOutputs,
  warnOfInput,
  type Chosen,
} from '../preparing';
import type { ExitCode, Terminal } from '../terminal';
import { showSweptSearch } from './explore';
import { judgeFor } from './judge';
import { judged, showRuns } from './run';

/** The scenario of the shards. Its code is loaded only if the user names it, never from a file. */
async function scenarioOf(header: Header, flags: Flags, terminal: Terminal): Promise<Chosen> {
  if (flags.scenario === undefined) {
    if ((flags.report ?? flags.chromeTrace) === undefined) {
      return { ref: header.ref, scenario: labelsOf(header), params: {} };
    }
    throw new InputError(
      'A timeline is drawn by making a run again, so add --scenario <scenario>.',
    );
  }
  const chosen = await chooseScenario(flags.scenario, flags, terminal);
  const ours = await identify(chosen.ref, chosen.scenario);
  const difference = describeDifference(header.identity, ours);
  const { inputWarnings } = labelsOf(header);
  if (difference === undefined)
    return { ...chosen, scenario: { ...chosen.scenario, inputWarnings } };
  throw new InputError(`The shards do not match --scenario. They have ${difference}.`);
}

/** `seedloop merge`: gives from its shards what the whole `run` or `explore` would have given. */
export async function merge(paths: string[], flags: Flags, terminal: Terminal): Promise<ExitCode> {
  checkOutputs(flags, paths);
  const { header, ledger } = await mergeShards(paths);
  const { work } = header;
  const chosen = await scenarioOf(header, flags, terminal);
  warnOfInput(chosen.scenario, terminal);
  const files =
    flags.scenario === undefined ? undefined : await prepareOutputs(chosen, flags, terminal);
  const view = { chosen, flags, terminal, files };
  if ('experiment' in work) {
    const judge = flags.goal && (await judgeFor(flags.goal, chosen, work.experiment, terminal));
    return judged(await showRuns(work.experiment, ledger, view), ledger, judge);
  }
  if (flags.csv) throw new InputError('These are the shards of a search, which has no CSV form.');
  if (flags.metrics ?? flags.goal)
    throw new InputError('These are the shards of a search, which has no metrics.');
  return showSweptSearch(work.search, ledger, view);
}
