/** A plot of area against time, with the best trade-offs joined and named. */
import { formatInteger } from '../frontend/diagnostics.js';
import { centreOf, path, svgSheet, SWATCH, type Point } from './drawing.js';
import { element, type Markup } from './markup.js';
import { shorten } from './text.js';

export interface TradeOff {
  readonly area: number;
  readonly microseconds: number;
  readonly label: string;
  readonly isBest: boolean;
}

interface Scale {
  readonly ticks: readonly number[];
  /** From 0 to 1. */
  position(value: number): number;
}

const [WIDTH, HEIGHT] = [640, 400];
const BEST = '#c2410c';
const OTHER = '#64748b';
const TEXT = { 'font-size': 12, fill: '#334155' };
const LABEL_CHARACTERS = 44;

/** From 0 to a round number, in about five round steps. */
function scaleFor(values: readonly number[]): Scale {
  const largest = values.reduce((most, value) => Math.max(most, value), 0) || 1;
  const decade = 10 ** Math.floor(Math.log10(largest / 5));
  const step = decade * [1, 2, 5, 10].find((factor) => largest / (decade * factor) <= 6)!;
  const steps = Math.floor(largest / step) + 1;
  const ticks = Array.from({ length: steps + 1 }, (_, index) => Number((index * step).toPrecision(6)));
  return { ticks, position: (value) => value / (steps * step) };
}

function tickText(value: number): string {
  return Number.isInteger(value) ? formatInteger(value) : String(value);
}

function dot({ x, y }: Point, isBest: boolean, label?: string): Markup {
  const shape = {
    cx: x,
    cy: y,
    r: isBest ? 5.5 : 4,
    fill: isBest ? BEST : '#fff',
    stroke: isBest ? BEST : OTHER,
    'stroke-width': 1.5,
  };
  return label === undefined ? element('circle', shape) : element('circle', shape, element('title', {}, label));
}

interface Axes {
  readonly across: Scale;
  readonly up: Scale;
}

function placeOf({ across, up }: Axes, area: number, microseconds: number): Point {
  return { x: WIDTH * across.position(area), y: HEIGHT * (1 - up.position(microseconds)) };
}

function drawGrid(axes: Axes, areaName: string): (Markup | Markup[])[] {
  const rule = (from: Point, to: Point): Markup => element('path', { d: path`M${from}L${to}`, stroke: '#e2e8f0' });
  const text = (x: number, y: number, anchor: string, words: string): Markup =>
    element('text', { ...TEXT, x, y, 'text-anchor': anchor }, words);
  return [
    ...axes.across.ticks.map((tick) => {
      const foot = placeOf(axes, tick, 0);
      return [rule(foot, { ...foot, y: 0 }), text(foot.x, HEIGHT + 18, 'middle', tickText(tick))];
    }),
    ...axes.up.ticks.map((tick) => {
      const left = placeOf(axes, 0, tick);
      return [rule(left, { ...left, x: WIDTH }), text(-8, left.y + 4, 'end', tickText(tick))];
    }),
    text(WIDTH / 2, HEIGHT + 40, 'middle', `${areaName}, in sites`),
    text(0, -10, 'end', 'time, µs'),
  ];
}

/** From left to right. Of best points that coincide, only the first. */
function frontOf(points: readonly TradeOff[]): TradeOff[] {
  const byArea = new Map<number, TradeOff>();
  for (const point of points) if (point.isBest && !byArea.has(point.area)) byArea.set(point.area, point);
  return [...byArea.values()].sort((a, b) => a.area - b.area);
}

function drawStairs(places: readonly Point[]): Markup {
  const steps = places.slice(1).map((to, index) => {
    const from = places[index];
    return path`M${from}L${{ x: to.x, y: from.y }}L${to}`;
  });
  return element('path', { d: steps.join(''), fill: 'none', stroke: BEST, 'stroke-dasharray': '4 3' });
}

function drawName({ x, y }: Point, label: string): Markup {
  const style = { ...TEXT, fill: BEST, x: x - 8, y: y + 18, 'text-anchor': x < WIDTH / 3 ? 'start' : 'end' };
  return element('text', style, shorten(label, LABEL_CHARACTERS));
}

export function drawTradeOffs(points: readonly TradeOff[], areaName: string, failed: number): string {
  const axes = {
    across: scaleFor(points.map(({ area }) => area)),
    up: scaleFor(points.map(({ microseconds }) => microseconds)),
  };
  const at = ({ area, microseconds }: TradeOff): Point => placeOf(axes, area, microseconds);
  const front = frontOf(points);
  const names = front.map((point) => drawName(at(point), point.label));
  const dots = points
    .toSorted((a, b) => +a.isBest - +b.isBest)
    .map((point) => dot(at(point), point.isBest, point.label));
  return svgSheet([
    {
      title: 'Area against time',
      captions: [`Points that work: ${formatInteger(points.length)}. Points that do not: ${formatInteger(failed)}.`],
      bounds: { x: -72, y: -28, width: WIDTH + 96, height: HEIGHT + 80 },
      content: [drawGrid(axes, areaName), drawStairs(front.map(at)), dots, names],
      legend: [
        { label: 'a best trade-off', swatch: dot(centreOf(SWATCH), true) },
        { label: 'beaten by another', swatch: dot(centreOf(SWATCH), false) },
      ],
    },
  ]);
}
