/** A picture as its bits describe it: each macroblock's header, and the tokens that the VLD made of its blocks. */
import { ByteQueue } from '../video/byte-queue.js';
import type { FrameStore } from '../video/frame-store.js';
import { INTER, type MacroblockType } from './codes.js';

export const BLOCKS = 6;
export const LUMA_BLOCKS = 4;

/** The `scan_order` of `iq.ara`. */
export const [ZIGZAG, HORIZONTAL, VERTICAL] = [0, 1, 2];

/** The bit of a coded block pattern that stands for block 0 to 5. */
export function patternBit(block: number): number {
  return 32 >> block;
}

export class CodedBlock {
  /** Its bytes of the picture's `tokens`. A block with no coefficients has none. */
  start = 0;
  end = 0;
  scan = ZIGZAG;
  /** The step of an intra block's DC level. H.263 has no other than 8. */
  dcScaler = 8;
  /** A luma block's motion vector, in half pixels. */
  x = 0;
  y = 0;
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
  readonly blocks: readonly CodedBlock[] = Array.from({ length: BLOCKS }, () => new CodedBlock());

  constructor(readonly address: number) {}

  /** Makes it a skipped macroblock of the segment, until its header says more. */
  reset(segment: number): void {
    this.segment = segment;
    this.sound = this.acPrediction = this.separateDc = false;
    this.skipped = true;
    this.type = INTER;
    this.pattern = this.cycles = 0;
    for (const block of this.blocks) {
      block.start = block.end = block.x = block.y = 0;
      block.scan = ZIGZAG;
      block.dcScaler = 8;
    }
  }
}

/** One of these serves every picture of a size. */
export class CodedPicture {
  readonly macroblocks: readonly CodedMacroblock[];
  readonly tokens = new ByteQueue();
  private segment = 0;

  constructor(readonly store: FrameStore) {
    this.macroblocks = Array.from({ length: store.columns * store.rows }, (_, at) => new CodedMacroblock(at));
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
    return macroblock;
  }

  /** The macroblock `dx` columns and `dy` rows away, if the picture has one there in the same segment. */
  neighbour(macroblock: CodedMacroblock, dx: number, dy: number): CodedMacroblock | undefined {
    const { columns } = this.store;
    const column = (macroblock.address % columns) + dx;
    const address = macroblock.address + dy * columns + dx;
    if (column < 0 || column >= columns || address < 0) return undefined;
    const other = this.macroblocks[address];
    return other.segment === macroblock.segment ? other : undefined;
  }
}
