import { findAll, listenForGestures } from './dom.js';

const MAX_MAGNIFICATION = 40;
const MIN_MAGNIFICATION = 0.3;
/** In the drawing's units: the room left around what is fitted, and the least that is shown. */
const FIT_MARGIN = 30;
const FIT_SIZE = 560;

/** Moves an SVG's view box with the pointer. */
export class PanZoom {
  private readonly box: DOMRect;
  private readonly wholeWidth: number;

  constructor(
    private readonly svg: SVGSVGElement,
    tap: (target: Element) => void,
  ) {
    this.box = svg.viewBox.baseVal;
    this.wholeWidth = Math.max(this.box.width, FIT_SIZE);
    listenForGestures(svg, {
      drag: (dx, dy) => this.pan(dx, dy),
      zoom: (factor, { clientX, clientY }) => this.zoom(factor, this.toDrawing(clientX, clientY)),
      tap,
    });
  }

  /** Shows the cells and nets in use. The drawing must be visible. */
  fit(): void {
    const parts = findAll<SVGGElement>('.cell, .net', this.svg).map((part) => part.getBBox());
    if (parts.length === 0) return;
    const extent = (start: 'x' | 'y', size: 'width' | 'height'): number[] => {
      const low = Math.min(...parts.map((part) => part[start]));
      const high = Math.max(...parts.map((part) => part[start] + part[size]));
      const length = Math.max(high - low + 2 * FIT_MARGIN, FIT_SIZE);
      return [(low + high - length) / 2, length];
    };
    const [[x, width], [y, height]] = [extent('x', 'width'), extent('y', 'height')];
    Object.assign(this.box, { x, y, width, height });
  }

  zoom(wanted: number, about = { x: this.box.x + this.box.width / 2, y: this.box.y + this.box.height / 2 }): void {
    const { x, y, width, height } = this.box;
    const now = this.wholeWidth / width;
    const factor = Math.min(Math.max(now * wanted, MIN_MAGNIFICATION), MAX_MAGNIFICATION) / now;
    Object.assign(this.box, {
      x: about.x - (about.x - x) / factor,
      y: about.y - (about.y - y) / factor,
      width: width / factor,
      height: height / factor,
    });
  }

  /** Brings a part of the drawing to the middle, if it is out of sight. */
  reveal(part: Element): void {
    const [target, view] = [part.getBoundingClientRect(), this.svg.getBoundingClientRect()];
    const inSight =
      target.right > view.left && target.left < view.right && target.bottom > view.top && target.top < view.bottom;
    if (inSight) return;
    this.pan(
      (view.left + view.right - target.left - target.right) / 2,
      (view.top + view.bottom - target.top - target.bottom) / 2,
    );
  }

  private pan(dx: number, dy: number): void {
    const scale = this.svg.getScreenCTM()!.a;
    this.box.x -= dx / scale;
    this.box.y -= dy / scale;
  }

  private toDrawing(x: number, y: number): DOMPoint {
    return new DOMPoint(x, y).matrixTransform(this.svg.getScreenCTM()!.inverse());
  }
}
