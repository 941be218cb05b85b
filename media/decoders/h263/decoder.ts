/** The H.263 baseline decoder's host program. */
import type { Machine } from '../../../contexts/index.js';
import { BitReader } from '../common/bit-reader.js';
import type { CodecHost, PictureType, Step, VideoFormat } from '../common/codec.js';
import { DamageError, UnsupportedError } from '../common/errors.js';
import { splitAtStartCodes } from '../common/start-codes.js';
import { GobReader, type VldContext, vldContext } from './gob-reader.js';
import { type H263Header, isPictureStart, readPictureHeader } from './picture-header.js';
import { Reconstruction } from './reconstruction.js';

/** What all five source formats share. */
const FORMAT = {
  nominalRate: { numerator: 30000, denominator: 1001 },
  pixelAspect: { numerator: 12, denominator: 11 },
  fieldOrder: 'progressive',
  chromaSiting: 'center',
} as const;

export async function* decodeH263(chunks: AsyncIterable<Uint8Array>, host: CodecHost): AsyncGenerator<Step> {
  const decoder = new H263Decoder(await host.open('h263'), host);
  for await (const unit of splitAtStartCodes(chunks, isPictureStart)) yield* decoder.decode(unit);
  decoder.finish();
}

/** Decodes one picture after another, on a machine that has the context `h263_vld`. */
export class H263Decoder {
  private readonly vld: VldContext;
  private frames?: Reconstruction;
  private pictures = 0;
  /** One flipped bit can ask for an annex. So a refusal waits for the next picture, and is dropped if that is sound. */
  private refusal?: UnsupportedError;

  constructor(
    machine: Machine,
    private readonly host: CodecHost,
  ) {
    this.vld = vldContext(machine);
  }

  /** `unit` runs from one picture start code up to the next. */
  *decode(unit: Uint8Array): Generator<Step> {
    const reader = new BitReader(unit);
    const header = this.readHeader(reader);
    if (this.refusal !== undefined) {
      if (header instanceof UnsupportedError) throw this.refusal;
      yield* this.conceal(`a header that asks for ${this.refusal.tool} is taken as damaged`);
      this.refusal = undefined;
    }
    if (header instanceof UnsupportedError) this.refusal = header;
    else if (header instanceof DamageError) yield* this.conceal(header.message);
    else yield* this.decodePicture(reader, header);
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

  private *decodePicture(reader: BitReader, header: H263Header): Generator<Step> {
    if (!this.frames?.hasSize(header.width, header.height)) {
      this.frames = new Reconstruction(header.width, header.height);
      if (header.type === 'P') this.warn('its reference is missing, and grey stands in for it');
      yield { kind: 'store', store: this.frames.picture.store };
    }
    const damage = new GobReader(reader, header, this.frames.picture, this.vld).readPicture();
    if (damage !== undefined) this.warn(damage);
    yield* this.show(this.frames, header.type);
  }

  private *conceal(damage: string): Generator<Step> {
    this.warn(damage);
    if (this.frames !== undefined) yield* this.show(this.frames, 'P');
  }

  private *show(frames: Reconstruction, type: PictureType): Generator<Step> {
    const { width, height } = frames.picture.store;
    const format: VideoFormat = { width, height, ...FORMAT };
    yield* frames.build();
    yield { kind: 'show', frame: frames.latest, type, format };
    this.pictures++;
  }

  private warn(damage: string): void {
    this.host.warn(`picture ${this.pictures + 1}: ${damage}`);
  }
}
