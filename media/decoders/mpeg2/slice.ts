/** The slice and macroblock layers of one picture. The blocks below them are read by the array. */
import type { BitReader } from '../common/bit-reader.js';
import { DamageError } from '../common/errors.js';
import { Macroblock, WHOLE_FRAME } from '../common/macroblock.js';
import type { PictureBuilder } from '../common/picture-builder.js';
import type { Share } from '../common/share.js';
import type { BlockModes, BlockReader } from './block-reader.js';
import {
  BACKWARD,
  CODED_BLOCK_PATTERN,
  FORWARD,
  INTRA,
  MACROBLOCK_ADDRESS_INCREMENT,
  MACROBLOCK_ESCAPE,
  MACROBLOCK_STUFFING,
  MACROBLOCK_TYPE,
  PATTERN,
  QUANT,
} from './header-codes.js';
import { type MotionType, MotionVectors, type References } from './motion-vectors.js';
import type { Picture } from './picture.js';

/** Table 7-6, for q_scale_type 1. */
const NON_LINEAR_SCALE = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20, 22, 24, 28, 32, 36, 40, 44, 48, 52, 56, 64, 72, 80, 88, 96, 104,
  112,
];

const TALLEST_WITHOUT_EXTENSION = 2800;
const ALL_BLOCKS = 0b111111;
/** This many zeros begin a start code, and so end a slice. */
const START_CODE_ZEROS = 23;

export interface SliceContext {
  readonly picture: Picture;
  /** MPEG-1's slices may go on into later rows. */
  readonly mpeg1: boolean;
  readonly references: References;
  readonly blocks: BlockReader;
  readonly builder: PictureBuilder;
}

export class SliceReader {
  private readonly macroblock = new Macroblock();
  private readonly vectors: MotionVectors;
  private readonly modes: BlockModes = { pattern: 0, intra: false, fieldDct: false, quantiserScale: 0 };
  /** The macroblock_type of the last macroblock that was not skipped. */
  private flags = 0;

  constructor(private readonly context: SliceContext) {
    this.vectors = new MotionVectors(context.picture, context.references);
  }

  /**
   * Adds a slice's macroblocks to the picture, up to the first damage, for which it throws `DamageError`. Where a
   * damaged slice has run into this one, its macroblocks stay, and the rest of this slice is still used.
   */
  *read(reader: BitReader, row: number): Generator<Share> {
    const { builder, mpeg1 } = this.context;
    const { columns, height } = builder.store;
    if (!mpeg1 && height > TALLEST_WITHOUT_EXTENSION) row += reader.read(3) << 7; // slice_vertical_position_extension
    const end = mpeg1 ? builder.size : Math.min(builder.size, (row + 1) * columns);
    this.readSliceHeader(reader);
    let address = row * columns - 1;
    let first = true;
    let overlaps = false;
    do {
      const next = address + readAddressIncrement(reader);
      if (next >= end) throw new DamageError('a macroblock lies outside its slice');
      if (!first) while (++address < next) this.skipMacroblock(address);
      overlaps ||= !builder.lacks(next);
      this.readMacroblock(reader, next);
      address = next;
      first = false;
      if (builder.isFull) yield* builder.take();
    } while (reader.peek(START_CODE_ZEROS) !== 0);
    if (overlaps) throw new DamageError('two slices overlap');
  }

  private readSliceHeader(reader: BitReader): void {
    this.readQuantiserScale(reader);
    while (reader.flag()) reader.skip(8); // intra_slice and extra_information_slice
    this.vectors.reset();
    this.resetDcPredictors();
  }

  private readQuantiserScale(reader: BitReader): void {
    const code = reader.read(5);
    if (code === 0) throw new DamageError('the quantiser_scale_code is 0');
    this.modes.quantiserScale = this.context.picture.nonLinearScale ? NON_LINEAR_SCALE[code] : 2 * code;
  }

  private skipMacroblock(address: number): void {
    const { macroblock } = this;
    const { picture, builder } = this.context;
    if (picture.type === 'P') this.predictWithoutMotion();
    else if (this.flags & INTRA) throw new DamageError('a macroblock is skipped after an intra macroblock');
    else this.vectors.repeat(this.flags, macroblock);
    this.resetDcPredictors();
    macroblock.address = address;
    macroblock.cycles = 0;
    if (builder.lacks(address)) builder.add(macroblock);
  }

  private readMacroblock(reader: BitReader, address: number): void {
    const { macroblock, modes } = this;
    const { picture, blocks, builder } = this.context;
    this.readMacroblockHeader(reader);
    reader.chargeFields(builder.machine);
    if (!modes.intra) this.resetDcPredictors();
    macroblock.address = address;
    macroblock.cycles = modes.pattern === 0 ? 0 : blocks.read(reader, modes, picture.intraVlcFormat);
    reader.expectInside();
    if (!builder.lacks(address)) return;
    if (modes.pattern !== 0) blocks.queue(builder, address, modes);
    builder.add(macroblock);
  }

  private readMacroblockHeader(reader: BitReader): void {
    const { macroblock, modes } = this;
    const { picture } = this.context;
    const flags = (this.flags = MACROBLOCK_TYPE[picture.type].read(reader));
    const motionType: MotionType | undefined = flags & (FORWARD | BACKWARD) ? this.vectors.readType(reader) : undefined;
    const hasDctType = picture.structure === WHOLE_FRAME && !picture.framePredFrameDct;
    modes.intra = (flags & INTRA) !== 0;
    modes.fieldDct = hasDctType && (flags & (INTRA | PATTERN)) !== 0 && reader.flag();
    if (flags & QUANT) this.readQuantiserScale(reader);
    if (motionType) this.vectors.read(reader, flags, motionType, macroblock);
    else if (flags & INTRA) this.readIntraVectors(reader);
    else this.predictWithoutMotion();
    modes.pattern = flags & INTRA ? ALL_BLOCKS : flags & PATTERN ? CODED_BLOCK_PATTERN.read(reader) : 0;
  }

  /** Concealment vectors predict later vectors, but no pixels. */
  private readIntraVectors(reader: BitReader): void {
    if (this.context.picture.concealmentMotionVectors) {
      this.vectors.read(reader, FORWARD, 'whole', this.macroblock);
      reader.expectMarker();
    } else {
      this.vectors.reset();
    }
    this.macroblock.partition = 'whole';
    this.macroblock.predictions = 0;
  }

  private predictWithoutMotion(): void {
    this.vectors.reset();
    this.vectors.repeat(FORWARD, this.macroblock);
  }

  private resetDcPredictors(): void {
    this.context.blocks.resetDcPredictors(this.context.picture.intraDcPrecision);
  }
}

function readAddressIncrement(reader: BitReader): number {
  for (let escaped = 0; ;) {
    const increment = MACROBLOCK_ADDRESS_INCREMENT.read(reader);
    if (increment === MACROBLOCK_ESCAPE) escaped += 33;
    else if (increment !== MACROBLOCK_STUFFING) return escaped + increment;
  }
}
