import { scaleOf, showDuration, showNumber } from '../wording/numbers';
import { showExactly, showInstant } from './axis';
import { STATES, type Axis, type TimelineData } from './data';
import { dataIn, find, findAll, showTip } from './dom';
import { listenForGestures } from './gestures';
import { paint, type Scene } from './paint';
import { barsInView, extentOf } from './paint-row';
import { buildRows, meet, rowsInView, type Bar, type Row } from './rows';
import { HEADER_HEIGHT, ROW_HEIGHT, Surface } from './surface';
import { View } from './view';

const MAX_ROWS_ON_SHOW = 16;

/** The task timeline, with its buttons and its tooltip. */
export class Timeline {
  readonly #root: HTMLElement;
  readonly #scroller: HTMLElement;
  readonly #filter: HTMLInputElement;
  readonly #allRows: Row[];
  readonly #longestName: string;
  readonly #view: View;
  readonly #surface: Surface;
  readonly #scene: Scene;

  constructor(root: HTMLElement) {
    const data = dataIn<TimelineData>(root);
    this.#root = root;
    this.#scroller = find(root, '.rows');
    this.#filter = find(root, 'input');
    this.#allRows = buildRows(data);
    const names = this.#allRows.map((row) => row.name);
    this.#longestName = names.reduce((a, b) => (b.length > a.length ? b : a), '');
    this.#view = new View(data);
    this.#surface = new Surface(find(root, 'canvas'), this.#view);
    const running = data.spans.filter(([, , state]) => STATES[state] === 'running');
    const stepTimes = new Map(running.map(([, , , [time], [step]]) => [step, time]));
    this.#scene = { data, rows: [], scrollTop: 0, stepTimes, picked: undefined };

    this.#listen();
    this.#view.showEnd(data.failed ? 'end' : 'start', this.#scroller.clientWidth);
    this.#draw();
    if (data.failed) this.#scrollTo(running.at(-1)?.[0]);
  }

