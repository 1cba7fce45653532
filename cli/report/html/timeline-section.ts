import {
  SPAN_KINDS,
  STATES,
  type Axis,
  type PackedSpan,
  type Range,
  type TimelineData,
} from '../page/data';
import { SPANS_AT_EACH_END, type Recording, type TimelineRecorder } from '../timeline/recorder';
import type { Span } from '../timeline/spans';
import { counted, showNumber } from '../wording/numbers';
import { embed, html, type Content, type Markup } from './markup';
import { stepLists } from './steps';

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
  if (source.end.step === 1) {
    return html`<p class="thinned">There is no timeline, as this run could not be replayed.</p>`;
  }
  for (let share = 1; ;) {
    const recording = source.recorder.recording(share);
    const isLastTry = share * SPANS_AT_EACH_END < 1;
    // The texts alone may show that it cannot fit, which spares writing out many megabytes.
    let bytes = recording.spans.reduce(
      (sum, { text, site = '' }) => sum + text.length + site.length,
      0,
    );
    if (bytes <= maxBytes || isLastTry) {
      const steps = (source.failed || recording.choices.length > 0) && stepLists(recording);
      const section = html`${timeline(source, recording)} ${steps}`;
      bytes = Buffer.byteLength(section.source);
      if (bytes <= maxBytes || isLastTry) return section;
    }
    // A short run does not fill its share, and loses nothing until the share is below its size.
    share = Math.min(share, recording.spans.length / (2 * SPANS_AT_EACH_END));
    share *= (0.9 * maxBytes) / bytes;
  }
}

function pack(span: Span): PackedSpan {
  const { taskId, track, state, text, site = '', ending = '' } = span;
  const time: Range = [span.start, span.end];
  const step: Range = [span.startStep, span.endStep];
  return [taskId, track, SPAN_KINDS.indexOf(state), time, step, text, site, ending];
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
  const hasCalls = recording.spans.some((span) => span.state === 'call');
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
        ${hasCalls && html`<li><i class="call"></i>a call, until it settles</li>`}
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
