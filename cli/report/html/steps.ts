import { showInstant } from '../page/axis';
import type { Recording } from '../timeline/recorder';
import { stepOf, type Span } from '../timeline/spans';
import { showNumber } from '../wording/numbers';
import { html, type Markup } from './markup';
import { leftOut, table } from './parts';

/** How many lines the list of a run's last steps has. */
const LAST_STEPS = 30;

function row(span: Span, choice: number): Markup {
  const { taskId, task, state, text, site, start } = span;
  const step = stepOf(span);
  return html`<tr class="${choice > 0 && 'decisive'}" data-step="${step}" data-task="${taskId}">
    <td>${choice > 0 && html`<b class="badge" title="Deciding choice">${choice}</b>`}</td>
    <td><button title="Show in the timeline">${showNumber(step)}</button></td>
    <td>${showInstant(start)}</td>
    <th scope="row">${task}</th>
    <td>
      <i class="${state}"></i
      >${text}${state === 'call' && span.ending === 'open' && ' has not settled'}
    </td>
    <td><code>${site}</code></td>
  </tr>`;
}

function list(title: string, spans: Span[], choices: Span[]): Markup {
  const where = spans.some(({ site }) => site !== undefined) && 'Where';
  const headings = ['', 'Step', 'Time, ms', 'Task', 'What it did', where];
  const rows = spans.map((span) => row(span, choices.indexOf(span) + 1));
  const key = html`<p class="muted">
    At each numbered step a choice left the plain order. Shrinking keeps those that decide the
    failure.
  </p>`;
  return html`<section>
    <h2>${title}</h2>
    ${spans.some(({ decisive }) => decisive) && key} ${table('steps', headings, rows)}
  </section>`;
}

/** The calls, the deciding choices and the last steps of a run, each a link into its timeline. */
export function stepLists({ spans, choices, choiceCount }: Recording): Markup {
  const steps = spans.filter(({ state }) => state !== 'call');
  const calls = spans.filter(({ state }) => state === 'call');
  const last = steps.slice(-LAST_STEPS);
  const earlier = choices.filter((span) => !last.includes(span));
  const callsTitle = calls.length > LAST_STEPS ? 'Last calls' : 'Calls';
  return html`${calls.length > 0 && list(callsTitle, calls.slice(-LAST_STEPS), choices)}
  ${earlier.length > 0 && list('Earlier deciding choices', earlier, choices)}
  ${list(steps.length > LAST_STEPS ? 'Last steps' : 'Steps', last, choices)}
  ${leftOut(choices.length, choiceCount, 'deciding choices')}`;
}
