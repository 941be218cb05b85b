/** A picture as its bits describe it: each macroblock's header. */
import type { FrameStore } from '../common/frame-store.js';
import { BLOCKS } from '../common/macroblock.js';
import { INTER, type MacroblockType } from './codes.js';

export const LUMA_BLOCKS = 4;

/**
 * What belongs to single blocks, by `BLOCKS * address + block`. Objects for them would not stay in the processor's
 * cache from one picture to the next.
 */
export class CodedBlocks {
  /** Of a luma block: its motion vector, in half pixels. */
  readonly xs: Int16Array;
  readonly ys: Int16Array;
  /** Of an intra block in a packet with partitions: the DC value that comes before the texture. */
  readonly dcLevels: Int16Array;

  constructor(count: number) {
    [this.xs, this.ys, this.dcLevels] = [0, 1, 2].map(() => new Int16Array(count));
  }
}

export class CodedMacroblock {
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
  /** Those values came in an earlier partition, and are in `dcLevels`. */
  earlierDc = false;
  /** What the array has spent on its tokens. */
  cycles = 0;

  constructor(
    readonly address: number,
    readonly column: number,
    readonly row: number,
  ) {}

  /** Makes it a skipped macroblock of the segment, until its header says more. */
  reset(segment: number): void {
    this.segment = segment;
    this.acPrediction = this.separateDc = this.earlierDc = false;
    this.skipped = true;
    this.type = INTER;
    this.pattern = this.cycles = 0;
  }
}

/** One of these serves every picture of a size. */
export class CodedPicture {
  readonly macroblocks: readonly CodedMacroblock[];
  readonly blocks: CodedBlocks;
  private segment = 0;

  constructor(readonly store: FrameStore) {
    const { columns, rows } = store;
    this.macroblocks = Array.from(
      { length: columns * rows },
      (_, at) => new CodedMacroblock(at, at % columns, Math.floor(at / columns)),
    );
    this.blocks = new CodedBlocks(BLOCKS * columns * rows);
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
