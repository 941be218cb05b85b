/** The MPEG-4 Simple profile decoder's host program. */
import type { Machine } from '../../contexts/index.js';
import { H263Decoder } from '../h263/decoder.js';
import { isPictureStart } from '../h263/picture-header.js';
import { Reconstruction } from '../h263/reconstruction.js';
import { BitReader } from '../video/bit-reader.js';
import type { CodecHost, PictureType, Step } from '../video/codec.js';
import { DamageError } from '../video/errors.js';
import { splitAtStartCodes, type StartCodeTest } from '../video/start-codes.js';
import { IntraPrediction } from './intra-prediction.js';
import { checkVisualObject, type Layer, readLayer } from './layer-header.js';
import { PacketReader, type VldContexts, vldContexts } from './packet-reader.js';
import { VopClock } from './vop-clock.js';
import { readTimeCode, readVopHeader, type VopHeader } from './vop-header.js';

/** The last byte of each start code that matters here (Table 6-3). */
const LAST_VIDEO_OBJECT = 0x1f;
const LAST_LAYER = 0x2f;
const GROUP_OF_VOP = 0xb3;
const VISUAL_OBJECT = 0xb5;
const VOP = 0xb6;
const START_CODE_BITS = 32;

export async function* decodeMpeg4(chunks: AsyncIterable<Uint8Array>, host: CodecHost): AsyncGenerator<Step> {
  const machine = await host.open('mpeg4');
  const decoder = new Mpeg4Decoder(machine, host);
  const shortHeader = new H263Decoder(machine, host);
  for await (const unit of splitAtStartCodes(chunks, startCodes())) {
    yield* isPictureStart(unit[2]) ? shortHeader.decode(unit) : decoder.decode(unit);
  }
  shortHeader.finish();
  yield* decoder.showHeld();
}

/** A resync marker can look like the short header's start code, which therefore counts only until a layer or VOP is seen. */
function startCodes(): StartCodeTest {
  let headers: 'none' | 'short' | 'long' = 'none';
  return (third, fourth) => {
    if (third !== 1) return headers === 'short' && isPictureStart(third);
    if (fourth <= LAST_VIDEO_OBJECT && headers === 'none') headers = 'short';
    else if (isLayer(fourth) || fourth === VOP) headers = 'long';
    return true;
  };
}

function isLayer(code: number): boolean {
  return code > LAST_VIDEO_OBJECT && code <= LAST_LAYER;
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
  private readonly clock = new VopClock();
  private sequence?: Sequence;
  private pictures = 0;
  /** The latest picture is shown once the next VOP has given the rate, and has proved to be no B-VOP. */
  private held?: { readonly frame: number; readonly type: PictureType; readonly layer: Layer };

  constructor(
    private readonly machine: Machine,
    private readonly host: CodecHost,
  ) {
    this.vld = vldContexts(machine);
  }

  /** `unit` runs from one start code up to the next. */
  *decode(unit: Uint8Array): Generator<Step> {
    const reader = new BitReader(unit, START_CODE_BITS);
    const code = unit[3];
    if (code === VOP) yield* this.decodeVop(reader);
    else if (code === GROUP_OF_VOP) this.clock.startGroup(readTimeCode(reader));
    else if (code === VISUAL_OBJECT) this.readHeader("the visual object's", () => checkVisualObject(reader));
    else if (isLayer(code)) this.readHeader("the layer's", () => this.startLayer(readLayer(reader)));
  }

  *showHeld(): Generator<Step> {
    if (this.held === undefined) return;
    const { frame, type, layer } = this.held;
    const { width, height, frameRate, pixelAspect } = layer;
    const timing = { frameRate, nominalRate: this.clock.rate };
    this.held = undefined;
    yield {
      kind: 'show',
      frame,
      type,
      format: { width, height, pixelAspect, ...timing, fieldOrder: 'progressive', chromaSiting: 'left' },
    };
  }

  private startLayer(layer: Layer): void {
    if (this.sequence?.frames.hasSize(layer.width, layer.height)) {
      this.sequence.layer = layer;
    } else {
      const frames = new Reconstruction(layer.width, layer.height);
      const prediction = new IntraPrediction(this.machine.kernel('predict'), frames.picture);
      this.sequence = { layer, frames, prediction, started: false };
    }
  }

  /** As in FFmpeg, a VOP that is not coded gives no frame. One whose header is damaged repeats the frame before. */
  private *decodeVop(reader: BitReader): Generator<Step> {
    const { sequence } = this;
    if (sequence === undefined) {
      this.host.warn('VOPs that come before the first layer header are dropped');
      return;
    }
    const vop = this.readHeader("the VOP's", () => readVopHeader(reader, sequence.layer));
    if (vop !== undefined) this.clock.note(vop.time, sequence.layer.timeResolution);
    if (vop === undefined ? !sequence.started : vop.coded === undefined) return;
    yield* this.showHeld();
    if (vop?.coded !== undefined) yield* this.readPicture(reader, vop.coded, sequence);
    yield* sequence.frames.build({ params: { mc: { rounding_control: vop?.coded?.roundingType ?? 0 } } });
    this.held = { frame: sequence.frames.latest, type: vop?.coded?.type ?? 'P', layer: sequence.layer };
    this.pictures++;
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

  /** Warns, and gives nothing, if the header is damaged. */
  private readHeader<T>(owner: string, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof DamageError)) throw error;
      this.warn(`${error.message} in ${owner} header`);
      return undefined;
    }
  }

  private warn(damage: string): void {
    this.host.warn(`picture ${this.pictures + 1}: ${damage}`);
  }
}
