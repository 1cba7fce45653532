// The answer of `seedloop size`, for a person to read.
import { printable } from '../../../engine/base/text';
import type { Scenario } from '../../../scenarios/definition';
import type { Sizing, Trial } from '../../../scenarios/sizing';
import { paint, table, wrap, type Look } from '../../terminal';
import { showParams } from '../wording/figures';
import { showEstimate } from '../wording/goals';
import { counted, showDuration, showParam } from '../wording/numbers';

const VERDICTS: Record<Trial['verdict'], string> = {
  met: 'meets',
  missed: 'misses',
  close: 'too close to call',
  overloaded: 'overloaded',
  stopped: 'stopped at a limit',
};

/** What the brackets and whiskers mean. */
export const METHOD =
  'Every setting met the same random numbers. A goal is met when its whole interval is.';

/** A trial's verdict in a word or two. */
export function showVerdict({ verdict, reason }: Trial): string {
  return verdict === 'overloaded' && reason ? 'overloaded, stopped early' : VERDICTS[verdict];
}

/** The answer in one sentence. */
export function showAnswer(sizing: Sizing, scenario: Scenario): string {
  const { varied, found, edge, goals, tried } = sizing;
  const show = (value: number): string => showParam(scenario.params[varied], value);
  const wanted = goals.join(' and ');
  if (found !== null)
    return `${varied}=${show(found[varied])} is the ${edge} that meets ${wanted}.`;
  const range = `${show(tried[0].value)} to ${show(tried.at(-1)!.value)}`;
  return `No value of ${varied} from ${range} was found to meet ${wanted}.`;
}

/** How the answer was come by, in phrases. */
export function factsOf({ seed, tried }: Sizing, warmup: number): string[] {
  const runs = tried.reduce((sum, { replications }) => sum + replications, 0);
  return [
    `${counted(runs, 'run')} of ${counted(tried.length, 'setting')} from seed ${seed}`,
    ...(warmup > 0 ? [`after a warm-up of ${showDuration(warmup)}`] : []),
  ];
}

const paragraph = (text: string, look: Look): string =>
  wrap(printable(text).split(' '), look.columns);

/** Each warning, as a paragraph. */
export function sizingWarnings({ warnings }: Sizing, look: Look): string[] {
  return warnings.map((warning) => paint(look, 'yellow', paragraph(`Warning: ${warning}`, look)));
}

function trialsTable(sizing: Sizing, scenario: Scenario, look: Look): string {
  const { varied, goals, tried, found } = sizing;
  const isAnswer = ({ value }: Trial): boolean => value === found?.[varied];
  const rows = tried.map((trial) => [
    showParam(scenario.params[varied], trial.value),
    String(trial.replications),
    ...goals.flatMap((_, index) => {
      const check = trial.goals.at(index);
      const [value, interval] = check ? showEstimate(check, scenario) : ['-', ''];
      return [value, interval && `(${interval})`];
    }),
    showVerdict(trial) + (isAnswer(trial) ? '  <- the answer' : ''),
  ]);
  const headings = [varied, 'runs', ...goals.flatMap((goal) => [goal, '']), ''];
  const isFigure = (column: number): boolean =>
    column < 2 || (column % 2 === 0 && column < headings.length - 1);
  return table([headings, ...rows], isFigure)
    .map((line, row) => (row === 0 || isAnswer(tried[row - 1]) ? paint(look, 'bold', line) : line))
    .join('\n');
}

/** The answer, a row for each setting that was tried, and any warnings. */
export function sizingAsText(
  sizing: Sizing,
  scenario: Scenario,
  warmup: number,
  look: Look,
): string {
  const { params, found } = sizing;
  const set = Object.keys(params).filter((name) => params[name] !== scenario.params[name].default);
  const heading = [
    `${paint(look, 'bold', printable(sizing.scenario))}, ${printable(factsOf(sizing, warmup).join(', '))}`,
    ...(set.length > 0
      ? [paint(look, 'dim', wrap(showParams(scenario, params, set), look.columns))]
      : []),
  ];
  const paragraphs = [
    heading.join('\n'),
    (scenario.inputNotes ?? []).map((note) => paragraph(note, look)).join('\n'),
    paint(look, found === null ? 'red' : 'bold', paragraph(showAnswer(sizing, scenario), look)),
    trialsTable(sizing, scenario, look),
    paint(look, 'dim', paragraph(METHOD, look)),
    ...sizingWarnings(sizing, look),
  ];
  return `${paragraphs.filter((text) => text !== '').join('\n\n')}\n`;
}
