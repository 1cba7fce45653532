import { OVERVIEW_HEIGHT } from './paint';
import type { Surface } from './surface';

/** Lets the mouse, the keys and fingers move the view. A plain wheel still scrolls the page. */
export function listenForGestures(surface: Surface, redraw: () => void): void {
  const { canvas, view } = surface;
  /** Where each pointer that is down was last seen. */
  const pointers = new Map<number, number>();
  let onOverview = false;

  function drag(event: PointerEvent, before: number): void {
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (onOverview) {
      const middle = view.run[0] + view.longest * surface.fractionAt(event);
      view.show(middle - view.length / 2, view.length);
    } else if (other === undefined) {
      view.pan((before - event.offsetX) / surface.plotWidth);
    } else {
      const spread = (x: number): number => Math.max(10, Math.abs(x - other));
      view.zoom(spread(event.offsetX) / spread(before), (other - surface.left) / surface.plotWidth);
    }
    pointers.set(event.pointerId, event.offsetX);
    redraw();
  }

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    onOverview = event.offsetY <= OVERVIEW_HEIGHT;
    drag(event, event.offsetX);
  };
  canvas.onpointermove = (event) => {
    const before = pointers.get(event.pointerId);
    if (before !== undefined) drag(event, before);
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
  canvas.ondblclick = (event) => {
    view.zoom(event.shiftKey ? 1 / 4 : 4, surface.fractionAt(event));
    redraw();
  };

  function onWheel(event: WheelEvent): void {
    const { ctrlKey, metaKey, deltaX, deltaY } = event;
    // A trackpad's pinch arrives as a wheel with Ctrl, in small amounts; a mouse's notch is large.
    const notches = Math.max(-1, Math.min(1, -deltaY / 40));
    if (ctrlKey || metaKey) view.zoom(1.5 ** notches, surface.fractionAt(event));
    else if (Math.abs(deltaX) > Math.abs(deltaY)) view.pan(deltaX / surface.plotWidth);
    else return;
    event.preventDefault();
    redraw();
  }
  canvas.addEventListener('wheel', onWheel, { passive: false });

  const keys: Record<string, (() => void) | undefined> = {
    '+': () => view.zoom(2),
    '=': () => view.zoom(2),
    '-': () => view.zoom(1 / 2),
    '0': () => view.show(0, Infinity),
    ArrowLeft: () => view.pan(-0.2),
    ArrowRight: () => view.pan(0.2),
  };
  canvas.onkeydown = (event) => {
    const action = keys[event.key];
    if (action === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
    redraw();
  };
}
