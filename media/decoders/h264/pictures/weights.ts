/** Prediction weights (8.4.2.3, 8.4.3), in the one form that `weigh` computes: (a × first + b × second + offset) >> 8. */
import type { SliceHeader, WeightTable } from '../headers/slice-header.js';
import { isLongTerm, type Reference, type ReferenceList } from './references.js';

/** `first`, `second` and `offset` for Y, then for Cb and for Cr. A single prediction is always the first. */
export type Weights = readonly number[];

export const SINGLE: Weights = [256, 0, 128, 256, 0, 128, 256, 0, 128];
export const MEAN: Weights = [128, 128, 128, 128, 128, 128, 128, 128, 128];

const INDICES = 33;

export function clip3(least: number, most: number, value: number): number {
  return value < least ? least : value > most ? most : value;
}

/** DistScaleFactor (8.4.1.2.3). There is none if the first frame is long-term, or the two are shown at once. */
export function distanceScale(order: number, first: Reference, second: Reference): number | undefined {
  const td = clip3(-128, 127, second.order - first.order);
  if (td === 0 || isLongTerm(first)) return undefined;
  const tx = Math.trunc((16384 + (Math.abs(td) >> 1)) / td);
  return clip3(-1024, 1023, (clip3(-128, 127, order - first.order) * tx + 32) >> 6);
}

export class SliceWeights {
  private readonly known: (Weights | undefined)[] = [];

  constructor(
    private readonly header: SliceHeader,
    private readonly lists: readonly ReferenceList[],
    private readonly order: number,
  ) {}

  /** An index is -1 for a list that is not used. */
  of(index0: number, index1: number): Weights {
    return (this.known[INDICES * (index1 + 1) + index0 + 1] ??= this.derive(index0, index1));
  }

  private derive(index0: number, index1: number): Weights {
    const { weights, parameters } = this.header;
    if (weights) return explicit(weights, index0, index1);
    if (index0 < 0 || index1 < 0) return SINGLE;
    const [first, second] = [this.lists[0][index0], this.lists[1][index1]];
    if (parameters.weightedBiprediction !== 2 || !first || !second || isLongTerm(second)) return MEAN;
    const weight = (distanceScale(this.order, first, second) ?? 128) >> 2;
    return weight < -64 || weight > 128 ? MEAN : [0, 1, 2].flatMap(() => [4 * (64 - weight), 4 * weight, 128]);
  }
}

function explicit({ shifts, entries }: WeightTable, index0: number, index1: number): Weights {
  return shifts.flatMap((shift, plane) => {
    if (index0 < 0 || index1 < 0) {
      const { weight, offset } = index0 < 0 ? entries[1][index1][plane] : entries[0][index0][plane];
      return [weight << (8 - shift), 0, 256 * offset + 128];
    }
    const [first, second] = [entries[0][index0][plane], entries[1][index1][plane]];
    const offset = (first.offset + second.offset + 1) >> 1;
    return [first.weight << (7 - shift), second.weight << (7 - shift), 256 * offset + 128];
  });
}
