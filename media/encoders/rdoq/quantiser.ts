/** The launches that both RDOQ programs share, from a picture and its prediction to levels. */
import { InputError, type Machine } from '../../../contexts/index.js';
import { batchesOf, bytesOf, launch, range } from '../../hosts/launch.js';
import { arenaFor, padded, roundUp } from '../../hosts/planes.js';
import type { Plane } from '../../hosts/signals.js';

export interface Place {
  readonly u: number;
  readonly v: number;
  readonly position: number;
  readonly kind: number;
}

/** One dimension of a transform. Its sums are rounded after a shift. */
export interface Pass {
  readonly matrix: readonly (readonly number[])[];
  readonly shift: number;
}

/** A standard's blocks, transform and rates. */
export interface Scheme {
  readonly rows: Pass;
  readonly columns: Pass;
  /** In the order in which `decide` takes them. */
  readonly order: readonly Place[];
  /** A coefficient times the scale of its kind, after the shift, is in 64ths of a step. */
  readonly scales: readonly number[];
  readonly shift: number;
  /** The rates of a block's own flag, where it is empty and where it is coded. */
  readonly blockRates: readonly [number, number];
  /** The parameters of `decide` but for lambda, and of `search` but for the count of blocks. */
  readonly decide: Readonly<Record<string, number>>;
  search(lambda: number): Readonly<Record<string, number>>;
}

export interface Quantised {
  /** Each block's in raster order, with the blocks in raster order. */
  readonly levels: Int16Array;
  /** In 4,096ths of a squared step, and in 16ths of a bit. */
  readonly distortion: number;
  readonly rate: number;
}

const MAX_SIDE = 4096;
const MATRIX_SIDE = 32;
/** So at most 100 kB wait in the host. */
const BATCH_COEFFICIENTS = 2048;
const MID_GREY = 128;

/** The rate of a bin of that probability, in 16ths of a bit. */
export function rateOf(probability: number): number {
  return Math.round(-16 * Math.log2(probability));
}

export class Quantiser {
  /** The picture's size in whole blocks. */
  readonly width: number;
  readonly height: number;
  private readonly at: Readonly<Record<'order' | 'coefficients' | 'spare', number>>;

  /** Transforms the residual. With no prediction, that is mid-grey. */
  constructor(
    private readonly machine: Machine,
    private readonly scheme: Scheme,
    picture: Plane,
    prediction?: Plane,
  ) {
    const { rows, columns, order } = scheme;
    const width = (this.width = roundUp(picture.width, rows.matrix.length));
    const height = (this.height = roundUp(picture.height, columns.matrix.length));
    if (Math.max(width, height) > MAX_SIDE) throw new InputError(`a side of the picture is over ${MAX_SIDE} pixels`);
    const arena = arenaFor(machine, picture);
    const entries = Uint32Array.from(
      order,
      ({ u, v, position, kind }) => u | (v << 8) | (position << 16) | (kind << 30),
    );
    const [coefficients, spare] = [arena.take(2 * width * height), arena.take(2 * width * height)];
    this.at = { order: arena.load(bytesOf(entries)), coefficients, spare };

    const grey = { width: 1, height: 1, pixels: Uint8Array.of(MID_GREY) };
    const [x, predicted] = [picture, prediction ?? grey].map((plane) => padded(machine, plane, width, height).pixels);
    launch(machine.kernel('subtract'), { x, prediction: predicted }, { to: coefficients });
    this.transform(rows, { from: coefficients, to: spare, along: 2, across: 2 * width, lines: height }, width);
    this.transform(columns, { from: spare, to: coefficients, along: 2 * width, across: 2, lines: width }, height);
  }

  /** A lambda of 0 rounds each level to the nearest. */
  quantise(lambda: number, onBatch: (done: number, total: number) => void = () => {}): Quantised {
    const { machine, scheme, at } = this;
    const size = scheme.order.length;
    const batches = batchesOf(this.blockAddresses(), BATCH_COEFFICIENTS / size);
    const totals = { distortion: 0, rate: 0 };
    for (const [index, blocks] of batches.entries()) {
      onBatch(index, batches.length);
      const decided = launch(
        machine.kernel('decide'),
        { coefficients: this.scaled(blocks) },
        { ...scheme.decide, lambda },
      );
      const searched = launch(
        machine.kernel('search'),
        { gains: decided.bytes('gains') },
        { ...scheme.search(lambda), blocks: blocks.length },
      );
      const feeds = { decisions: decided.bytes('decisions'), endings: searched.bytes('endings') };
      const { result } = launch(machine.kernel('finish'), feeds, {
        to: at.spare + 2 * index * BATCH_COEFFICIENTS,
        size,
      });
      totals.distortion += result('distortion');
      totals.rate += searched
        .items('endings')
        .reduce((sum, { empty }) => sum + scheme.blockRates[1 - empty], result('rate'));
    }
    const levels = new Int16Array(machine.memory.slice(at.spare, at.spare + 2 * this.width * this.height).buffer);
    return { ...totals, levels };
  }

  private transform({ matrix, shift }: Pass, walk: Readonly<Record<string, number>>, length: number): void {
    const n = matrix.length;
    matrix.forEach((row, u) => this.machine.buffer('matrix').write(row, MATRIX_SIDE * u));
    launch(this.machine.kernel('transform'), {}, { ...walk, n, runs: length / n, shift });
  }

  private blockAddresses(): number[] {
    const [width, height] = [this.scheme.rows.matrix.length, this.scheme.columns.matrix.length];
    const addressOf = (row: number, column: number): number =>
      this.at.coefficients + 2 * (row * height * this.width + column * width);
    return range(this.height / height).flatMap((row) =>
      range(this.width / width).map((column) => addressOf(row, column)),
    );
  }

  private scaled(blocks: readonly number[]): Uint8Array {
    const { order, rows, scales, shift } = this.scheme;
    const layout = { order: this.at.order, size: order.length, width: rows.matrix.length, stride: 2 * this.width };
    const factors = Object.fromEntries(scales.map((scale, kind) => [`scales[${kind}]`, scale]));
    return launch(this.machine.kernel('scale'), { blocks }, { ...layout, ...factors, shift }).bytes('coefficients');
  }
}
