// Results may be put together only if they are of the same runs.
import { printable } from '../../../engine/base/text';
import type { Scenario } from '../../definition';
import { quote } from '../../input';
import { isModule, type ScenarioRef } from '../../loading';
import { digestScenario, type Digest } from './digest';

/** Says what decides a sweep's runs. */
export interface Identity extends Digest {
  /** Which runs seeds give, and which figures are taken of them: `runs 1, figures 2`. */
  engine: string;
  scenario: string;
  /** For a module, the major version of Node, since that is part of what its code does. */
  node?: number;
}

/** Raised only if a seed can no longer give the run that it gave. */
const RUNS = 1;

/** What each earlier version of the figures did otherwise. Add a line when a figure is corrected. */
const EARLIER_FIGURES = [
  'gave 0 for a figure with no observations, and had no latency of producer-consumer and fewer warnings',
];

const ENGINE = `runs ${RUNS}, figures ${EARLIER_FIGURES.length + 1}`;

/** The two versions in `engine`. The first release wrote its number and a digest of its code. */
function versionsOf({ engine }: Identity): { runs: string; figures: number } {
  if (/^0\.1\.0\+[0-9a-f]{8}$/.test(engine)) return { runs: '1', figures: 1 };
  const [, runs = engine, figures = 0] = /^runs (\d+), figures (\d+)$/.exec(engine) ?? [];
  return { runs, figures: Number(figures) };
}

/** The identity of a loaded scenario under the running engine. */
export async function identify(ref: ScenarioRef, scenario: Scenario): Promise<Identity> {
  const { digest, inexact } = await digestScenario(ref, scenario);
  const node = Number.parseInt(process.versions.node);
  const platform = isModule(ref) && { node, ...(inexact && { inexact }) };
  return { engine: ENGINE, scenario: scenario.name, digest, ...platform };
}

/** Sorts identities so that the one which knows the most comes first. */
export const newestFirst = (a: Identity, b: Identity): number =>
  versionsOf(b).figures - versionsOf(a).figures;

const differInNode = (a: Identity, b: Identity): boolean =>
  a.node !== undefined && b.node !== undefined && a.node !== b.node;

/** What `theirs` has in place of ours, as a noun phrase, or `undefined` if their runs are the same. */
export function describeDifference(theirs: Identity, ours: Identity): string | undefined {
  if (versionsOf(theirs).runs !== versionsOf(ours).runs) {
    return `seedloop ${quote(theirs.engine)}, not ${quote(ours.engine)}`;
  }
  if (theirs.scenario !== ours.scenario) {
    return `the scenario ${quote(theirs.scenario)}, not ${quote(ours.scenario)}`;
  }
  if (theirs.digest !== ours.digest) {
    const differs = `a different version of ${quote(ours.scenario)}: its code, workload or arrival log differs`;
    if (newestFirst(theirs, ours) <= 0 || versionsOf(theirs).figures !== 1) return differs;
    const why =
      ours.node === undefined
        ? 'did not spread whole-second timestamps; for its runs, add --no-spread'
        : 'missed imports that have a comment inside, and so cannot vouch for those files';
    return `${differs}. Or else, the earlier seedloop that made it ${why}`;
  }
  if (!differInNode(theirs, ours) || ours.inexact === undefined) return undefined;
  const cause = `${printable(ours.inexact)} can give other results there`;
  return `runs of Node ${theirs.node}, not ${ours.node}, and ${cause}. Use one version of Node`;
}

/** What whoever reads an answer should know, if it mixes runs of `theirs` with ours. */
export function caveatsOf(theirs: Identity, ours: Identity, hasFigures: boolean): string[] {
  const earlier = newestFirst(theirs, ours) > 0 && EARLIER_FIGURES[versionsOf(theirs).figures - 1];
  const caveats = [
    hasFigures && earlier && `Some runs were made by an earlier seedloop, which ${earlier}.`,
    differInNode(theirs, ours) &&
      `The runs were made on Node ${theirs.node} and ${ours.node}. A package that the scenario ` +
        'uses may act differently on each.',
  ];
  return caveats.filter((caveat) => typeof caveat === 'string');
}
