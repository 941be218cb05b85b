/** The host of `cu-split.ara`: it walks each coding tree from 64 down to 8, and draws the partition. */
import type { Machine } from '../../../contexts/index.js';
import { defineHost, PICTURE } from '../../hosts/host.js';
import { batchesOf, launch, range } from '../../hosts/launch.js';
import { arenaFor, drawnOn, padded, roundUp } from '../../hosts/planes.js';
import { tableOf, type Plane } from '../../hosts/signals.js';
import { infer, networksOf, UNIT_BYTES, type Network } from './network.js';
import { SHIPPED_WEIGHTS } from './weights.js';

export const [WHOLE, SPLIT, TRY_BOTH] = [0, 1, 2];

interface Unit {
  readonly x: number;
  readonly y: number;
  readonly size: number;
}

interface Decided extends Unit {
  readonly decision: number;
  /** 1 if the network decided, and 0 if the texture test did. */
  readonly network: number;
}

interface Settings {
  readonly qp: number;
  readonly squares: number;
  readonly networks: ReadonlyMap<number, Network>;
}

const [LARGEST, SMALLEST] = [64, 8];
const BATCH_UNITS = 256;
const MOST_EDGES_AT_BOUNDARY = 2;
const STEP_FACTORS = [0.625, 0.7031, 0.7969, 0.8906, 1, 1.125];
const COLUMNS = ['x', 'y', 'size', 'decision', 'network'] as const;

export const cuSplit = defineHost({
  inputs: { x: PICTURE, weights: { kind: 'samples', fallback: { channels: [SHIPPED_WEIGHTS] } } },
  params: { qp: { lowest: 0, highest: 51, fallback: 32 }, squares: { lowest: 0, highest: 1, fallback: 1 } },
  outputs: ['y', 'decisions'],
  start(machine, params) {
    const totals = { units: 0, inferences: 0 };
    let frame = 0;
    return {
      add({ x, weights }) {
        const decided = partition(machine, x, { ...params, networks: networksOf(weights.channels[0]) });
        totals.units += decided.length;
        totals.inferences += decided.filter(({ network }) => network).length;
        const rows = decided.map((unit) => [frame, ...COLUMNS.map((column) => unit[column])]);
        frame++;
        return [{ y: drawnOn(machine, x, linesOf(decided)), decisions: tableOf(['frame', ...COLUMNS], rows) }];
      },
      results: () => totals,
    };
  },
});

/** A unit that is not kept whole is followed into its quarters, as far as they lie in the picture. */
function partition(machine: Machine, picture: Plane, settings: Settings): Decided[] {
  const { width, height, pixels } = padded(
    machine,
    picture,
    roundUp(picture.width, LARGEST),
    roundUp(picture.height, LARGEST),
  );
  const arena = arenaFor(machine, picture);
  const source = arena.load(pixels);
  const scratch = [0, 1].map(() => arena.take(BATCH_UNITS * UNIT_BYTES));
  const meansOf = (units: readonly Unit[], box: number): Uint8Array => {
    const addresses = units.map(({ x, y }) => source + y * width + x);
    return launch(machine.kernel('shrink'), { units: addresses }, { box, weight: 64 / box ** 2, stride: width }).bytes(
      'means',
    );
  };

  let all: Decided[] = [];
  let units = range(height / LARGEST).flatMap((row) =>
    range(width / LARGEST).map((column) => ({ x: LARGEST * column, y: LARGEST * row, size: LARGEST })),
  );
  for (let size = LARGEST; size >= SMALLEST; size /= 2) {
    const decided = batchesOf(units, BATCH_UNITS).flatMap((batch) =>
      decide(machine, picture, batch, meansOf(batch, size / 8), scratch, settings),
    );
    all = all.concat(decided);
    units = decided
      .flatMap((unit) => (unit.decision === WHOLE ? [] : quartersOf(unit)))
      .filter(({ x, y }) => x < picture.width && y < picture.height);
  }
  return all;
}

function decide(
  machine: Machine,
  picture: Plane,
  units: readonly Unit[],
  means: Uint8Array,
  scratch: readonly number[],
  settings: Settings,
): Decided[] {
  const { qp, squares, networks } = settings;
  const threshold = Math.max(qp, STEP_FACTORS[qp % 6] * 2 ** Math.floor(qp / 6)) ** 2;
  const limits = { power_limit: Math.ceil(5 * threshold), peak_limit: qp ** 2, threshold: Math.floor(threshold) };
  const verdicts = launch(machine.kernel('texture'), { means }, { ...limits, squares, count: units.length }).items(
    'verdicts',
  );
  const decided = units.map((unit, index) => {
    const { x, y, size } = unit;
    const isAtBoundary = x === 0 || y === 0 || x + size >= picture.width || y + size >= picture.height;
    const { plain, edges } = verdicts[index];
    return {
      ...unit,
      network: 0,
      decision: plain ? WHOLE : isAtBoundary && edges > MOST_EDGES_AT_BOUNDARY ? SPLIT : TRY_BOTH,
    };
  });

  const [{ size }] = units;
  const open = range(units.length).filter((index) => decided[index].decision === TRY_BOTH);
  if (!networks.has(size) || open.length === 0) return decided;
  const gathered = new Uint8Array(open.length * UNIT_BYTES);
  open.forEach((index, at) =>
    gathered.set(means.subarray(index * UNIT_BYTES, (index + 1) * UNIT_BYTES), at * UNIT_BYTES),
  );
  machine.charge('copy', gathered.length);
  const outputs = infer(machine, networks.get(size)!, { size, qp, means: gathered, scratch });
  open.forEach((index, at) =>
    Object.assign(decided[index], { network: 1, decision: outputs[2 * at + 1] > outputs[2 * at] ? SPLIT : WHOLE }),
  );
  return decided;
}

function quartersOf({ x, y, size }: Unit): Unit[] {
  return range(4).map((quarter) => ({
    x: x + ((quarter % 2) * size) / 2,
    y: y + ((quarter >> 1) * size) / 2,
    size: size / 2,
  }));
}

/** The top and left edges of the coding trees, and a cross through each unit that is not kept whole. */
function* linesOf(decided: readonly Decided[]): Generator<[number, number]> {
  for (const { x, y, size, decision } of decided) {
    for (const offset of [...(size === LARGEST ? [0] : []), ...(decision === WHOLE ? [] : [size / 2])]) {
      for (let along = 0; along < size; along++) {
        yield [x + along, y + offset];
        yield [x + offset, y + along];
      }
    }
  }
}
