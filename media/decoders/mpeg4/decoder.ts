/** The MPEG-4 Simple profile decoder's host program. */
import type { Machine } from '../../../contexts/index.js';
import type { Ratio } from '../../containers/track.js';
import { H263Decoder } from '../h263/decoder.js';
import { Reconstruction } from '../h263/reconstruction.js';
import type { BitReader } from '../common/bit-reader.js';
import type { CodecHost, Step, VideoFormat } from '../common/codec.js';
import { DamageError, UnsupportedError, VideoError } from '../common/errors.js';
import { typicalRate } from './frame-rate.js';
import { IntraPrediction } from './intra-prediction.js';
import { checkVisualObject, type Layer, readLayer } from './layer-header.js';
import { PacketReader, type VldContexts, vldContexts } from './packet-reader.js';
import { bodyOf, kindOf, splitUnits, type UnitKind } from './units.js';
import { readVopHeader, type Vop, type VopHeader } from './vop-header.js';

/** The units that are read ahead at the start, to find the frame rate. */
const OPENING_UNITS = 16;

/** In a layer that rules out B-VOPs, two that are fewer pictures apart than this are real, and not damage. */
const B_VOP_DISTANCE = 8;

export async function* decodeMpeg4(chunks: AsyncIterable<Uint8Array>, host: CodecHost): AsyncGenerator<Step> {
  const machine = await host.open('mpeg4');
  const units = splitUnits(chunks);
  const opening: Uint8Array[] = [];
  for (let next; opening.length < OPENING_UNITS && !(next = await units.next()).done;) opening.push(next.value);

  const decoder = new Mpeg4Decoder(machine, host, typicalRate(opening));
  try {
    for (const unit of opening.splice(0)) yield* decoder.decode(unit);
    for await (const unit of units) yield* decoder.decode(unit);
    yield* decoder.finish();
  } finally {
    await units.return(undefined);
  }
}

/** A layer's header, and the memory that its size takes. */
interface Sequence {
  layer: Layer;
  readonly frames: Reconstruction;
  readonly prediction: IntraPrediction;
  started: boolean;
}

class Mpeg4Decoder {
  private readonly vld: VldContexts;
  private readonly shortHeader: H263Decoder;
  private sequence?: Sequence;
  private pictures = 0;
  private lastBVop = -Infinity;
  private refusedLayer = false;
  /** Where the layer allows B-VOPs, a picture is not shown until the next VOP has proved to be none. */
  private readonly held: Step[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly host: CodecHost,
    private readonly nominalRate: Ratio | undefined,
  ) {
    this.vld = vldContexts(machine);
    this.shortHeader = new H263Decoder(machine, host);
  }

  *decode(unit: Uint8Array): Generator<Step> {
    const kind = kindOf(unit);
    const reader = bodyOf(unit);
    if (kind === 'vop') yield* this.decodeVop(reader);
    if (kind === 'short header') yield* this.shortHeader.decode(unit);
    if (kind === 'visual object') this.readHeader(kind, () => checkVisualObject(reader));
    if (kind === 'layer') this.readHeader(kind, () => this.startLayer(readLayer(reader)));
  }

  *finish(): Generator<Step> {
    this.shortHeader.finish();
    yield* this.held;
  }

  /** A refusal after sound pictures may come of damage. So the first only leaves out VOPs, up to the next layer. */
  private readHeader(kind: UnitKind, read: () => void): void {
    try {
      read();
    } catch (error) {
      if (error instanceof DamageError) return this.warn(`${error.message} in a ${kind} header`);
      if (!(error instanceof VideoError) || this.pictures === 0 || this.refusedLayer) throw error;
      this.warn(`VOPs are left out from here, as ${error.message}`);
      this.refusedLayer = true;
    }
  }

  private startLayer(layer: Layer): void {
    if (this.sequence?.frames.hasSize(layer.width, layer.height)) {
      this.sequence.layer = layer;
    } else {
      const frames = new Reconstruction(layer.width, layer.height);
      const prediction = new IntraPrediction(this.machine.kernel('predict'), frames.picture);
      this.sequence = { layer, frames, prediction, started: false };
    }
    this.refusedLayer = false;
  }

  /** As in FFmpeg, a VOP that is not coded gives no frame. One whose header is damaged repeats the frame before. */
  private *decodeVop(reader: BitReader): Generator<Step> {
    const { sequence } = this;
    if (this.refusedLayer) return;
    if (sequence === undefined) return this.host.warn('a VOP that comes before any layer header is left out');
    const vop = this.readVop(reader, sequence.layer);
    if (vop === undefined ? !sequence.started : vop.coded === undefined) return;
    const header = vop?.coded;
    yield* this.held.splice(0);
    if (header !== undefined) yield* this.readPicture(reader, header, sequence);
    yield* sequence.frames.build({ params: { mc: { rounding_control: header?.roundingType ?? 0 } } });
    const format = this.formatOf(sequence.layer);
    this.held.push({ kind: 'show', frame: sequence.frames.latest, type: header?.type ?? 'P', format });
    if (sequence.layer.lowDelay) yield* this.held.splice(0);
    this.pictures++;
  }

  /** Warns, and gives nothing, if the header is damaged. */
  private readVop(reader: BitReader, layer: Layer): Vop | undefined {
    try {
      return readVopHeader(reader, layer);
    } catch (error) {
      if (error instanceof DamageError) {
        this.warn(`${error.message} in a VOP header`);
      } else if (
        error instanceof UnsupportedError &&
        layer.lowDelay &&
        this.pictures - this.lastBVop >= B_VOP_DISTANCE
      ) {
        this.warn('a B-VOP, which the layer rules out, is taken as damaged');
        this.lastBVop = this.pictures;
      } else {
        throw error;
      }
      return undefined;
    }
  }

  private formatOf({ width, height, frameRate, pixelAspect }: Layer): VideoFormat {
    const { nominalRate } = this;
    return { width, height, frameRate, nominalRate, pixelAspect, fieldOrder: 'progressive', chromaSiting: 'left' };
  }

  private *readPicture(reader: BitReader, header: VopHeader, sequence: Sequence): Generator<Step> {
    const { picture } = sequence.frames;
    if (!sequence.started) {
      sequence.started = true;
      if (header.type === 'P') this.warn('its reference is missing, and grey stands in for it');
      yield { kind: 'store', store: picture.store };
    }
    const damage = new PacketReader(reader, header, picture, this.vld).readPicture();
    if (damage !== undefined) this.warn(damage);
    sequence.prediction.run();
  }

  private warn(damage: string): void {
    this.host.warn(`picture ${this.pictures + 1}: ${damage}`);
  }
}
