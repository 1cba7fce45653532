import type { Params, Scenario } from '../../../scenarios/definition';
import { clip } from '../wording/clip';
import { counted, showDuration } from '../wording/numbers';
import type { Page } from './document';
import { html, type Content } from './markup';
import { header, leftOut } from './parts';
import type { TimelineSource } from './timeline-section';

const MAX_LINES = 150;
const MAX_LINE = 400;
/** A command cannot be cut short, so one that is longer than this is left out. */
const MAX_COMMAND = 50_000;

/** How one run ended. */
export interface Verdict {
  params: Params;
  /** The report of its failure, or a line that says that it passed. */
  message: string;
  failed: boolean;
  /** The command that makes the same run again. */
  command?: string;
}

function repeat(command: string | undefined): Content {
  if (command === undefined) return undefined;
  if (command.length > MAX_COMMAND) {
    return html`<p class="thinned">
      The command to repeat it is too long to show: see the terminal.
    </p>`;
  }
  return html`<p class="muted">To repeat it:</p>
    <code class="command">${command}</code>`;
}

/** The page for a failure, or for a replayed run that passed. */
export function replayPage(scenario: Scenario, verdict: Verdict, timeline: TimelineSource): Page {
  const { params, message, failed, command } = verdict;
  // The page has its own places for the last steps and for the command.
  const lines = message.replace(/\n\nLast steps(\n {2}.*)+|\n\nReplay: .*$/g, '').split('\n');
  const [headline, ...rest] = lines.slice(0, MAX_LINES).map((line) => clip(line, MAX_LINE));
  const details = rest.join('\n').replace(/^\n+/, '').trimEnd();
  const { time, step } = timeline.end;
  const facts = [`${showDuration(time)} of virtual time`];
  if (step > 1) facts.unshift(counted(step - 1, 'step'));
  const body = html`${header(scenario, facts, params)}
    <div class="card verdict ${failed && 'failed'}">
      <h2>${headline}</h2>
      ${details !== '' && html`<pre>${details}</pre>`} ${leftOut(MAX_LINES, lines.length, 'lines')}
      ${repeat(command)}
    </div>`;
  return { title: scenario.name, body, timeline };
}
