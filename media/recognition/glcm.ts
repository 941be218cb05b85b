/** The host of `glcm.ara`: it launches the count once for each offset, and fetches the matrix. */
import { InputError, type Machine } from '../../contexts/index.js';
import { defineHost, PICTURE } from '../hosts/host.js';
import { launch, range } from '../hosts/launch.js';
import { tableOf, type Picture, type Samples } from '../hosts/signals.js';

type Offset = readonly [dx: number, dy: number];

/** Where the counts lie while the pairs are counted. */
interface Matrix {
  readonly kernel: string;
  /** Row by row. */
  fetch(): Uint8Array;
}

const MAX_SIDE = 8192;
/** So that a count fits 31 bits, whatever the picture. */
const MAX_PAIRS = 2 ** 31 - 1;
const COUNT_BYTES = 4;
const COLUMNS = ['dx', 'dy'];
const SURROUNDING = [-1, 0, 1].flatMap((dy) => [-1, 0, 1].map((dx) => [dx, dy])).filter(([dx, dy]) => dx || dy);

export const glcm = defineHost({
  inputs: { x: PICTURE, offsets: { kind: 'samples', columns: COLUMNS, fallback: tableOf(COLUMNS, SURROUNDING) } },
  params: { levels: { lowest: 2, highest: 256, fallback: 16 } },
  outputs: ['y'],
  start(machine, { levels }, progress) {
    const totals = { pairs: 0 };
    return {
      add({ x, offsets }) {
        const inside = offsetsIn(x, offsets);
        totals.pairs += pairsOf(x, inside);
        const isNear = levels ** 2 <= machine.buffer('near_counts').declaration.length;
        const matrix = isNear ? nearMatrix(machine, levels) : farMatrix(machine, levels);
        inside.forEach((offset, done) => {
          progress(done, inside.length, 'offsets');
          countPairs(machine, matrix, x, offset, levels);
        });
        return [{ y: columnsOf(matrix.fetch(), levels) }];
      },
      results: () => totals,
    };
  },
});

/** Those that join any two pixels of the picture. */
function offsetsIn({ width, height }: Picture, { channels: [dx, dy] }: Samples): Offset[] {
  if (Math.max(width, height) > MAX_SIDE) {
    throw new InputError(`\`x\` is ${width} × ${height}, and a side is at most ${MAX_SIDE}`);
  }
  return Array.from(dx, (_, row): Offset => [dx[row], dy[row]]).filter(
    ([dx, dy]) => Math.abs(dx) < width && Math.abs(dy) < height,
  );
}

function pairsOf({ width, height }: Picture, offsets: readonly Offset[]): number {
  const pairs = offsets.reduce((sum, [dx, dy]) => sum + (width - Math.abs(dx)) * (height - Math.abs(dy)), 0);
  if (pairs <= MAX_PAIRS) return pairs;
  throw new InputError(`\`offsets\` makes ${pairs} pairs in \`x\`, and the limit is ${MAX_PAIRS}`);
}

/** It is clear at first, and draining clears it again. */
function nearMatrix(machine: Machine, levels: number): Matrix {
  return { kernel: 'count_near', fetch: () => launch(machine.kernel('drain_near'), {}, { levels }).bytes('counts') };
}

function farMatrix(machine: Machine, levels: number): Matrix {
  machine.describeMemory([{ address: 0, shape: [levels, COUNT_BYTES * levels] }]);
  launch(machine.kernel('clear_far'), {}, { bins: levels ** 2 });
  return { kernel: 'count_far', fetch: () => Uint8Array.from(machine.memory.subarray(0, COUNT_BYTES * levels ** 2)) };
}

/** The first pair is that of the top left pixel that has a neighbour. */
function countPairs(machine: Machine, { kernel }: Matrix, picture: Picture, [dx, dy]: Offset, levels: number): void {
  const { width, height, pixels } = picture;
  const first = Math.max(-dy, 0) * width + Math.max(-dx, 0);
  const streams = { pixels: pixels.subarray(first), neighbours: pixels.subarray(first + dy * width + dx) };
  launch(machine.kernel(kernel), streams, {
    levels,
    width,
    columns: width - Math.abs(dx),
    rows: height - Math.abs(dy),
  });
}

function columnsOf({ buffer }: Uint8Array, levels: number): Samples {
  const counts = new Int32Array(buffer);
  const columnOf = (column: number): Int32Array =>
    Int32Array.from(range(levels), (row) => counts[row * levels + column]);
  return { channels: range(levels).map(columnOf) };
}
