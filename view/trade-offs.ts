/** A plot of one cost against another. Its dots are numbered, and a table under it says what each number is. */
import { formatInteger } from '../frontend/diagnostics.js';
import { centreOf, grow, path, svgSheet, SWATCH, towards, type LegendEntry, type Point } from './drawing.js';
import { element, type Content, type Markup } from './markup.js';
import { placeLabels } from './plot/labels.js';
import { figureTexts, scaleFor, type Scale } from './plot/scale.js';
import { shorten } from './text.js';

export interface TradeOff {
  readonly number: number;
  /** Across, and up. */
  readonly costs: readonly [number, number];
  /** One for each key. */
  readonly values: readonly string[];
  readonly isBest: boolean;
}

export interface TradeOffs {
  readonly title: string;
  /** Across, and up, with their units. */
  readonly axes: readonly [string, string];
  /** What tells the points apart. */
  readonly keys: readonly string[];
  readonly points: readonly TradeOff[];
  /** How many more there would be, had they worked. */
  readonly failed: number;
}

type Scales = readonly Scale[];

const FRAME = { x: 0, y: 0, width: 640, height: 400 };
const [LEFT, TOP, TABLE_TOP] = [84, 30, FRAME.height + 74];
const [ROW_HEIGHT, CHARACTER_WIDTH, CELL_CHARACTERS] = [18, 7, 36];
const TEXT = { 'font-size': 12, fill: '#334155' };
/** Okabe and Ito's, which the colour-blind can tell apart. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#000000', '#56b4e9', '#e69f00'];
const [PLAIN, FAINT] = ['#475569', '#94a3b8'];
/** With more dots than this, only the best have a number and a row. Every dot has a tooltip. */
const MOST_LISTED = 48;
const MOST_RINGS = 3;
const MOST_NUMBERS = 6;
const TABLE_DIGITS = 5;

function text({ x, y }: Point, anchor: string, words: string, weight?: string): Markup {
  return element('text', { ...TEXT, x, y, 'text-anchor': anchor, 'font-weight': weight }, words);
}

function line(from: Point, to: Point, stroke: string): Markup {
  return element('path', { d: path`M${from}L${to}`, stroke });
}

/** `ring` counts the equal points that lie under this one. */
function dot({ x, y }: Point, colour: string, isBest: boolean, ring = 0): Markup {
  const fill = ring > 0 ? 'none' : isBest ? colour : '#fff';
  return element('circle', { cx: x, cy: y, r: 4.5 + 3 * ring, fill, stroke: colour, 'stroke-width': 1.6 });
}

function placeOf([across, up]: Scales, [x, y]: readonly number[]): Point {
  return { x: FRAME.width * across.position(x), y: FRAME.height * (1 - up.position(y)) };
}

function drawGrid([across, up]: Scales, axes: TradeOffs['axes']): Content {
  const { width, height } = FRAME;
  return [
    across.ticks.map((tick) => {
      const x = width * across.position(tick.value);
      return [line({ x, y: 0 }, { x, y: height }, '#e2e8f0'), text({ x, y: height + 18 }, 'middle', tick.text)];
    }),
    up.ticks.map((tick) => {
      const y = height * (1 - up.position(tick.value));
      return [line({ x: 0, y }, { x: width, y }, '#e2e8f0'), text({ x: -8, y: y + 4 }, 'end', tick.text)];
    }),
    text({ x: width / 2, y: height + 40 }, 'middle', axes[0], 'bold'),
    text({ x: 8 - LEFT, y: -16 }, 'start', axes[1], 'bold'),
  ];
}

function drawStairs(places: readonly Point[]): Markup {
  const steps = places.slice(1).map((to, index) => path`M${places[index]}L${{ x: to.x, y: places[index].y }}L${to}`);
  return element('path', { d: steps.join(''), fill: 'none', stroke: FAINT, 'stroke-dasharray': '4 3' });
}

/** Points with the same costs, the best first. */
function groupsOf(points: readonly TradeOff[]): TradeOff[][] {
  const groups = new Map<string, TradeOff[]>();
  for (const point of points) {
    const key = point.costs.join();
    if (!groups.get(key)?.push(point)) groups.set(key, [point]);
  }
  return [...groups.values()].sort(([a], [b]) => +b.isBest - +a.isBest);
}

/** The first of each group before any second, so that many equal points do not crowd the others out. */
function listedOf(groups: readonly TradeOff[][]): TradeOff[] {
  const ranked = groups.flatMap((group) => group.map((point, rank) => ({ point, rank })));
  const listed = ranked.sort((a, b) => a.rank - b.rank).slice(0, MOST_LISTED);
  return listed.map(({ point }) => point).sort((a, b) => a.number - b.number);
}

