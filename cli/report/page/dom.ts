/** The element that the page's markup is known to have. */
export function find<T extends HTMLElement = HTMLElement>(root: ParentNode, selector: string): T {
  return root.querySelector(selector) as T;
}

/** Every element that matches. */
export function findAll<T extends HTMLElement = HTMLElement>(
  root: ParentNode,
  selector: string,
): T[] {
  return [...root.querySelectorAll<T>(selector)];
}

/** The data that was embedded in an element. */
export function dataIn<T>(element: HTMLElement): T {
  return JSON.parse(find(element, 'script').textContent) as T;
}

const style = getComputedStyle(document.documentElement);
const colours = new Map<string, string>();

/** A colour of the style sheet, for drawing on a canvas. */
export function colour(name: string): string {
  if (!colours.has(name)) colours.set(name, style.getPropertyValue(`--${name}`));
  return colours.get(name) as string;
}

/** The page's font, for drawing on a canvas. */
export const FONT = `12px ${style.fontFamily}`;

/** Shows lines of text beside the pointer, the first of them in bold. With none, hides them. */
export function showTip(lines: string[], pointer?: { clientX: number; clientY: number }): void {
  const tip = find(document, '#tip');
  tip.hidden = lines.length === 0;
  if (pointer === undefined) return;
  tip.replaceChildren(
    ...lines.map((textContent) => Object.assign(document.createElement('div'), { textContent })),
  );
  const { clientWidth, clientHeight } = document.documentElement;
  const left = Math.min(pointer.clientX + 12, clientWidth - tip.offsetWidth - 8);
  const fitsBelow = pointer.clientY + 16 + tip.offsetHeight < clientHeight;
  const top = fitsBelow ? pointer.clientY + 16 : pointer.clientY - tip.offsetHeight - 8;
  tip.style.translate = `${Math.max(0, left)}px ${Math.max(0, top)}px`;
}
