/** A picture as its bits describe it: each macroblock's header, and the tokens that the VLD made of its blocks. */
import { ByteQueue } from '../common/byte-queue.js';
import type { FrameStore } from '../common/frame-store.js';
import { BLOCKS, patternBit } from '../common/macroblock.js';
import { INTER, type MacroblockType } from './codes.js';

export const LUMA_BLOCKS = 4;

/** The `scan_order` of `iq.ara`. */
export const [ZIGZAG, HORIZONTAL, VERTICAL] = [0, 1, 2];

/** The step of an intra block's DC level. H.263 has no other. */
const PLAIN_DC_SCALER = 8;

/**
 * What belongs to single blocks, by `BLOCKS * address + block`. Objects for them would not stay in the processor's
 * cache from one picture to the next.
 */
export class CodedBlocks {
  /** Of a block that is `filled`: its bytes of the picture's `tokens`, its scan order, and the step of its DC level. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly scans: Uint8Array;
  readonly dcScalers: Uint8Array;
  /** Of a luma block: its motion vector, in half pixels. */
  readonly xs: Int16Array;
  readonly ys: Int16Array;

  constructor(count: number) {
    [this.starts, this.ends] = [new Int32Array(count), new Int32Array(count)];
    [this.scans, this.dcScalers] = [new Uint8Array(count), new Uint8Array(count)];
    [this.xs, this.ys] = [new Int16Array(count), new Int16Array(count)];
  }
}

export class CodedMacroblock {
  /** All its bits have been read, and no fault was found in them. */
  sound = false;
  /** The GOBs under one header, or the video packet, that it came in. Nothing is predicted from another segment. */
  segment = 0;
  /** It is a copy of the reference picture, and nothing else about it is coded. */
  skipped = false;
  type: MacroblockType = INTER;
  /** The blocks that have events, as `patternBit`s. */
  pattern = 0;
  quantiser = 0;
  /** MPEG-4's ac_pred_flag. */
  acPrediction = false;
  /** Each block begins with a DC value that is coded apart from its events. */
  separateDc = false;
  /** What the array has spent on its tokens. */
  cycles = 0;
  /** The blocks that have tokens so far, as `patternBit`s. */
  filled = 0;

  constructor(
    readonly address: number,
    readonly column: number,
    readonly row: number,
  ) {}

  /** Makes it a skipped macroblock of the segment, until its header says more. */
  reset(segment: number): void {
    this.segment = segment;
    this.sound = this.acPrediction = this.separateDc = false;
    this.skipped = true;
    this.type = INTER;
    this.pattern = this.filled = this.cycles = 0;
  }
}

/** One of these serves every picture of a size. */
export class CodedPicture {
  readonly macroblocks: readonly CodedMacroblock[];
  readonly blocks: CodedBlocks;
  readonly tokens = new ByteQueue();
  private segment = 0;

  constructor(readonly store: FrameStore) {
    const { columns, rows } = store;
    this.macroblocks = Array.from(
      { length: columns * rows },
      (_, at) => new CodedMacroblock(at, at % columns, Math.floor(at / columns)),
    );
    this.blocks = new CodedBlocks(BLOCKS * columns * rows);
  }

  clear(): void {
    this.tokens.length = 0;
    for (const macroblock of this.macroblocks) macroblock.sound = false;
  }

  startSegment(): void {
    this.segment++;
  }

  startMacroblock(address: number): CodedMacroblock {
    const macroblock = this.macroblocks[address];
    macroblock.reset(this.segment);
    this.setVector(macroblock, 0, 0);
    return macroblock;
  }

  /** Gives all four luma blocks one vector. */
  setVector({ address }: CodedMacroblock, x: number, y: number): void {
    const { xs, ys } = this.blocks;
    for (let at = BLOCKS * address; at < BLOCKS * address + LUMA_BLOCKS; at++) {
      xs[at] = x;
      ys[at] = y;
    }
  }

  /** Gives a block more of `tokens`. If it has some from an earlier partition, all are copied to lie together. */
  fill(macroblock: CodedMacroblock, block: number, start: number, end: number): void {
    const { blocks, tokens } = this;
    const at = BLOCKS * macroblock.address + block;
    if (macroblock.filled & patternBit(block)) {
      const joined = tokens.length;
      tokens.append(tokens.bytes, blocks.starts[at], blocks.ends[at]);
      tokens.append(tokens.bytes, start, end);
      [start, end] = [joined, tokens.length];
    }
    macroblock.filled |= patternBit(block);
    blocks.starts[at] = start;
    blocks.ends[at] = end;
    blocks.scans[at] = ZIGZAG;
    blocks.dcScalers[at] = PLAIN_DC_SCALER;
  }

  /** The macroblock `dx` columns and `dy` rows away, if the picture has one there in the same segment. */
  neighbour(macroblock: CodedMacroblock, dx: number, dy: number): CodedMacroblock | undefined {
    const { columns } = this.store;
    const column = macroblock.column + dx;
    const address = macroblock.address + dy * columns + dx;
    if (column < 0 || column >= columns || address < 0) return undefined;
    const other = this.macroblocks[address];
    return other.segment === macroblock.segment ? other : undefined;
  }
}
