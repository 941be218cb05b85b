import type { OutputPort } from '../../../../contexts/index.js';
import { ScaleTokens } from '../kernels/h264-scaling.bindings.js';
import { Items, Records } from './lists.js';

/** Where each scan starts in the tables of places of `h264-scaling.ara`. A DC block's tokens go to `hadamard` instead. */
export const SCAN = { dc: -1, whole8x8: 0, interleaved8x8: 64, whole4x4: 128, ac: 129 } as const;

export function is8x8(scan: number): boolean {
  return scan >= SCAN.whole8x8 && scan < SCAN.whole4x4;
}

/** The fields of a block's record. Its place is in samples, and its tokens' in bytes. */
export const BLOCK = {
  x: 0,
  y: 1,
  scan: 2,
  start: 3,
  count: 4,
  hasDc: 5,
  qp: 6,
  weights: 7,
  ends: 8,
  size: 9,
} as const;

/** The residual blocks of a band's luma or chroma, in coded order. */
export class CodedBlocks {
  readonly records = new Records(BLOCK.size);
  readonly tokens = new Items(ScaleTokens.bytes);
  private qp = 0;
  private weights = 0;

  /** For the blocks that follow. `weights` is where their scaling list starts. */
  scaleWith(qp: number, weights: number): void {
    this.qp = qp;
    this.weights = weights;
  }

  /** Fetches a launch's tokens, and gives where they start. */
  keep(tokens: OutputPort): number {
    return this.tokens.append(tokens.bytes, 0, tokens.byteLength);
  }

  add(x: number, y: number, scan: number, start: number, count: number, hasDc: boolean): void {
    const at = this.records.add();
    const { values } = this.records;
    values[at + BLOCK.x] = x;
    values[at + BLOCK.y] = y;
    values[at + BLOCK.scan] = scan;
    values[at + BLOCK.start] = start;
    values[at + BLOCK.count] = count;
    values[at + BLOCK.hasDc] = hasDc ? 1 : 0;
    values[at + BLOCK.qp] = this.qp;
    values[at + BLOCK.weights] = this.weights;
    values[at + BLOCK.ends] = 1;
  }

  /** The next record has more tokens of the last one's block. */
  continueBlock(): void {
    this.records.values[this.records.length - BLOCK.size + BLOCK.ends] = 0;
  }
}
