/**
 * Finds the setting of a cell that equals a fragment, or of one for each of its bytes, by trying both on every value of
 * the bits that matter. So it makes no difference how the source writes the function.
 *
 *     x > y ? x - y : y - x   →   distance(x, y)          x > 200 ? 200 : x   →   min(x, 200)
 */
import { range, type AddedOperation } from '../../fabric/index.js';
import { behaviourOf } from '../../fabric/operations/added.js';
import type { Fragment } from '../../frontend/graph.js';
import { bytesFor } from '../lower/bits.js';
import { lowMask, type Cases } from './cases.js';
import { Dependence } from './dependence.js';
import { feedsGiving, resultFor, type Feed } from './feeds.js';

/** How a cell's result is read: its byte, or that and its sign flag, and then extended. */
export interface Reading {
  readonly width: 8 | 9;
  readonly signed: boolean;
}

export interface Setting {
  readonly a: Feed;
  readonly b: Feed;
  readonly reading: Reading;
}

export interface BytesUse {
  readonly kind: 'bytes';
  readonly operation: AddedOperation;
  /** How many low bits of the fragment's result the cells give. */
  readonly bits: number;
  /** One cell for them all, or one for each byte. A byte that is always 0 has none. */
  readonly cells: readonly (Setting | undefined)[];
}

const READINGS = ([8, 9] as const).flatMap((width) => [false, true].map((signed) => ({ width, signed })));

/** One use for each operation that has any. It is proved only if `mostCases` is Infinity. */
export function proveBytes(
  fragment: Fragment,
  bits: number,
  operations: readonly AddedOperation[],
  mostCases: number,
): BytesUse[] {
  const dependence = new Dependence(fragment, mostCases);
  const whole = new Field(fragment, dependence, 0, bits);
  const lanes: Field[] = [];
  const byBytes = (operation: AddedOperation): BytesUse['cells'] | undefined => {
    const cells: (Setting | undefined)[] = [];
    for (const byte of range(bits > 8 ? bytesFor(bits) : 0)) {
      const lane = (lanes[byte] ??= new Field(fragment, dependence, 8 * byte, Math.min(8, bits - 8 * byte)));
      cells.push(lane.isZero ? undefined : lane.settingOf(operation));
      if (!cells[byte] && !lane.isZero) return undefined;
    }
    return cells.some(Boolean) ? cells : undefined;
  };
  return operations.flatMap((operation): BytesUse[] => {
    const one = whole.settingOf(operation);
    const cells = one ? [one] : byBytes(operation);
    return cells ? [{ kind: 'bytes', operation, bits, cells }] : [];
  });
}

/** Some bits of a fragment's result. */
class Field {
  readonly isZero: boolean;
  private readonly cases?: Cases;
  /** For each reading and case: what the cell must give, or -1 if nothing would do. */
  private readonly wanted: number[][] = READINGS.map(() => []);

  constructor(
    fragment: Fragment,
    dependence: Dependence,
    private readonly from: number,
    private readonly bits: number,
  ) {
    this.cases = dependence.casesFor([fragment.result], lowMask(bits) << BigInt(from));
    this.isZero = this.cases?.every(([value]) => this.bitsOf(value) === 0n) ?? false;
  }

  settingOf(operation: AddedOperation): Setting | undefined {
    const { cases } = this;
    const first = cases?.first();
    if (!cases || !first) return undefined;
    const { results } = behaviourOf(operation);
    for (const [at, reading] of READINGS.slice(0, this.bits > 8 ? undefined : 1).entries()) {
      const [wanted, mask] = [this.wanted[at], 2 ** Math.min(reading.width, this.bits) - 1];
      const feeds = feedsGiving(results, cases.windows, first.bytes, mask).get(this.cellBits(first.values[0], reading));
      const found = feeds?.find(([a, b]) =>
        cases.every(
          ([value], bytes, index) =>
            (resultFor(results, a, b, bytes) & mask) === (wanted[index] ??= this.cellBits(value, reading)),
        ),
      );
      if (found) return { a: found[0], b: found[1], reading };
    }
    return undefined;
  }

  private bitsOf(value: bigint): bigint {
    return BigInt.asUintN(this.bits, value >> BigInt(this.from));
  }

  private cellBits(value: bigint, { width, signed }: Reading): number {
    const own = BigInt.asUintN(width, this.bitsOf(value));
    return BigInt.asUintN(this.bits, signed ? BigInt.asIntN(width, own) : own) === this.bitsOf(value)
      ? Number(own)
      : -1;
  }
}
