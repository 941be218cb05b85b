/** The host of `hough.ara`: it walks the tiles, keeps the best of each cluster of circles, and draws those. */
import { InputError, type Machine } from '../../contexts/index.js';
import { defineHost } from '../hosts/host.js';
import { launch, range } from '../hosts/launch.js';
import { checkSameSize, drawnOn } from '../hosts/planes.js';
import { tableOf, type Picture, type Samples } from '../hosts/signals.js';

interface Circle {
  readonly x: number;
  readonly y: number;
  readonly radius: number;
  readonly votes: number;
}

type Settings = Readonly<Record<'level' | 'smallest' | 'largest' | 'share', number>>;

const TILE = 32;
const MAX_SIDE = 4096;
const MAX_CANDIDATES = 1_000_000;
/** Circles whose centres and radii differ by no more are one cluster. */
const CLUSTER = 2;
const COLUMNS = ['x', 'y', 'radius', 'votes'] as const;

export const hough = defineHost({
  inputs: { x: { kind: 'picture', bits: 16 }, background: { kind: 'picture', bits: 16, optional: true } },
  params: {
    level: { lowest: 1, highest: 255, fallback: 16 },
    smallest: { lowest: 1, highest: 127, fallback: 4 },
    largest: { lowest: 1, highest: 127, fallback: 32 },
    share: { lowest: 0, highest: 255, fallback: 60 },
  },
  outputs: ['y', 'circles', 'votes'],
  start(machine, settings, progress) {
    const { smallest, largest } = settings;
    if (smallest > largest) throw new InputError(`\`smallest\` is ${smallest}, and \`largest\` only ${largest}`);
    const totals = { points: 0, circles: 0 };
    return {
      add({ x, background }) {
        checkSameSize({ x, background });
        const { points, rowsAround } = edgesOf(machine, x, settings);
        const candidates: Circle[] = [];
        for (let y = 0; y < x.height; y++) {
          progress(y, x.height, 'rows');
          voteOnRow(machine, rowsAround, y, x.width, settings, candidates);
        }
        const circles = strongest(machine, candidates);
        totals.points += points;
        totals.circles += circles.length;
        const y = drawnOn(machine, background ?? x, circles.flatMap(outlineOf));
        return [{ y, circles: listed(circles), votes: listed(candidates) }];
      },
      results: () => totals,
    };
  },
});

/** The packed edge points within `reach` rows of `y`. */
type RowsAround = (y: number, reach: number) => Uint8Array;

function edgesOf(machine: Machine, picture: Picture, { level }: Settings): { points: number; rowsAround: RowsAround } {
  const { width, height, pixels, maxValue } = picture;
  if (Math.max(width, height) > MAX_SIDE)
    throw new InputError(`\`x\` is ${width} × ${height}, and a side is at most ${MAX_SIDE}`);
  const kernel = machine.kernel(pixels instanceof Uint16Array ? 'deep_edge_points' : 'edge_points');
  const { bytes, items } = launch(kernel, { pixels }, { width, height, level: Math.ceil((level * maxValue) / 255) });
  const [points, before] = [bytes('points'), [0, ...items<number>('totals')]];
  const start = (row: number): number =>
    before[Math.min(Math.max(row, 0), height)] * kernel.output('points').layout.bytes;
  return { points: before[height], rowsAround: (y, reach) => points.subarray(start(y - reach), start(y + reach + 1)) };
}

function voteOnRow(
  machine: Machine,
  rowsAround: RowsAround,
  y: number,
  width: number,
  settings: Settings,
  found: Circle[],
): void {
  for (let smallest = settings.smallest; smallest <= settings.largest; smallest += TILE) {
    const largest = Math.min(settings.largest, smallest + TILE - 1);
    const points = rowsAround(y, largest);
    for (let left = 0; left < width && points.length > 0; left += TILE) {
      launch(machine.kernel('vote'), { points }, { 'tile.x': left, 'tile.y': y, smallest, largest });
      const tile = {
        smallest,
        radii: largest - smallest + 1,
        columns: Math.min(TILE, width - left),
        share: settings.share,
      };
      for (const { column, radius, votes } of launch(machine.kernel('peaks'), {}, tile).items('circles')) {
        found.push({ x: left + column, y, radius, votes });
      }
      if (found.length > MAX_CANDIDATES)
        throw new InputError(`over ${MAX_CANDIDATES} circles have enough votes; raise \`share\``);
    }
  }
}

/** In falling order of votes for their length. The host pays for looking through the candidates. */
function strongest(machine: Machine, candidates: readonly Circle[]): Circle[] {
  machine.charge('process', candidates.length * machine.kernel('peaks').output('circles').layout.bytes);
  const offsets = range(2 * CLUSTER + 1).map((offset) => offset - CLUSTER);
  const keyOf = (x: number, y: number, radius: number): number => (radius * 2 * MAX_SIDE + y) * 2 * MAX_SIDE + x;
  const near = offsets.flatMap((x) => offsets.flatMap((y) => offsets.map((radius) => keyOf(x, y, radius))));
  const kept = new Map<number, Circle>();
  for (const circle of candidates.toSorted((a, b) => b.votes * a.radius - a.votes * b.radius)) {
    const key = keyOf(circle.x, circle.y, circle.radius);
    if (!near.some((offset) => kept.has(key + offset))) kept.set(key, circle);
  }
  return [...kept.values()];
}

function outlineOf({ x, y, radius }: Circle): [number, number][] {
  const angles = range(8 * radius).map((step) => (Math.PI * step) / (4 * radius));
  return angles.map((angle) => [x + Math.round(radius * Math.cos(angle)), y + Math.round(radius * Math.sin(angle))]);
}

function listed(circles: readonly Circle[]): Samples {
  return tableOf(
    COLUMNS,
    circles.map((circle) => COLUMNS.map((column) => circle[column])),
  );
}
