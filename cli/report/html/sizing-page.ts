import type { Scenario } from '../../../scenarios/definition';
import { unitOfGoal, type Sizing, type Trial } from '../../../scenarios/sizing';
import type { ComparisonPoint } from '../page/data';
import { factsOf, METHOD, showAnswer, showVerdict } from '../text/sizing';
import { clip } from '../wording/clip';
import { showEstimate } from '../wording/goals';
import { scaleOf, showParam } from '../wording/numbers';
import { loadAssets } from './assets';
import { renderPage } from './document';
import { html, type Content, type Markup } from './markup';
import { breakable, figure, header, showName, table } from './parts';

/** A chart ends at this many times the goal, or one overloaded setting would flatten its curve. */
const REACH = 4;

/** One goal's metric at each value that was tried, with the goal and the answer marked. */
function curve(scenario: Scenario, { varied, tried, found }: Sizing, index: number): Content {
  const checks = tried.map(({ goals }) => goals.at(index));
  const known = checks.find((check) => check?.estimate);
  if (known === undefined) return undefined;
  const { factor, unit } = scaleOf(unitOfGoal(scenario, known.metric), Math.abs(known.limit));
  const points = checks.map((check): ComparisonPoint | null => {
    if (check?.estimate === undefined) return null;
    const { mean, low, high } = check.estimate;
    const growing = check.verdict === 'overloaded';
    return { mean: mean * factor, low: low * factor, high: high * factor, growing };
  });
  const limit = known.limit * factor;
  const means = points.flatMap((point) => point?.mean ?? []);
  const reach = REACH * limit;
  const isCut = limit > 0 && Math.min(...means) < reach && Math.max(...means) > reach;
  return figure(
    showName(unit ? `${known.metric}, ${unit}` : known.metric),
    isCut && 'the highest values are off the chart',
    {
      kind: 'sizing',
      xLabel: showName(varied),
      settings: tried.map(({ value }) => showParam(scenario.params[varied], value)),
      logarithmic: false,
      top: isCut ? reach : undefined,
      lines: [{ label: '', points }],
      goal: { label: showName(known.goal), limit },
      answer: tried.findIndex(({ value }) => value === found?.[varied]),
    },
  );
}

function trialsTable(scenario: Scenario, { varied, goals, tried, found }: Sizing): Markup {
  const row = (trial: Trial): Markup => {
    const cells = goals.map((_, index) => {
      const check = trial.goals.at(index);
      const [value, interval] = check ? showEstimate(check, scenario) : ['-', ''];
      return html`<td>${clip(value)} <small>${interval}</small></td>`;
    });
    const isAnswer = trial.value === found?.[varied];
    return html`<tr>
      <th scope="row">${showParam(scenario.params[varied], trial.value)}</th>
      <td>${isAnswer ? html`<b>the answer</b>` : showVerdict(trial)}</td>
      ${cells}
      <td>${trial.replications}</td>
    </tr>`;
  };
  const headings = [varied, 'Verdict', ...goals, 'Runs'].map((text) => breakable(showName(text)));
  return table('settings', headings, tried.map(row));
}

/** The whole page for what `seedloop size` found. */
export function renderSizingPage(scenario: Scenario, sizing: Sizing, warmup: number): string {
  const { found, goals, params, tried, warnings } = sizing;
  const hasHollow = tried.some(({ verdict, reason }) => verdict === 'overloaded' && !reason);
  const body = html`${header(scenario, factsOf(sizing, warmup), params)}
    <div class="card verdict ${found === null && 'failed'}">
      <h2>${clip(showAnswer(sizing, scenario), 600)}</h2>
    </div>
    ${warnings.map((text) => html`<p class="warning">${clip(text, 600)}</p>`)}
    <section>
      <h2>The values tried</h2>
      <p class="muted">
        ${METHOD} The values stand in order, and not to scale.
        ${hasHollow && 'A hollow point was overloaded.'}
      </p>
      <div class="grid">${goals.map((_, index) => curve(scenario, sizing, index))}</div>
      ${trialsTable(scenario, sizing)}
    </section>`;
  return renderPage({ title: sizing.scenario, body }, loadAssets());
}
