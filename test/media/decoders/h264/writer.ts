/** Writes H.264's NAL units and parameter sets, for streams that x264 cannot make. */
import { BitWriter } from '../../../support/bit-writer.js';

export class Unit extends BitWriter {
  constructor(type: number, isReference = true) {
    super();
    this.bits(3, isReference ? 3 : 0).bits(5, type);
  }

  ue(...values: number[]): this {
    for (const value of values) {
      const code = (value + 1).toString(2);
      this.code(code.padStart(2 * code.length - 1, '0'));
    }
    return this;
  }

  se(...values: number[]): this {
    return this.ue(...values.map((value) => (value > 0 ? 2 * value - 1 : -2 * value)));
  }

  /** With its start code, stop bit and emulation prevention. */
  finish(): Buffer {
    const bytes = [0, 0, 0, 1];
    for (const byte of this.code('1').bytes()) {
      if (byte <= 3 && bytes.at(-1) === 0 && bytes.at(-2) === 0) bytes.push(3);
      bytes.push(byte);
    }
    return Buffer.from(bytes);
  }
}

export const DEFAULTS = {
  columns: 4,
  rows: 3,
  chromaFormat: 1,
  depth: 8,
  lossless: false,
  frameNumBits: 5,
  orderType: 0,
  references: 3,
  allowsGaps: false,
  interlace: 'none' as 'none' | 'fields' | 'mbaff',
  inference: true,
  /** Left, right, top and bottom, in pairs of samples. */
  crop: [0, 0, 0, 0],
  sliceGroups: 1,
  weightedP: false,
  weightedB: 0,
  chromaOffsets: [0, 0],
};
export type Settings = typeof DEFAULTS;

export const ORDER_LSB_BITS = 5;
/** For pic_order_cnt_type 1. */
export const ORDER_CYCLE = [2, 5];
export const NON_REFERENCE_OFFSET = -1;

export function parameterSets(settings: Settings): Buffer {
  const { depth, interlace, references } = settings;
  const sequence = new Unit(7).bits(8, 100).bits(8, 0).bits(8, 51).ue(0, settings.chromaFormat);
  if (settings.chromaFormat === 3) sequence.flags(false);
  sequence.ue(depth - 8, depth - 8).flags(settings.lossless, false);
  sequence.ue(settings.frameNumBits - 4, settings.orderType);
  if (settings.orderType === 0) sequence.ue(ORDER_LSB_BITS - 4);
  if (settings.orderType === 1)
    sequence
      .flags(false)
      .se(NON_REFERENCE_OFFSET, 0)
      .ue(ORDER_CYCLE.length)
      .se(...ORDER_CYCLE);
  sequence
    .ue(references)
    .flags(settings.allowsGaps)
    .ue(settings.columns - 1, settings.rows - 1);
  sequence.code(interlace === 'none' ? '1' : interlace === 'fields' ? '00' : '01');
  sequence.flags(settings.inference, true).ue(...settings.crop);
  // The only usability information is that one frame may be reordered.
  sequence.code('1 0000 0000 1 1').ue(0, 0, 16, 16, 1, Math.min(references + 1, 16));

  const picture = new Unit(8)
    .ue(0, 0)
    .flags(false, false)
    .ue(settings.sliceGroups - 1);
  if (settings.sliceGroups > 1) picture.ue(1);
  picture.ue(0, 0).flags(settings.weightedP).bits(2, settings.weightedB);
  picture.se(0, 0, settings.chromaOffsets[0]).code('1 0 0 0 0').se(settings.chromaOffsets[1]);
  return Buffer.concat([sequence.finish(), picture.finish()]);
}

/** An I_PCM macroblock. `type` is its mb_type in this kind of slice. */
export function writePcm(unit: Unit, type: number, sampleAt: (index: number) => number): void {
  unit.ue(type);
  unit.bits(-unit.length & 7, 0);
  for (let index = 0; index < 384; index++) unit.bits(8, sampleAt(index));
}
