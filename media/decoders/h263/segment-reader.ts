/**
 * Reads a picture's macroblocks, a segment at a time. A segment is H.263's GOBs under one header, or MPEG-4's video
 * packet. Each begins at a marker that nothing else can imitate, so damage costs only the rest of its own segment.
 */
import type { BitReader } from '../common/bit-reader.js';
import type { Step } from '../common/codec.js';
import { DamageError, damageIn } from '../common/errors.js';
import type { BlockReader } from './block-reader.js';
import type { CodedMacroblock, CodedPicture } from './coded-picture.js';
import { CBPY, DQUANT, INTER_MCBPC, INTRA_MCBPC, STUFFING } from './codes.js';
import type { Reconstruction } from './reconstruction.js';

/** What the macroblocks need of either standard's picture header. */
export interface PictureHeader {
  readonly type: 'I' | 'P';
  readonly quantiser: number;
}

export function readQuantiser(reader: BitReader): number {
  const quantiser = reader.read(5);
  if (quantiser === 0) throw new DamageError('the quantiser is 0');
  return quantiser;
}

/** The loop over segments, and the fields of a macroblock's header that both standards have. */
export abstract class SegmentReader<Header extends PictureHeader> {
  protected readonly picture: CodedPicture;
  protected quantiser: number;
  /** The macroblock being read. */
  protected address = 0;
  /** Where the segment being read stops, in bits. */
  protected end = 0;
  /** What is wrong with where that segment begins. */
  private misplacement?: string;

  constructor(
    protected readonly reader: BitReader,
    protected readonly header: Header,
    protected readonly frames: Reconstruction,
  ) {
    this.picture = frames.picture;
    this.quantiser = header.quantiser;
  }

  /** Reads everything after the picture's header, and describes the first damage, if there is any. */
  *readPicture(): Generator<Step, string | undefined> {
    let damage = yield* this.readSegment(false);
    while (this.end < 8 * this.reader.bytes.length) {
      this.reader.position = this.end;
      const next = yield* this.readSegment(true);
      damage ??= next;
    }
    return damage ?? this.gap(this.picture.macroblocks.length);
  }

  /** The position of the first marker that starts at or after bit `from`, or else of the end of the bits. */
  protected abstract findMarker(from: number): number;

  /** Reads a marker and the header behind it, and returns the address of the segment's first macroblock. */
  protected abstract readSegmentHeader(): number;

  /** Whether only padding is left of the segment. */
  protected abstract atPadding(): boolean;

  /** Reads from macroblock `address` to the end of the segment. */
  protected abstract readMacroblocks(): Generator<Step>;

  protected moreMacroblocks(): boolean {
    if (this.address === this.picture.macroblocks.length) return false;
    this.skipStuffing();
    return !this.atPadding();
  }

  protected skipStuffing(): void {
    const bits = STUFFING.bits + (this.header.type === 'P' ? 1 : 0);
    while (this.reader.peek(bits) === STUFFING.value) this.reader.skip(bits);
  }

  /** Starts the macroblock at `address`, and reads whether it is coded and its MCBPC. */
  protected readType(): CodedMacroblock {
    const { reader } = this;
    const macroblock = this.picture.startMacroblock(this.address);
    if (this.header.type === 'P' && reader.flag()) return macroblock;
    const { type, cbpc } = (this.header.type === 'P' ? INTER_MCBPC : INTRA_MCBPC).read(reader);
    macroblock.skipped = false;
    macroblock.type = type;
    macroblock.pattern = cbpc;
    return macroblock;
  }

  protected readCbpy(macroblock: CodedMacroblock): void {
    const cbpy = CBPY.read(this.reader);
    macroblock.pattern |= (macroblock.type.intra ? cbpy : 15 - cbpy) << 2;
  }

  protected readDquant(macroblock: CodedMacroblock): void {
    if (macroblock.type.changesQuantiser) {
      this.quantiser = Math.max(1, Math.min(this.quantiser + DQUANT[this.reader.read(2)], 31));
    }
    macroblock.quantiser = this.quantiser;
  }

  /** Accepts a macroblock whose last bit has been read, and moves on. It gives whether the frames must be flushed. */
  protected accept(macroblock: CodedMacroblock, blocks?: BlockReader): boolean {
    if (this.reader.position > this.end) throw new DamageError('the data ends early');
    this.reader.chargeFields(this.frames.builder.machine);
    this.frames.add(macroblock, blocks);
    this.address++;
    return this.frames.builder.isFull;
  }

  private *readSegment(marked: boolean): Generator<Step, string | undefined> {
    this.end = this.findMarker(this.reader.position + (marked ? 1 : 0));
    const damage = yield* damageIn(this.readSoundSegment(marked));
    return damage === undefined ? this.misplacement : `${damage} at macroblock ${this.address}`;
  }

  /** A damaged segment may have run on into this one, which then replaces its macroblocks. */
  private *readSoundSegment(marked: boolean): Generator<Step> {
    const first = marked ? this.readSegmentHeader() : 0;
    this.misplacement = this.gap(first);
    if (first < this.address) {
      yield* this.frames.flush();
      this.frames.builder.fence();
    }
    this.address = first;
    this.picture.startSegment();
    yield* this.readMacroblocks();
  }

  /** What is wrong if the bits go on at macroblock `next`. */
  private gap(next: number): string | undefined {
    if (next === this.address) return undefined;
    const fault = next > this.address ? 'missing' : 'coded twice';
    return `macroblocks ${Math.min(next, this.address)} to ${Math.max(next, this.address) - 1} are ${fault}`;
  }
}
