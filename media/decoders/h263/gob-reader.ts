/** H.263's GOB and macroblock layers (clauses 5.2 and 5.3). */
import type { BitReader } from '../common/bit-reader.js';
import type { Step } from '../common/codec.js';
import { DamageError } from '../common/errors.js';
import type { BlockReader } from './block-reader.js';
import type { Reconstruction } from './reconstruction.js';
import { type PictureHeader, readQuantiser, SegmentReader } from './segment-reader.js';
import { readVectors } from './vectors.js';

/** GBSC is this many zeros and then a one. It need not start on a byte. */
const GBSC_ZEROS = 16;
const END_OF_SEQUENCE = 31;
const GFID_BITS = 2;
/** Pictures with more rows of macroblocks have several in a GOB. */
const MAX_GOBS = 18;

export class GobReader extends SegmentReader<PictureHeader> {
  constructor(
    reader: BitReader,
    header: PictureHeader,
    frames: Reconstruction,
    private readonly blocks: BlockReader,
  ) {
    super(reader, header, frames);
  }

  protected findMarker(from: number): number {
    const { bytes } = this.reader;
    for (let zero = bytes.indexOf(0, from >> 3); zero >= 0;) {
      let after = zero + 1;
      while (bytes[after] === 0) after++;
      if (after === bytes.length) break;
      const marker = 8 * after + Math.clz32(bytes[after] << 24) - GBSC_ZEROS;
      const borrowed = 8 * zero - marker;
      if (marker >= from && (borrowed <= 0 || bytes[zero - 1] % (1 << borrowed) === 0)) return marker;
      zero = bytes.indexOf(0, after);
    }
    return 8 * bytes.length;
  }

  protected readSegmentHeader(): number {
    const { reader } = this;
    const { columns, rows } = this.picture.store;
    reader.skip(GBSC_ZEROS + 1);
    const number = reader.read(5);
    if (number === END_OF_SEQUENCE) return rows * columns;
    const row = number * Math.ceil(rows / MAX_GOBS);
    if (row === 0 || row >= rows) throw new DamageError(`invalid GOB number ${number}`);
    reader.skip(GFID_BITS);
    this.quantiser = readQuantiser(reader);
    return row * columns;
  }

  protected atPadding(): boolean {
    return this.reader.peek(GBSC_ZEROS) === 0;
  }

  /** Four vectors belong to Annex F, but FFmpeg writes them in baseline pictures, and so they are read. */
  protected *readMacroblocks(): Generator<Step> {
    const { reader, picture, blocks } = this;
    while (this.moreMacroblocks()) {
      const macroblock = this.readType();
      if (!macroblock.skipped) {
        this.readCbpy(macroblock);
        this.readDquant(macroblock);
        readVectors(reader, picture, macroblock, 1);
        blocks.read(reader, macroblock, macroblock.type.intra, macroblock.pattern);
      }
      if (this.accept(macroblock, macroblock.skipped ? undefined : blocks)) yield* this.frames.flush();
    }
  }
}
