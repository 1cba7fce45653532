import { showNumber } from '../numbers';
import type { Span } from '../spans';
import { embed, html, type Content, type Markup } from './markup';
import { showInstant } from './page/axis';
import { STATES, type Axis, type PackedSpan, type Range, type TimelineData } from './page/data';
import { counted, leftOut, table } from './parts';
import type { Recording, TimelineRecorder } from './timeline-recorder';

/** How many lines the list of a failure's last steps has. */
const LAST_STEPS = 60;

/** A run that has been recorded to its end. */
export interface TimelineSource {
  recorder: TimelineRecorder;
  end: Record<Axis, number>;
  failed: boolean;
  /** Which run this is, on a page about several. */
  caption?: string;
}

/** The timeline, thinned until it takes no more than `maxBytes`. */
export function timelineSection(source: TimelineSource, maxBytes: number): Markup {
  for (let share = 1; ; share *= 0.7) {
    const recording = source.recorder.recording(share);
    const section = html`${timeline(source, recording)} ${steps(source, recording)}`;
    if (Buffer.byteLength(section.source) <= maxBytes || share < 1e-3) return section;
  }
}

function pack(span: Span): PackedSpan {
  const { taskId, track, state, text, site = '', ending = '' } = span;
  const time: Range = [span.start, span.end];
  const step: Range = [span.startStep, span.endStep];
  return [taskId, track, STATES.indexOf(state), time, step, text, site, ending];
}

function timeline(source: TimelineSource, recording: Recording): Markup {
  const { failed, end, caption } = source;
  const { tasks, thinned } = recording;
  const spans = recording.spans.map(pack);
  const choices = recording.choices.map(({ taskId, track, start, startStep }) => ({
    taskId,
    track,
    at: { time: start, step: startStep },
  }));
  const data: TimelineData = { failed, end, tasks, spans, choices, thinned };
  const threw = recording.spans.some((span) => span.ending === 'threw');
  return html`<section>
    <h2>Timeline</h2>
    ${caption !== undefined && html`<p class="muted">${caption}</p>`}
    <div id="timeline" class="card">
      ${embed(data)}
      <div class="toolbar">
        <span role="group" aria-label="Axis">
          <button value="time" aria-pressed="false">By time</button>
          <button value="step" aria-pressed="false">By step</button>
        </span>
        <span role="group" aria-label="Zoom">
          <button value="out" aria-label="Zoom out">−</button>
          <button value="in" aria-label="Zoom in">+</button>
        </span>
        <span role="group" aria-label="Go to">
          <button value="start">Start</button>
          <button value="end">End</button>
          <button value="all">Whole run</button>
        </span>
        <input type="search" placeholder="Filter tasks" aria-label="Filter tasks by name" />
        <output class="muted"></output>
      </div>
      <div class="rows">
        <div>
          <canvas
            tabindex="0"
            role="img"
            aria-label="What each task did. Plus and minus zoom; the arrow keys move."
          ></canvas>
        </div>
      </div>
      <ul class="legend">
        ${STATES.map((state) => html`<li><i class="${state}"></i>${state}</li>`)}
        <li><i class="idle"></i>ready, or awaiting a promise</li>
        ${choices.length > 0 && html`<li><b class="badge">1</b>deciding choice</li>`}
        ${threw && html`<li><b class="badge error">×</b>threw</li>`}
        <li class="hint">Drag to move. Ctrl + wheel, pinch or double-click to zoom.</li>
      </ul>
    </div>
    ${thinning(recording)}
  </section>`;
}

function thinning({ thinned, spans, spanCount }: Recording): Content {
  if (thinned === undefined) return undefined;
  const [from, to] = thinned.range.step;
  return html`<p class="thinned">
    Thinned: the timeline keeps ${showNumber(spans.length)} of ${counted(spanCount, 'span')}, from
    the start and the end of the run. From step ${showNumber(from)} to ${showNumber(to - 1)}, which
    is shaded, it shows what share each state had. <code>--chrome-trace</code> keeps every span.
  </p>`;
}

/** For a failure: the deciding choices and the last steps, each a link into the timeline. */
function steps({ failed }: TimelineSource, recording: Recording): Content {
  const { spans, choices, choiceCount } = recording;
  if (!failed && choices.length === 0) return undefined;
  const row = (span: Span): Markup => {
    const number = choices.indexOf(span) + 1;
    const step = span.state === 'running' ? span.startStep : span.startStep - 1;
    return html`<tr
      class="${number > 0 && 'decisive'}"
      data-step="${step}"
      data-task="${span.taskId}"
    >
      <td>${number > 0 && html`<b class="badge" title="Deciding choice">${number}</b>`}</td>
      <td><button title="Show in the timeline">${showNumber(step)}</button></td>
      <td>${showInstant(span.start)}</td>
      <th scope="row">${span.task}</th>
      <td><i class="${span.state}"></i>${span.text}</td>
      <td><code>${span.site}</code></td>
    </tr>`;
  };
  const list = (shown: Span[]): Markup =>
    table('steps', ['', 'Step', 'Time, ms', 'Task', 'What it did', 'Where'], shown.map(row));
  const last = spans.slice(-LAST_STEPS);
  const earlier = choices.filter((span) => !last.includes(span));
  return html`${
      earlier.length > 0 &&
      html`<section>
        <h2>Earlier deciding choices</h2>
        ${list(earlier)}
      </section>`
    }
    <section>
      <h2>${spans.length > LAST_STEPS ? 'Last steps' : 'Steps'}</h2>
      ${choices.length > 0 && html`<p class="muted">A numbered step follows a deciding choice: there the run left the plain order.</p>`}
      ${list(last)} ${leftOut(choices.length, choiceCount, 'deciding choices')}
    </section>`;
}
