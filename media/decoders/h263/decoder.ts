/** The H.263 baseline decoder's host program. */
import type { Machine } from '../../../contexts/index.js';
import { valueOf } from '../../containers/track.js';
import { BlockBackEnd } from '../common/back-end.js';
import { BitReader } from '../common/bit-reader.js';
import type { Codec, CodecHost, PictureType, Step, Timing, VideoFormat } from '../common/codec.js';
import { DamageError, UnsupportedError } from '../common/errors.js';
import { type Unit, unitsOf } from '../common/start-codes.js';
import { BlockReader } from './block-reader.js';
import { GobReader } from './gob-reader.js';
import { bindIq } from './iq.bindings.js';
import { type H263Header, isPictureStart, readPictureHeader } from './picture-header.js';
import { Reconstruction } from './reconstruction.js';
import { bindH263Vld } from './vld.bindings.js';

/** What all five source formats share. */
const FORMAT = {
  nominalRate: { numerator: 30000, denominator: 1001 },
  pixelAspect: { numerator: 12, denominator: 11 },
  fieldOrder: 'progressive',
  chromaSiting: 'center',
} as const;

const TEMPORAL_REFERENCES = 256;

export const h263: Codec = {
  surveys: true,
  frontEnd,
  backEnd: (machine) => new BlockBackEnd(machine, bindIq(machine)),
};

async function* frontEnd(chunks: AsyncIterable<Uint8Array>, host: CodecHost): AsyncGenerator<Step> {
  const decoder = new H263Decoder(await host.open('h263'), host);
  for await (const unit of unitsOf(chunks, isPictureStart)) yield* decoder.decode(unit);
  decoder.finish();
}

/** Decodes one picture after another, on a machine that has the context `h263_vld`. */
export class H263Decoder {
  private readonly vld: BlockReader;
  private frames?: Reconstruction;
  private pictures = 0;
  /** One flipped bit can ask for an annex. So a refusal waits for the next picture, and is dropped if that is sound. */
  private refusal?: UnsupportedError;
  /** The last sound header's temporal reference, its step from the one before, and the sum of those steps. */
  private clock?: { readonly reference: number; readonly step: number; readonly ticks: number };

  constructor(
    private readonly machine: Machine,
    private readonly host: CodecHost,
  ) {
    this.vld = new BlockReader(machine, bindH263Vld(machine));
  }

  /** `unit` runs from one picture start code up to the next. */
  *decode({ bytes, position }: Unit): Generator<Step> {
    const reader = new BitReader(bytes);
    const stamp = this.host.claimStamp(position);
    const header = this.readHeader(reader);
    if (this.refusal !== undefined) {
      if (header instanceof UnsupportedError) throw this.refusal;
      yield* this.conceal(`a header that asks for ${this.refusal.tool} is taken as damaged`);
      this.refusal = undefined;
    }
    if (header instanceof UnsupportedError) this.refusal = header;
    else if (header instanceof DamageError) yield* this.conceal(header.message, { stamp });
    else yield* this.decodePicture(reader, header, { stamp, time: this.timeOf(header) });
  }

  /** Call this after the last picture. */
  finish(): void {
    if (this.refusal !== undefined) throw this.refusal;
  }

  private readHeader(reader: BitReader): H263Header | DamageError | UnsupportedError {
    try {
      const header = readPictureHeader(reader);
      const resized = this.frames?.hasSize(header.width, header.height) === false;
      return resized && header.type === 'P' ? new DamageError('the size changes in a P picture') : header;
    } catch (error) {
      if (error instanceof DamageError || error instanceof UnsupportedError) return error;
      throw error;
    }
  }

  /** Some encoders leave the temporal reference at 0. Where two streams are joined, it returns there. */
  private timeOf({ temporalReference: reference, type }: H263Header): number {
    const { clock = { reference, step: 1, ticks: 0 } } = this;
    const ahead = (reference - clock.reference + TEMPORAL_REFERENCES) % TEMPORAL_REFERENCES;
    const restarts = ahead === 0 || (type === 'I' && reference === 0 && ahead > 2 * clock.step);
    const step = restarts ? clock.step : ahead;
    this.clock = { reference, step, ticks: clock.ticks + step };
    return this.clock.ticks / valueOf(FORMAT.nominalRate);
  }

  private *decodePicture(reader: BitReader, header: H263Header, timing: Timing): Generator<Step> {
    if (!this.frames?.hasSize(header.width, header.height)) {
      this.frames = new Reconstruction(header.width, header.height, this.machine, this.host);
      if (header.type === 'P') this.warn('its reference is missing, and grey stands in for it');
    }
    this.frames.begin();
    if (!this.host.headersOnly) {
      const damage = yield* new GobReader(reader, header, this.frames, this.vld).readPicture();
      if (damage !== undefined) this.warn(damage);
    }
    yield* this.show(this.frames, header.type, timing);
  }

  private *conceal(damage: string, timing: Timing = {}): Generator<Step> {
    this.warn(damage);
    if (this.frames === undefined) return;
    this.frames.begin();
    yield* this.show(this.frames, 'P', timing);
  }

  private *show(frames: Reconstruction, type: PictureType, timing: Timing): Generator<Step> {
    const { width, height } = frames.picture.store;
    const format: VideoFormat = { width, height, ...FORMAT };
    if (!this.host.headersOnly) yield* frames.finish();
    yield { ...frames.latest, type, format, ...timing };
    this.pictures++;
  }

  private warn(damage: string): void {
    this.host.warn(`picture ${this.pictures + 1}: ${damage}`);
  }
}
