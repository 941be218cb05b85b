/** Small aids for the page's script. */

export function find<Found extends Element = HTMLElement>(selector: string, root: ParentNode = document): Found {
  return root.querySelector<Found>(selector)!;
}

export function findAll<Found extends Element = HTMLElement>(selector: string, root: ParentNode = document): Found[] {
  return Array.from(root.querySelectorAll<Found>(selector));
}

export function figure(value: number): string {
  return Math.round(value).toLocaleString('en-US');
}

export interface Gestures {
  /** By pixels on the screen. */
  drag(dx: number, dy: number): void;
  /** A factor above 1 magnifies, about the pointer. */
  zoom(factor: number, event: MouseEvent): void;
  /** A press that did not move. */
  tap?(target: Element): void;
}

const DRAG_THRESHOLD = 4;
const ZOOM_PER_PIXEL = 0.002;
const PIXELS_PER_LINE = 30;

export function listenForGestures(surface: HTMLElement | SVGElement, gestures: Gestures): void {
  const events: GlobalEventHandlers = surface;
  let press: { last: PointerEvent; target: Element; dragging: boolean } | undefined;
  events.onpointerdown = (event) => {
    if (event.button !== 0) return;
    press = { last: event, target: event.target as Element, dragging: false };
    surface.setPointerCapture(event.pointerId);
  };
  events.onpointermove = (event) => {
    if (press?.last.pointerId !== event.pointerId) return;
    const [dx, dy] = [event.clientX - press.last.clientX, event.clientY - press.last.clientY];
    if (!press.dragging && Math.hypot(dx, dy) < DRAG_THRESHOLD) return;
    press = { ...press, last: event, dragging: true };
    gestures.drag(dx, dy);
  };
  events.onpointerup = () => {
    if (press && !press.dragging) gestures.tap?.(press.target);
    press = undefined;
  };
  events.onpointercancel = () => (press = undefined);
  events.onwheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_LINE);
    gestures.zoom(Math.exp(-pixels * ZOOM_PER_PIXEL), event);
  };
}
