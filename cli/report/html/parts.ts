import type { Params, Scenario } from '../../../scenarios/definition';
import type { Chart } from '../page/data';
import { clip } from '../wording/clip';
import { counted, showNumber, showParam } from '../wording/numbers';
import { embed, html, type Content, type Markup } from './markup';

const MAX_PARAMS = 200;
/** More parameters than this are folded away, so that the results come first. */
const MAX_UNFOLDED = 12;
/** The most characters of a name that a heading or a table shows. */
const MAX_NAME = 80;

/** A user's name for something, short enough for a heading. */
export function showName(name: unknown): string {
  return clip(String(name), MAX_NAME);
}

/** Few digits keep a page small, and no plot shows more. */
export const short = (value: number): number => Number(value.toPrecision(5));

/** Lets a metric's name wrap at its dots. */
export function breakable(name: string): Content {
  return name.split(/(?=\.)/).map((part) => html`<wbr />${part}`);
}

/** Says so, if a page has room for only `shown` of `all` things. */
export function leftOut(shown: number, all: number, things: string): Content {
  return (
    shown < all &&
    html`<p class="thinned">
      Thinned: only the first ${showNumber(shown)} of ${showNumber(all)} ${things} are shown.
    </p>`
  );
}

/** The top of a page: what was run, and with which parameters. */
export function header(scenario: Scenario, facts: string[], params: Params): Markup {
  const { name: title, description: lead } = scenario;
  const entries = Object.entries(params);
  const items = entries
    .slice(0, MAX_PARAMS)
    .map(
      ([name, value]) =>
        html`<li>
          ${showName(name)} <b>${showName(showParam(scenario.params[name], value))}</b>
        </li>`,
    );
  const list = html`<ul class="params" aria-label="Parameters">
      ${items}
    </ul>
    ${leftOut(MAX_PARAMS, entries.length, 'parameters')}`;
  const folded = html`<details>
    <summary>${counted(entries.length, 'parameter')}</summary>
    ${list}
  </details>`;
  return html`<header>
    <h1>${showName(title)}</h1>
    ${lead !== '' && html`<p>${clip(lead, 400)}</p>`}
    <p class="muted">${facts.join(' · ')}</p>
    ${scenario.inputNotes?.map((note) => html`<p class="muted">${clip(note, 1000)}</p>`)}
    ${items.length > 0 && (items.length > MAX_UNFOLDED ? folded : list)}
  </header>`;
}

/** A chart with its title, for the page's script to draw. */
export function figure(title: string, caption: Content, chart: Chart, legend?: Content): Markup {
  return html`<figure class="card">
    <figcaption>
      <h3>${title}</h3>
      <span class="muted">${caption}</span>
    </figcaption>
    <div class="chart" role="img" aria-label="${title}">${embed(chart)}</div>
    ${legend}
  </figure>`;
}

/** A table that scrolls sideways where the page is too narrow for it. */
export function table(kind: string, headings: Content[], rows: Content): Markup {
  return html`<div class="card scrolls" tabindex="0">
    <table class="${kind}">
      <thead>
        <tr>
          ${headings.map((heading) => html`<th scope="col">${heading}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${rows}
      </tbody>
    </table>
  </div>`;
}

/** A track that is filled between two fractions of its length. */
export function bar(from: number, to: number): Markup {
  const percent = (fraction: number): string => `${Math.round(fraction * 1000) / 10}%`;
  const place = `left: ${percent(from)}; width: ${percent(to - from)}`;
  return html`<span class="bar"><span style="${place}"></span></span>`;
}
