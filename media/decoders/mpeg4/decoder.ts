/** The MPEG-4 Simple profile decoder's host program. */
import type { Machine } from '../../../contexts/index.js';
import { H263Decoder } from '../h263/decoder.js';
import { bindIq } from '../h263/iq.bindings.js';
import { Reconstruction } from '../h263/reconstruction.js';
import { BlockBackEnd } from '../common/back-end.js';
import type { BitReader } from '../common/bit-reader.js';
import type { Codec, CodecHost, Step, VideoFormat } from '../common/codec.js';
import { DamageError, UnsupportedError, VideoError } from '../common/errors.js';
import type { Unit } from '../common/start-codes.js';
import { IntraPrediction } from './intra-prediction.js';
import { checkVisualObject, type Layer, readLayer } from './layer-header.js';
import { PacketReader, type VldContexts, vldContexts } from './packet-reader.js';
import { bodyOf, kindOf, splitUnits, type UnitKind } from './units.js';
import { readTimeCode, readVopHeader, type Vop, type VopHeader } from './vop-header.js';

/** In a layer that rules out B-VOPs, two that are fewer pictures apart than this are real, and not damage. */
const B_VOP_DISTANCE = 8;

export const mpeg4: Codec = {
  surveys: true,
  frontEnd,
  backEnd: (machine) => new BlockBackEnd(machine, bindIq(machine)),
};

async function* frontEnd(chunks: AsyncIterable<Uint8Array>, host: CodecHost): AsyncGenerator<Step> {
  const decoder = new Mpeg4Decoder(await host.open('mpeg4'), host);
  for await (const unit of splitUnits(chunks)) yield* decoder.decode(unit);
  yield* decoder.finish();
}

/** A layer's header, and the memory that its size takes. */
interface Sequence {
  layer: Layer;
  readonly frames: Reconstruction;
}

class Mpeg4Decoder {
  private readonly vld: VldContexts;
  private readonly shortHeader: H263Decoder;
  private sequence?: Sequence;
  private pictures = 0;
  /** The whole seconds of the last VOP's time. */
  private seconds = 0;
  private lastBVop = -Infinity;
  private refusedLayer = false;
  /** Where the layer allows B-VOPs, a picture is not shown until the next VOP has proved to be none. */
  private readonly held: Step[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly host: CodecHost,
  ) {
    this.vld = vldContexts(machine);
    this.shortHeader = new H263Decoder(machine, host);
  }

  *decode(unit: Unit): Generator<Step> {
    const kind = kindOf(unit.bytes);
    const reader = bodyOf(unit.bytes);
    if (kind === 'vop') yield* this.decodeVop(reader, unit.position);
    if (kind === 'group') this.seconds = readTimeCode(reader);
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
      const frames = new Reconstruction(layer.width, layer.height, this.machine, this.host);
      frames.intraStage = new IntraPrediction(this.machine, frames.picture, frames.builder);
      this.sequence = { layer, frames };
    }
    this.refusedLayer = false;
  }

  /** As in FFmpeg, a VOP that is not coded gives no frame. One whose header is damaged repeats the frame before. */
  private *decodeVop(reader: BitReader, position: number): Generator<Step> {
    const stamp = this.host.claimStamp(position);
    if (this.refusedLayer) return;
    if (this.sequence === undefined) return this.host.warn('a VOP that comes before any layer header is left out');
    const { layer, frames } = this.sequence;
    const vop = this.readVop(reader, layer);
    const time = vop && (this.seconds += vop.time.seconds) + vop.time.ticks / layer.timeResolution;
    if (vop === undefined && !frames.hasPicture) return;
    yield* this.held.splice(0);
    if (vop && vop.coded === undefined) return yield { kind: 'hold', stamp, time };
    yield* this.readPicture(reader, vop?.coded, frames);
    this.held.push({ ...frames.latest, type: vop?.coded?.type ?? 'P', format: formatOf(layer), stamp, time });
    if (layer.lowDelay) yield* this.held.splice(0);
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

  private *readPicture(reader: BitReader, header: VopHeader | undefined, frames: Reconstruction): Generator<Step> {
    if (header?.type === 'P' && !frames.hasPicture) this.warn('its reference is missing, and grey stands in for it');
    frames.begin({ params: { mc: { rounding_control: header?.roundingType ?? 0 } } });
    if (this.host.headersOnly) return;
    const damage = header && (yield* new PacketReader(reader, header, frames, this.vld).readPicture());
    if (damage !== undefined) this.warn(damage);
    yield* frames.finish();
  }

  private warn(damage: string): void {
    this.host.warn(`picture ${this.pictures + 1}: ${damage}`);
  }
}

function formatOf({ width, height, frameRate, pixelAspect }: Layer): VideoFormat {
  return { width, height, frameRate, pixelAspect, fieldOrder: 'progressive', chromaSiting: 'left' };
}
