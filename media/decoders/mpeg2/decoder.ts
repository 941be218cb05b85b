/** MPEG-2 Main profile and MPEG-1: the layers from the sequence down to the picture. */
import type { Machine } from '../../../contexts/index.js';
import { BlockBackEnd } from '../common/back-end.js';
import type { Codec, CodecHost, Step } from '../common/codec.js';
import { DamageError, UnsupportedError, VideoError } from '../common/errors.js';
import { GREY_FRAME, sameLayout } from '../common/frame-store.js';
import { PictureBuilder } from '../common/picture-builder.js';
import type { PictureSettings } from '../common/share.js';
import { type Unit, unitsOf } from '../common/start-codes.js';
import { BlockReader } from './block-reader.js';
import { headerFirst } from './capture.js';
import { FrameOrder, type OpenFrame } from './frame-order.js';
import { bindIq } from './iq.bindings.js';
import { DEFAULT_MATRICES } from './matrices.js';
import { type Picture, readPicture } from './picture.js';
import { readSequence, type Sequence } from './sequence.js';
import { GROUP_START, headerOf, PICTURE_START, SEQUENCE_HEADER, startsUnit } from './start-codes.js';
import { readSlices } from './strands.js';

const TIME_CODE_BITS = 25;

export const mpeg2: Codec = {
  surveys: true,
  frontEnd,
  backEnd: (machine) => new BlockBackEnd(machine, bindIq(machine)),
};

async function* frontEnd(chunks: AsyncIterable<Uint8Array>, host: CodecHost): AsyncGenerator<Step> {
  let decoder: SequenceDecoder | undefined;
  let refusal: VideoError | undefined;
  let damage = 'it has no sequence header';
  for await (const unit of headerFirst(unitsOf(chunks, startsUnit))) {
    if (unit.bytes[3] !== SEQUENCE_HEADER) {
      if (decoder && !refusal) yield* decoder.decode(unit);
      continue;
    }
    const sequence = attempt(() => sameCodec(readSequence(unit.bytes), decoder));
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
      decoder ??= new SequenceDecoder(sequence, await host.open(sequence.codec), host);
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
  private readonly readers: readonly BlockReader[];
  private matrices = DEFAULT_MATRICES;
  private closedGop = false;
  /** The frame whose second field is awaited. */
  private frame?: OpenFrame;
  private decodedPictures = 0;
  private pictureHeaders = 0;

  constructor(
    private sequence: Sequence,
    private readonly machine: Machine,
    private readonly host: CodecHost,
  ) {
    this.builder = new PictureBuilder(sequence.store, machine);
    this.readers = Array.from({ length: machine.copies }, () => new BlockReader(machine));
  }

  get codec(): Sequence['codec'] {
    return this.sequence.codec;
  }

  *begin(sequence: Sequence): Generator<Step> {
    if (this.decodedPictures === 0 || !sameLayout(sequence.store, this.sequence.store)) {
      yield* this.end();
      this.order = new FrameOrder();
      this.builder = new PictureBuilder(sequence.store, this.machine);
    }
    this.sequence = sequence;
    this.matrices = sequence.matrices;
  }

  *decode(unit: Unit): Generator<Step> {
    if (unit.bytes[3] === PICTURE_START) yield* this.decodePicture(unit);
    if (unit.bytes[3] === GROUP_START) {
      yield* this.closeUnpairedField();
      const header = headerOf(unit.bytes);
      header.skip(TIME_CODE_BITS);
      this.closedGop = header.flag();
    }
  }

  *end(): Generator<Step> {
    yield* this.closeUnpairedField();
    yield* this.order.flush();
  }

  private *decodePicture({ bytes, position }: Unit): Generator<Step> {
    const stamp = this.host.claimStamp(position);
    this.pictureHeaders++;
    const picture = attempt(() => readPicture(bytes, this.sequence, this.matrices));
    if (picture instanceof UnsupportedError && this.decodedPictures === 0) throw picture;
    if (picture instanceof VideoError) return this.warn(`${picture.message}; the picture is left out`);
    this.matrices = picture.matrices;
    if (!this.completesFrame(picture)) yield* this.closeUnpairedField();
    // The first B pictures of an open group predict from a frame that comes before the stream.
    if (picture.type === 'B' && !this.order.hasTwoReferences && !this.closedGop) return;

    const { columns, rows } = this.sequence.store;
    const extras = { stamp, macroblockCycles: this.frame ? undefined : this.host.cycleMap(columns * rows) };
    const frame = this.frame ?? this.order.open(picture, this.sequence, extras);
    if (picture.type !== 'I' && !this.frame && this.order.latest === GREY_FRAME) {
      this.warn('its reference is missing, and grey stands in for it');
    }
    if (!this.host.headersOnly) yield* this.decodeSlices(bytes, picture, frame);
    this.decodedPictures++;
    this.frame = this.frame || frame.missingField === undefined ? undefined : frame;
    if (!this.frame) yield* this.order.close(frame);
  }

  private *decodeSlices(unit: Uint8Array, picture: Picture, frame: OpenFrame): Generator<Step> {
    const { readers, builder } = this;
    const cycleMap = frame.show.macroblockCycles;
    builder.begin({ frame: frame.number, structure: picture.structure, settings: settingsOf(picture), cycleMap });
    const references = this.order.references(picture, frame);
    const damage = yield* readSlices(unit, { picture, mpeg1: this.codec === 'mpeg1', references, builder }, readers);
    const concealed = yield* builder.finish(this.order.latest);
    if (damage || concealed > 0) {
      this.warn(`${damage ?? 'slices are missing'}; ${concealed} of its macroblocks are concealed`);
    }
  }

  private completesFrame({ structure, type }: Picture): boolean {
    return structure === this.frame?.missingField && (type === 'B') === (this.frame.show.type === 'B');
  }

  private *closeUnpairedField(): Generator<Step> {
    const { frame } = this;
    if (!frame) return;
    this.frame = undefined;
    this.warn('the second field of a frame is missing, and is concealed');
    const target = { frame: frame.number, structure: frame.missingField, cycleMap: frame.show.macroblockCycles };
    if (!this.host.headersOnly) yield* this.builder.begin(target).finish(this.order.latest);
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
    buffers: { quantiser_matrices: new Uint8Array([...matrices.nonIntra, ...matrices.intra]) },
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
