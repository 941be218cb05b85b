/** H.264's front end: from NAL units to pictures, and from pictures to frames in display order. */
import type { Machine } from '../../../contexts/index.js';
import type { Codec, CodecHost, Show, Step } from '../common/codec.js';
import { DamageError, VideoError } from '../common/errors.js';
import { unitsOf } from '../common/start-codes.js';
import { Entry } from './entry.js';
import { faultOf } from './headers/golomb.js';
import { NAL, type NalUnit, nalUnit, recoveryFrames } from './headers/nal-unit.js';
import { ParameterSets } from './headers/parameter-sets.js';
import { dropsAll, isSamePicture, readSliceHeader, type SliceHeader } from './headers/slice-header.js';
import { PictureDecoder } from './picture-decoder.js';
import { isSameLayout, layoutOf, visiblePlanes } from './pictures/layout.js';
import { PictureBuffer } from './pictures/picture-buffer.js';
import type { Reference } from './pictures/references.js';
import { Reconstructor } from './reconstruction/back-end.js';

export const h264: Codec = {
  surveys: true,
  async *frontEnd(chunks, host) {
    const stream = new Stream(host);
    try {
      for await (const { bytes, position } of unitsOf(chunks, (third) => third === 1)) {
        const unit = nalUnit(bytes);
        if (unit) yield* stream.read(unit, position);
      }
    } catch (error) {
      if (error instanceof VideoError) yield* stream.end();
      throw error;
    }
    yield* stream.end();
  },
  backEnd: (machine) => new Reconstructor(machine),
};

/** The picture whose slices are being read. */
interface Current {
  readonly header: SliceHeader;
  readonly frame: Reference;
  /** A picture that only serves as a reference has none. */
  show?: Show;
}

const TYPE_RANKS = { I: 0, P: 1, B: 2 };

class Stream {
  private readonly sets = new ParameterSets();
  private readonly entry = new Entry();
  private machine?: Machine;
  private buffer?: PictureBuffer;
  /** There is none while only headers are wanted. */
  private decoder?: PictureDecoder;
  private current?: Current;
  private pictures = 0;
  private lostSlices?: { count: number; readonly cause: string };
  /** Why a slice was refused, if one has been since the last sound one. */
  private refused?: string;

  constructor(private readonly host: CodecHost) {}

  async *read(unit: NalUnit, position: number): AsyncGenerator<Step> {
    if (unit.type !== NAL.slice && unit.type !== NAL.idrSlice && unit.type !== NAL.partitionA) {
      const damage = faultOf(() => this.readOther(unit));
      if (damage && unit.type !== NAL.sei) this.host.warn(`a parameter set is damaged, and left out: ${damage}`);
      return;
    }
    const header = this.readHeader(unit);
    if (!header || header.isRedundant) return;
    if (!this.continues(header)) {
      yield* this.endPicture();
      const stamp = this.host.claimStamp(position);
      if (!this.entry.admits(header)) return this.loseSlice('no key frame has come yet');
      if (!this.host.headersOnly) this.machine ??= await this.host.open('h264');
      yield* this.beginPicture(header, stamp);
    }
    const current = this.current!;
    if (current.show && TYPE_RANKS[header.type] > TYPE_RANKS[current.show.type]) {
      current.show = { ...current.show, type: header.type };
    }
    if (this.decoder) yield* this.decoder.readSlice(header, unit.payload);
  }

  *end(): Generator<Step> {
    yield* this.endPicture();
    if (this.buffer) yield* this.buffer.flush();
    this.reportLostSlices();
  }

  private readOther({ type, payload }: NalUnit): void {
    if (type === NAL.sequenceParameters) this.sets.addSequence(payload);
    if (type === NAL.pictureParameters) this.sets.addPicture(payload);
    if (type === NAL.sei && !this.entry.hasEntered) this.entry.recoveryFrames ??= recoveryFrames(payload);
  }

  /** One slice with a refused tool among sound ones is taken as damage. A second one in a row is refused. */
  private readHeader(unit: NalUnit): SliceHeader | undefined {
    try {
      const header = readSliceHeader(unit, this.sets);
      layoutOf(header.parameters.sequence);
      this.refused = undefined;
      return header;
    } catch (error) {
      if (!(error instanceof VideoError)) throw error;
      if (!(error instanceof DamageError)) {
        if (this.pictures === 0 || this.refused === error.message) throw error;
        this.refused = error.message;
      }
      this.loseSlice(error.message);
      return undefined;
    }
  }

  private continues(header: SliceHeader): boolean {
    const first = this.current?.header;
    if (!first || !isSamePicture(first.identity, header.identity)) return false;
    const startsAgain = header.firstMacroblock === 0 && first.firstMacroblock === 0;
    return !startsAgain && isSameLayout(this.buffer!.layout, layoutOf(header.parameters.sequence));
  }

  private *beginPicture(header: SliceHeader, stamp: Show['stamp']): Generator<Step> {
    const { sequence } = header.parameters;
    const layout = layoutOf(sequence);
    this.reportLostSlices();
    if (!this.buffer || !isSameLayout(this.buffer.layout, layout)) {
      if (this.buffer) yield* this.buffer.flush();
      this.buffer = new PictureBuffer(layout);
      this.decoder = this.machine && new PictureDecoder(this.machine, layout, this.buffer.references);
    }
    const gap = sequence.allowsGaps ? 0 : this.buffer.gapBefore(header);
    if (gap > 0) this.host.warn(`frame_num skips ${gap} before picture ${this.pictures + 1}, so pictures may be lost`);
    const frame = yield* this.buffer.begin(header);
    const places = visiblePlanes(layout, frame.slot, sequence);
    const macroblockCycles = this.host.cycleMap(layout.columns * layout.rows);
    const show: Show = { kind: 'show', places, type: header.type, format: sequence.format, stamp, macroblockCycles };
    this.current = { header, frame, show: this.entry.shows(header, frame.order) ? show : undefined };
    this.decoder?.begin(frame, macroblockCycles);
    this.pictures++;
  }

  private *endPicture(): Generator<Step> {
    const { current, buffer, decoder } = this;
    if (!current || !buffer) return;
    this.current = undefined;
    if (decoder) {
      yield* decoder.finish();
      const macroblocks = buffer.layout.columns * buffer.layout.rows;
      const concealed = current.show ? decoder.concealed : 0;
      if (current.show && decoder.damage) {
        this.host.warn(
          `picture ${this.pictures} is damaged (${decoder.damage}); ${concealed} of ${macroblocks} macroblocks are concealed`,
        );
      }
      yield { kind: 'picture', macroblocks, concealed };
    }
    if (dropsAll(current.header)) this.entry.restart();
    yield* buffer.end(current.frame, current.header, current.show);
  }

  private loseSlice(cause: string): void {
    this.entry.recoveryFrames = undefined;
    (this.lostSlices ??= { count: 0, cause }).count++;
  }

  private reportLostSlices(): void {
    if (!this.lostSlices) return;
    const { count, cause } = this.lostSlices;
    this.host.warn(`${count === 1 ? 'a slice is' : `${count} slices are`} left out: ${cause}`);
    this.lostSlices = undefined;
  }
}
