/** Text that is already HTML. Only {@link html} and {@link trusted} make it. */
export class Markup {
  constructor(readonly source: string) {}
}

/** What may go into a template. `false` and `undefined` leave nothing. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(render).join('');
  if (content === false || content === undefined) return '';
  return String(content).replace(/[&<>"']/g, (char) => ENTITIES[char]);
}

/** A template in which every string put in is escaped, so that users' names stay text. */
export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  const unindented = parts.map((part) => part.replace(/\n\s+/g, '\n'));
  return new Markup(unindented.map((part, index) => part + render(contents[index])).join(''));
}

/** An element around code of our own, which must go in byte for byte. */
export function trusted(tag: 'script' | 'style', code: string): Markup {
  return new Markup(`<${tag}>${code}</${tag}>`);
}

/** Data for the page's script, which finds it inside the element that it describes. */
export function embed(data: unknown): Markup {
  const json = JSON.stringify(data).replaceAll('<', '\\u003c');
  return new Markup(`<script type="application/json">${json}</script>`);
}
