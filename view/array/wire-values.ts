/** A tag on each word's route, which the page fills with the byte of the cycle that it shows. */
import type { DebugContext } from '../../contexts/index.js';
import type { Device } from '../../fabric/device.js';
import type { Point } from '../drawing.js';
import { element, type Markup } from '../markup.js';
import { lineShape } from './geometry.js';

const TAG = { width: 17, height: 9 };

/** Each tag takes the first line of its route on which it covers no other. Short routes choose first. */
export function drawWireValues({ netlist, layout }: DebugContext, device: Device): Markup {
  const taken: Point[] = [];
  const isFree = ({ x, y }: Point): boolean =>
    taken.every((other) => Math.abs(other.x - x) >= TAG.width || Math.abs(other.y - y) >= TAG.height);
  const tags = [...layout.routes.entries()]
    .filter(([net, { steps }]) => netlist.nets[net].kind === 'word' && steps.length > 0)
    .sort(([, a], [, b]) => a.steps.length - b.steps.length)
    .map(([net, { steps }]) => {
      const places = steps.map(({ line }) => middleOf(...lineShape(device, 'word', line).ends));
      const nudged = [-1, 1].map((way) => ({ x: places[0].x, y: places[0].y + (way * TAG.height) / 2 }));
      const { x, y } = [...places, ...nudged].find(isFree) ?? places[0];
      taken.push({ x, y });
      const box = { x: x - TAG.width / 2, y: y - TAG.height / 2, ...TAG, rx: 3 };
      return element('g', { 'data-value': net }, element('rect', box), element('text', { x, y: y + 3 }));
    });
  return element('g', { class: 'values' }, tags);
}

function middleOf(from: Point, to: Point): Point {
  return { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
}
