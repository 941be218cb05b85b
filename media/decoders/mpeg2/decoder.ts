/** MPEG-2 Main profile and MPEG-1: the layers from the sequence down to the picture. */
import type { CodecHost, Step } from '../common/codec.js';
import { DamageError, damageIn, UnsupportedError, VideoError } from '../common/errors.js';
import { sameLayout } from '../common/frame-store.js';
import { PictureBuilder } from '../common/picture-builder.js';
import type { PictureSettings } from '../common/picture-work.js';
import { splitAtStartCodes } from '../common/start-codes.js';
import { BlockReader } from './block-reader.js';
import { headerFirst } from './capture.js';
import { FrameOrder, type OpenFrame } from './frame-order.js';
import { DEFAULT_MATRICES } from './matrices.js';
import { type Picture, readPicture } from './picture.js';
import { readSequence, type Sequence } from './sequence.js';
import { SliceReader } from './slice.js';
import {
  GROUP_START,
  headerOf,
  isSlice,
  PICTURE_START,
  SEQUENCE_HEADER,
  sectionsOf,
  startsUnit,
} from './start-codes.js';

const TIME_CODE_BITS = 25;

export async function* decodeMpeg2(chunks: AsyncIterable<Uint8Array>, host: CodecHost): AsyncGenerator<Step> {
  let decoder: SequenceDecoder | undefined;
  let refusal: VideoError | undefined;
  let damage = 'it has no sequence header';
  for await (const unit of headerFirst(splitAtStartCodes(chunks, startsUnit))) {
    if (unit[3] !== SEQUENCE_HEADER) {
      if (decoder && !refusal) yield* decoder.decode(unit);
      continue;
    }
    const sequence = attempt(() => sameCodec(readSequence(unit), decoder));
    if (sequence instanceof DamageError) {
      damage = `its sequence header is damaged: ${sequence.message}`;
      host.warn(`a sequence header is damaged: ${sequence.message}`);
    } else if (sequence instanceof VideoError) {
      // In mid-stream, damage is as likely a cause, until a second header says the same.
      if (!decoder || refusal?.message === sequence.message) {
        yield* decoder?.end() ?? [];
        throw sequence;
      }
      host.warn(`${sequence.message}; pictures are left out up to the next sequence header`);
      refusal = sequence;
    } else {
      decoder ??= new SequenceDecoder(sequence, new BlockReader(await host.open(sequence.codec)), host);
      refusal = undefined;
      yield* decoder.begin(sequence);
    }
  }
  if (!decoder) throw new VideoError(`the MPEG video stream cannot be decoded, as ${damage}`);
  yield* decoder.end();
}

/** Decodes the units that follow a sound sequence header. */
class SequenceDecoder {
  private order = new FrameOrder();
  private builder: PictureBuilder;
  private matrices = DEFAULT_MATRICES;
  private closedGop = false;
  /** The frame whose second field is awaited. */
  private frame?: OpenFrame;
  private decodedPictures = 0;
  private pictureHeaders = 0;

  constructor(
    private sequence: Sequence,
    private readonly blocks: BlockReader,
    private readonly host: CodecHost,
  ) {
    this.builder = new PictureBuilder(sequence.store, blocks.machine);
  }

  get codec(): Sequence['codec'] {
    return this.sequence.codec;
  }

  *begin(sequence: Sequence): Generator<Step> {
    if (this.decodedPictures === 0 || !sameLayout(sequence.store, this.sequence.store)) {
      yield* this.end();
      yield { kind: 'store', store: sequence.store };
      this.order = new FrameOrder();
      this.builder = new PictureBuilder(sequence.store, this.blocks.machine);
    }
    this.sequence = sequence;
    this.matrices = sequence.matrices;
  }

  *decode(unit: Uint8Array): Generator<Step> {
    if (unit[3] === PICTURE_START) yield* this.decodePicture(unit);
    if (unit[3] === GROUP_START) {
      yield* this.closeUnpairedField();
      const header = headerOf(unit);
      header.skip(TIME_CODE_BITS);
      this.closedGop = header.flag();
    }
  }

  *end(): Generator<Step> {
    yield* this.closeUnpairedField();
    yield* this.order.flush();
  }

  private *decodePicture(unit: Uint8Array): Generator<Step> {
    this.pictureHeaders++;
    const picture = attempt(() => readPicture(unit, this.sequence, this.matrices));
    if (picture instanceof UnsupportedError && this.decodedPictures === 0) throw picture;
    if (picture instanceof VideoError) return this.warn(`${picture.message}; the picture is left out`);
    this.matrices = picture.matrices;
    if (!this.completesFrame(picture)) yield* this.closeUnpairedField();
    // The first B pictures of an open group predict from a frame that comes before the stream.
    if (picture.type === 'B' && !this.order.hasTwoReferences && !this.closedGop) return;

    const frame = this.frame ?? this.order.open(picture, this.sequence);
    const builder = this.builder.begin(frame.show.frame, picture.structure);
    const damage = this.readSlices(unit, picture, frame, builder);
    const work = builder.finish(this.order.latest, settingsOf(picture));
    if (damage || work.concealed > 0) {
      this.warn(`${damage ?? 'slices are missing'}; ${work.concealed} of its macroblocks are concealed`);
    }
    yield work;
    this.decodedPictures++;
    this.frame = this.frame || frame.missingField === undefined ? undefined : frame;
    if (!this.frame) yield* this.order.close(frame);
  }

  /** Returns the first damage, if there is any. */
  private readSlices(
    unit: Uint8Array,
    picture: Picture,
    frame: OpenFrame,
    builder: PictureBuilder,
  ): string | undefined {
    const references = this.order.references(picture, frame);
    const slices = new SliceReader({
      picture,
      mpeg1: this.codec === 'mpeg1',
      references,
      blocks: this.blocks,
      builder,
    });
    let first: string | undefined;
    for (const { code, reader } of sectionsOf(unit)) {
      if (!isSlice(code)) continue;
      const damage = damageIn(() => slices.read(reader, code - 1));
      if (damage) first ??= `${damage} in row ${code}`;
    }
    return first;
  }

  private completesFrame({ structure, type }: Picture): boolean {
    return structure === this.frame?.missingField && (type === 'B') === (this.frame.show.type === 'B');
  }

  private *closeUnpairedField(): Generator<Step> {
    const { frame } = this;
    if (!frame) return;
    this.frame = undefined;
    this.warn('the second field of a frame is missing, and is concealed');
    yield this.builder.begin(frame.show.frame, frame.missingField).finish(this.order.latest);
    yield* this.order.close(frame);
  }

  private warn(message: string): void {
    this.host.warn(`picture ${this.pictureHeaders}: ${message}`);
  }
}

function sameCodec(sequence: Sequence, decoder: SequenceDecoder | undefined): Sequence {
  if (decoder && decoder.codec !== sequence.codec) throw new UnsupportedError('a change between MPEG-1 and MPEG-2');
  return sequence;
}

function settingsOf({ alternateScan, intraDcPrecision, matrices }: Picture): PictureSettings {
  return {
    params: { iq: { alternate_scan: Number(alternateScan), intra_dc_mult: 8 >> intraDcPrecision } },
    buffers: { quantiser_matrices: new Uint8Array(matrices.nonIntra.concat(matrices.intra)) },
  };
}

/** What `read` gives, or what it finds wrong with the stream. */
function attempt<T>(read: () => T): T | VideoError {
  try {
    return read();
  } catch (error) {
    if (error instanceof VideoError) return error;
    throw error;
  }
}
