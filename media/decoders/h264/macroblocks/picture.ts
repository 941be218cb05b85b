/**
 * What is known of a picture's macroblocks. Arrays of blocks have 16 entries for each macroblock: its 4 × 4 luma blocks,
 * in raster order.
 */
import type { SliceHeader } from '../headers/slice-header.js';

/** The bits of `Picture.kinds`. `nxn` is Intra 4 × 4 or 8 × 8, and `direct` is B_Direct_16x16 or B_Skip. */
export const KIND = { intra: 1, nxn: 2, intra16x16: 4, pcm: 8, skipped: 16, direct: 32, transform8x8: 64 } as const;

/** The entry of `Picture.slices` for a macroblock that no slice has given. */
export const MISSING = -1;

/** A vector is one integer, with x in its low half. */
export function vectorOf(x: number, y: number): number {
  return (x & 0xffff) | (y << 16);
}

export function xOf(vector: number): number {
  return (vector << 16) >> 16;
}

export function yOf(vector: number): number {
  return vector >> 16;
}

/** The motion of each block in one list. A block that does not use the list has the index and id -1, and the vector 0. */
export class ListMotion {
  readonly vectors: Int32Array;
  readonly indices: Int8Array;
  /** `Reference.id`, which means the same in every slice. */
  readonly ids: Int32Array;

  constructor(macroblocks: number) {
    this.vectors = new Int32Array(16 * macroblocks);
    this.indices = new Int8Array(16 * macroblocks);
    this.ids = new Int32Array(16 * macroblocks);
  }

  clear(first: number, end: number): void {
    this.vectors.fill(0, first, end);
    this.indices.fill(-1, first, end);
    this.ids.fill(-1, first, end);
  }

  set(corner: number, width: number, height: number, vector: number, index: number, id: number): void {
    for (let row = corner; row < corner + 4 * height; row += 4) {
      for (let block = row; block < row + width; block++) {
        this.vectors[block] = vector;
        this.indices[block] = index;
        this.ids[block] = id;
      }
    }
  }
}

export type Motion = readonly [ListMotion, ListMotion];

export class Picture {
  readonly size: number;
  /** The slices so far. */
  headers: SliceHeader[] = [];
  /** For each macroblock, an index into `headers`. */
  readonly slices: Int32Array;
  readonly kinds: Uint8Array;
  /** coded_block_pattern. */
  readonly patterns: Uint8Array;
  /** QPY, as the deblocking filter sees it. */
  readonly qps: Uint8Array;
  readonly chromaModes: Uint8Array;
  /** A bit for each plane whose DC block has coefficients. */
  readonly codedDcs: Uint8Array;
  /** A bit for each luma block whose transform block has coefficients. */
  readonly codedBlocks: Uint16Array;
  /** A bit for each block that is predicted in direct mode. */
  readonly directBlocks: Uint16Array;
  /** 1 for an inter macroblock whose blocks all have the same motion. */
  readonly movesAsOne: Uint8Array;

  /** Of blocks, by plane. A chroma block's stands at the last of the four luma blocks that it covers. */
  readonly coefficientCounts: readonly Uint8Array[];
  readonly intraModes: Uint8Array;
  /** By list: the magnitudes of a block's vector difference, a byte each. */
  readonly differences: readonly Uint16Array[];
  /** By slot, as a reference's motion outlives its picture. */
  private readonly motions: Motion[] = [];
  motion!: Motion;

  constructor(
    readonly columns: number,
    readonly rows: number,
  ) {
    const size = (this.size = columns * rows);
    this.slices = new Int32Array(size);
    this.kinds = new Uint8Array(size);
    this.patterns = new Uint8Array(size);
    this.qps = new Uint8Array(size);
    this.chromaModes = new Uint8Array(size);
    this.codedDcs = new Uint8Array(size);
    this.codedBlocks = new Uint16Array(size);
    this.directBlocks = new Uint16Array(size);
    this.movesAsOne = new Uint8Array(size);
    this.coefficientCounts = [0, 1, 2].map(() => new Uint8Array(16 * size));
    this.intraModes = new Uint8Array(16 * size);
    this.differences = [0, 1].map(() => new Uint16Array(16 * size));
  }

  /** Starts afresh, for the frame in `slot`. */
  begin(slot: number): void {
    this.headers = [];
    this.motion = this.motionOf(slot);
    this.clear(0, this.size);
  }

  has(address: number): boolean {
    return this.slices[address] !== MISSING;
  }

  motionOf(slot: number): Motion {
    return (this.motions[slot] ??= [new ListMotion(this.size), new ListMotion(this.size)]);
  }

  /** Takes back what a macroblock that met damage has left. */
  forget(address: number): void {
    this.clear(address, address + 1);
  }

  private clear(first: number, end: number): void {
    const { patterns, chromaModes, codedDcs, codedBlocks, directBlocks, movesAsOne } = this;
    this.slices.fill(MISSING, first, end);
    for (const array of [patterns, chromaModes, codedDcs, codedBlocks, directBlocks, movesAsOne])
      array.fill(0, first, end);
    for (const array of [...this.coefficientCounts, ...this.differences]) array.fill(0, 16 * first, 16 * end);
    for (const list of this.motion) list.clear(16 * first, 16 * end);
  }
}
