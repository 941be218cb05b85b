/** A plot of area against time, with the best trade-offs joined and named. */
import { formatInteger } from '../frontend/diagnostics.js';
import { path, svgSheet, SWATCH, centreOf, type Point } from './drawing.js';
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

export function drawTradeOffs(points: readonly TradeOff[], areaName: string, failed: number): string {
  const [across, up] = [
    scaleFor(points.map(({ area }) => area)),
    scaleFor(points.map(({ microseconds }) => microseconds)),
  ];
  const at = (area: number, time: number): Point => ({
    x: WIDTH * across.position(area),
    y: HEIGHT * (1 - up.position(time)),
  });
  const rule = (from: Point, to: Point): Markup => element('path', { d: path`M${from}L${to}`, stroke: '#e2e8f0' });
  const grid = [
    across.ticks.map((tick) => [
      rule(at(tick, 0), { ...at(tick, 0), y: 0 }),
      element('text', { ...TEXT, x: at(tick, 0).x, y: HEIGHT + 18, 'text-anchor': 'middle' }, tickText(tick)),
    ]),
    up.ticks.map((tick) => [
      rule(at(0, tick), { ...at(0, tick), x: WIDTH }),
      element('text', { ...TEXT, x: -8, y: at(0, tick).y + 4, 'text-anchor': 'end' }, tickText(tick)),
    ]),
    element('text', { ...TEXT, x: WIDTH / 2, y: HEIGHT + 40, 'text-anchor': 'middle' }, `${areaName}, in sites`),
    element('text', { ...TEXT, x: 0, y: -10, 'text-anchor': 'end' }, 'time, µs'),
  ];

  // Best points that coincide are named once.
  const best = [
    ...new Map(
      points
        .filter(({ isBest }) => isBest)
        .reverse()
        .map((point) => [point.area, point]),
    ).values(),
  ].sort((a, b) => a.area - b.area);
  const places = best.map(({ area, microseconds }) => at(area, microseconds));
  const steps = places
    .slice(1)
    .map((place, index) => path`M${places[index]}L${{ x: place.x, y: places[index].y }}L${place}`);
  const names = best.map(({ label }, index) =>
    element(
      'text',
      {
        ...TEXT,
        fill: BEST,
        x: places[index].x - 8,
        y: places[index].y + 18,
        'text-anchor': places[index].x < WIDTH / 3 ? 'start' : 'end',
      },
      shorten(label, LABEL_CHARACTERS),
    ),
  );
  const dots = points
    .toSorted((a, b) => +a.isBest - +b.isBest)
    .map(({ area, microseconds, isBest, label }) => dot(at(area, microseconds), isBest, label));
  return svgSheet([
    {
      title: 'Area against time',
      captions: [`Points that work: ${formatInteger(points.length)}. Points that do not: ${formatInteger(failed)}.`],
      bounds: { x: -72, y: -28, width: WIDTH + 96, height: HEIGHT + 80 },
      content: [
        grid,
        element('path', { d: steps.join(''), fill: 'none', stroke: BEST, 'stroke-dasharray': '4 3' }),
        dots,
        names,
      ],
      legend: [
        { label: 'a best trade-off', swatch: dot(centreOf(SWATCH), true) },
        { label: 'beaten by another', swatch: dot(centreOf(SWATCH), false) },
      ],
    },
  ]);
}