  /** Brings one step of one task into view, and highlights it. */
  pick(step: number, taskId: number): void {
    const view = this.#view;
    view.setAxis('step');
    const length = Math.min(view.length, this.#surface.plotWidth / 60);
    view.show(step + 0.5 - length / 2, length);
    this.#scene.picked = step;
    this.#filter.value = '';
    this.#draw();
    this.#scrollTo(taskId);
    this.#root.scrollIntoView({ block: 'nearest' });
  }

  #listen(): void {
    const view = this.#view;
    const { canvas } = this.#surface;
    const draw = (): void => this.#draw();
    const actions: Record<string, () => void> = {
      time: () => view.setAxis('time'),
      step: () => view.setAxis('step'),
      in: () => view.zoom(2),
      out: () => view.zoom(1 / 2),
      all: () => view.show(0, Infinity),
      start: () => view.showEnd('start', this.#surface.width),
      end: () => view.showEnd('end', this.#surface.width),
    };
    for (const button of findAll<HTMLButtonElement>(this.#root, 'button')) {
      button.onclick = () => {
        actions[button.value]();
        draw();
      };
    }
    this.#filter.oninput = this.#scroller.onscroll = draw;
    addEventListener('resize', draw);
    listenForGestures(this.#surface, draw);
    for (const type of ['pointermove', 'pointerup'] as const) {
      canvas.addEventListener(type, (event) => showTip(this.#describe(event), event));
    }
    canvas.onmouseleave = () => showTip([]);
  }

  #scrollTo(taskId: number | undefined): void {
    const index = this.#scene.rows.findIndex((row) => row.taskId === taskId);
    this.#scroller.scrollTop = (index - MAX_ROWS_ON_SHOW / 2) * ROW_HEIGHT;
  }

  #draw(): void {
    const { axis, range, gap } = this.#view;
    const wanted = this.#filter.value.trim().toLowerCase();
    const named = this.#allRows.filter((row) => row.name.toLowerCase().includes(wanted));
    const rows = rowsInView(named, axis, range, gap);
    const heightOf = (count: number): number => HEADER_HEIGHT + count * ROW_HEIGHT + 4;
    // The frame keeps its height while rows come and go, so that the page does not jump.
    const height = heightOf(Math.min(this.#allRows.length, MAX_ROWS_ON_SHOW));
    this.#scroller.style.height = `${height}px`;
    find(this.#scroller, 'div').style.height = `${Math.max(height, heightOf(rows.length))}px`;
    Object.assign(this.#scene, { rows, scrollTop: this.#scroller.scrollTop });
    this.#surface.reset(this.#scroller.clientWidth, height, this.#longestName);
    paint(this.#surface, this.#scene);
    for (const button of findAll<HTMLButtonElement>(this.#root, '[aria-pressed]')) {
      button.ariaPressed = String(button.value === axis);
    }
    find(this.#root, 'output').textContent = this.#status();
  }

  #status(): string {
    const { axis, range, run, gap } = this.#view;
    const last = axis === 'step' ? run[1] - 1 : run[1];
    const [from, to] = range.map((at) => Math.min(axis === 'step' ? Math.floor(at) : at, last));
    const { factor, unit } = scaleOf(axis === 'time' ? 'ms' : '', this.#view.length);
    const digits =
      axis === 'step' ? undefined : 3 + Math.max(0, Math.ceil(Math.log10(to / this.#view.length)));
    const shown = [from, to].map((at) => showExactly(at * factor, digits)).join(' to ');
    const part =
      axis === 'step'
        ? `Steps ${shown} of ${showNumber(last)}`
        : `Time ${shown} ${unit} of ${showDuration(last)}`;
    const { length } = this.#scene.rows;
    const rows = length > MAX_ROWS_ON_SHOW && `${showNumber(length)} rows`;
    const thinned = gap !== undefined && meet(gap, range) && 'the shaded part is thinned';
    return [part, rows, thinned].filter(Boolean).join('; ');
  }

  /** What lies under the pointer, in lines. */
  #describe(event: MouseEvent): string[] {
    const { offsetX, offsetY } = event;
    const { rows, scrollTop } = this.#scene;
    const row = rows[Math.floor((offsetY - HEADER_HEIGHT + scrollTop) / ROW_HEIGHT)];
    if (row === undefined || offsetY < HEADER_HEIGHT || event.buttons !== 0) return [];
    if (offsetX < this.#surface.left - 2) return [row.name];
    const near = barsInView(this.#surface, row).filter((candidate) =>
      meet(extentOf(this.#surface, candidate), [offsetX - 1, offsetX + 1]),
    );
    const bar = near.findLast(({ state }) => state === 'running') ?? near.at(-1);
    if (bar !== undefined) return [row.name, ...describeBar(bar)];
    const { axis, range, length, gap } = this.#view;
    const at = range[0] + length * this.#surface.fractionAt(event);
    return gap !== undefined && meet(gap, [at, at]) ? describeSummary(row, axis, at) : [];
  }
}

function describeBar({ state, text, site, time, step, ending }: Bar): string[] {
  const start = showInstant(time[0]);
  const length = time[1] > time[0] ? ` for ${showDuration(time[1] - time[0])}` : '';
  const since =
    state === 'running' || state === 'call'
      ? `step ${showNumber(step[0])}`
      : `after step ${showNumber(step[0] - 1)}`;
  const left = ending === 'open' ? 'still waiting when the run ended' : '';
  return [text, `${state}${length} at ${start} ms, ${since}`, left, site].filter(Boolean);
}

function describeSummary({ name, summary }: Row, axis: Axis, at: number): string[] {
  const percents = summary?.[axis].slices[Math.floor(at / summary[axis].width)] ?? [];
  const shares = percents.map((percent, state) => `${STATES[state]} ${percent}%`);
  return [name, shares.join(', '), 'Single spans were left out here.'].filter(Boolean);
}
