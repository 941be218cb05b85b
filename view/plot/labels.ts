/** Finds room for the labels of a plot's dots. */
import { grow, towards, type Box, type Point } from '../drawing.js';

export interface Label {
  readonly dot: Point;
  readonly text: string;
}

export interface PlacedLabel extends Label {
  readonly box: Box;
  /** A label that is not beside its dot has a line to it, which ends here. */
  readonly leader?: Point;
}

const [CHARACTER_WIDTH, PADDING, LINE_HEIGHT] = [7, 5, 13];
const DOT_RADIUS = 8;
/** Between a dot's centre and its label. The first needs no line. */
const GAPS = [7, 20, 36, 52, 70, 90];
/** Clockwise from the right, the best first. Level lines cross least. */
const ANGLES = [0, 180, -22, 22, -158, 158, -45, 45, -135, 135, -68, 68, -112, 112, -90, 90];

function overlap(a: Box, b: Box): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

function holds(outer: Box, { x, y, width, height }: Box): boolean {
  return x >= outer.x && y >= outer.y && x + width <= outer.x + outer.width && y + height <= outer.y + outer.height;
}

function candidatesFor(label: Label, gaps: readonly number[]): PlacedLabel[] {
  const { dot, text } = label;
  const [width, height] = [CHARACTER_WIDTH * text.length + PADDING, LINE_HEIGHT];
  return gaps.flatMap((gap) =>
    ANGLES.map((degrees) => {
      const [dx, dy] = [Math.cos, Math.sin].map((part) => part((degrees * Math.PI) / 180));
      const end = towards(dot, { x: dot.x + dx, y: dot.y + dy }, gap + 3);
      const [left, top] = [dx, dy].map((part) => (Math.sign(Math.round(4 * part)) - 1) / 2);
      const box = { x: end.x + left * width, y: end.y + top * height, width, height };
      return { ...label, box, leader: gap === GAPS[0] ? undefined : end };
    }),
  );
}

/** Each takes the nearest place inside `bounds` that covers no dot and no earlier label. In a crowd, each has a line. */
export function placeLabels(labels: readonly Label[], dots: readonly Point[], bounds: Box): PlacedLabel[] {
  // Of dots that nearly coincide, one will do.
  const distinct = new Map(dots.map((dot) => [`${Math.round(dot.x / 4)} ${Math.round(dot.y / 4)}`, dot]));
  const taken = [...distinct.values()].map((dot) => grow({ ...dot, width: 0, height: 0 }, DOT_RADIUS));
  return labels.map((label) => {
    const isNear = ({ x, y }: Point): boolean => Math.hypot(x - label.dot.x, y - label.dot.y) < 3 * DOT_RADIUS;
    const candidates = candidatesFor(label, dots.filter(isNear).length > 1 ? GAPS.slice(1) : GAPS);
    const isFree = ({ box }: PlacedLabel): boolean => holds(bounds, box) && !taken.some((other) => overlap(box, other));
    const placed = candidates.find(isFree) ?? candidates[0];
    taken.push(placed.box);
    return placed;
  });
}