function drawNumbers(groups: readonly TradeOff[][], dots: readonly Point[], scales: Scales): Content {
  const labels = groups.map((group) => {
    const numbers = group.slice(0, MOST_NUMBERS).map(({ number }) => number);
    return {
      dot: placeOf(scales, group[0].costs),
      text: numbers.join('=') + (group.length > MOST_NUMBERS ? '=…' : ''),
    };
  });
  return placeLabels(labels, dots, grow(FRAME, 4)).map(({ dot, box, leader, text: numbers }, index) => [
    leader && line(towards(dot, leader, 5), leader, FAINT),
    element('rect', { ...box, fill: '#fff' }),
    text({ x: centreOf(box).x, y: box.y + 11 }, 'middle', numbers, groups[index][0].isBest ? 'bold' : undefined),
  ]);
}

function drawTable(plot: TradeOffs, listed: readonly TradeOff[], colourOf: Colours['of']): [Content, width: number] {
  const [across, up] = [0, 1].map((axis) =>
    figureTexts(
      listed.map(({ costs }) => costs[axis]),
      TABLE_DIGITS,
    ),
  );
  const rows = listed.map(({ number, values }, at) => [String(number), ...values, across[at], up[at]]);
  const lines = [['point', ...plot.keys, ...plot.axes], ...rows].map((row) =>
    row.map((cell) => shorten(cell, CELL_CHARACTERS)),
  );
  let right = 24 - LEFT;
  const rights = lines[0].map(
    (_, at) => (right += CHARACTER_WIDTH * (2 + Math.max(...lines.map((row) => row[at].length)))),
  );
  const drawn = lines.map((row, index) => {
    const [point, y] = [listed[index - 1] as TradeOff | undefined, TABLE_TOP + index * ROW_HEIGHT];
    return [
      point && dot({ x: 16 - LEFT, y: y - 4 }, colourOf(point), point.isBest),
      row.map((cell, at) => text({ x: rights[at], y }, 'end', cell, !point || point.isBest ? 'bold' : undefined)),
    ];
  });
  return [drawn, right + LEFT];
}

interface Colours {
  of(point: TradeOff): string;
  readonly legend: readonly LegendEntry[];
}

/** By the first key that has few enough values. */
function coloursOf({ keys, points }: TradeOffs): Colours {
  const valuesOf = (at: number): string[] => [...new Set(points.map(({ values }) => values[at]))];
  const at = keys.findIndex((_, at) => valuesOf(at).length > 1 && valuesOf(at).length <= COLOURS.length);
  const values = at < 0 ? [] : valuesOf(at);
  const legend = values.map((value, index) => ({
    label: shorten(`${keys[at].split('.').at(-1)}=${value}`, CELL_CHARACTERS),
    swatch: element('rect', { x: 8, y: 3, width: 12, height: 12, fill: COLOURS[index] }),
  }));
  return { of: (point) => COLOURS[values.indexOf(point.values[at])] ?? PLAIN, legend };
}

function tooltipOf(group: readonly TradeOff[], keys: readonly string[]): Markup {
  const lines = group.map(
    ({ number, values }) => `${number}: ${keys.map((key, at) => `${key}=${values[at]}`).join(' ')}`,
  );
  return element('title', {}, lines.join('\n'));
}

export function drawTradeOffs(plot: TradeOffs): string {
  const { title, axes, keys, points, failed } = plot;
  const scales = [0, 1].map((axis) => scaleFor(points.map(({ costs }) => costs[axis])));
  const [groups, colours, middle] = [groupsOf(points), coloursOf(plot), centreOf(SWATCH)];
  const named = groups.filter(([{ isBest }]) => isBest || groups.length <= MOST_LISTED).slice(0, MOST_LISTED);
  const listed = listedOf(named);
  const front = groups.flatMap(([{ isBest, costs }]) => (isBest ? placeOf(scales, costs) : []));
  const dots = groups.toReversed().map((group) => {
    const rings = group.slice(0, MOST_RINGS).map((point, ring) => {
      return dot(placeOf(scales, point.costs), colours.of(point), point.isBest, ring);
    });
    return element('g', {}, tooltipOf(group, keys), rings);
  });
  const [table, tableWidth] = drawTable(plot, listed, colours.of);
  const numbers = drawNumbers(
    named,
    groups.map(([{ costs }]) => placeOf(scales, costs)),
    scales,
  );
  const counts = `Points that work: ${formatInteger(points.length)}. Points that do not: ${formatInteger(failed)}.`;
  const width = Math.max(LEFT + FRAME.width + 32, tableWidth);
  return svgSheet([
    {
      title,
      captions: [
        counts +
          (listed.length < points.length ? ` The table has ${listed.length}; a dot's tooltip has the rest.` : ''),
      ],
      bounds: { x: -LEFT, y: -TOP, width, height: TOP + TABLE_TOP + listed.length * ROW_HEIGHT + 8 },
      content: [drawGrid(scales, axes), drawStairs(front.sort((a, b) => a.x - b.x)), dots, numbers, table],
      legend: [
        { label: 'a best trade-off', swatch: dot(middle, PLAIN, true) },
        { label: 'beaten by another', swatch: dot(middle, PLAIN, false) },
        { label: 'equal points', swatch: [0, 1].map((ring) => dot(middle, PLAIN, true, ring)) },
        ...colours.legend,
      ],
    },
  ]);
}
