/** Writes a clip as an MPEG-4 elementary stream. */
import { BitWriter } from '../../../support/bit-writer.js';
import { clamp } from '../../../support/dct.js';
import type { Clip, Macroblock, Picture } from '../h263/clip.js';
import { INTER_EVENTS, INTRA_EVENTS, rowsOf, writeEvents } from '../h263/events.js';
import { writeCbpy, writeDifferences, writeDquant, writeType } from '../h263/writer.js';

/** The fields of a version 2 layer header that a test may change, with those of a plain Simple profile stream. */
const LAYER = {
  objectType: '0000 0001',
  aspect: '0001',
  control: '0',
  shape: '00',
  fixedRate: '0',
  interlaced: '0',
  obmcDisable: '1',
  sprite: '00',
  not8Bit: '0',
  quantType: '0',
  quarterSample: '0',
  complexityDisable: '1',
  partitioning: '0',
  newpred: '0',
  reducedResolution: '0',
  scalability: '0',
};

export type LayerFields = Partial<typeof LAYER>;
export const PARTITIONED: LayerFields = { partitioning: '10' };

/** Pictures are 2 of these 30 ticks apart. */
const TIME_RESOLUTION = 30;
const TIME_BITS = 5;
const DC_SIZES = ['luminance', 'chrominance'].map((plane) => rowsOf('mpeg4/intra-dc.ara', `dct_dc_size_${plane}`));

export function writeMpeg4(clip: Clip, fields: LayerFields = {}): Buffer {
  const partitioned = fields.partitioning?.startsWith('1') ?? false;
  const vops = clip.pictures.map((picture, index) => new VopWriter(picture, index, partitioned).write());
  return Buffer.concat([objectHeaders(), layerHeader(clip, fields), ...vops]);
}

/** The sequence, visual object and video object headers. */
export function objectHeaders(type = '0001'): Uint8Array {
  const out = new BitWriter().startCode(0xb0).bits(8, 1).startCode(0xb5).code(`0 ${type} 0`);
  return stuff(out).startCode(0).bytes();
}

export function layerHeader({ width, height }: Pick<Clip, 'width' | 'height'>, fields: LayerFields = {}): Uint8Array {
  const all = { ...LAYER, ...fields };
  const out = new BitWriter().startCode(0x20).code(`0 ${all.objectType} 1 0010 001`);
  out.code(`${all.aspect} ${all.control} ${all.shape} 1`).bits(16, TIME_RESOLUTION).code(`1 ${all.fixedRate}`);
  out.code('1').bits(13, width).code('1').bits(13, height).code('1');
  out.code([all.interlaced, all.obmcDisable, all.sprite, all.not8Bit, all.quantType, all.quarterSample].join(''));
  out.code(
    [all.complexityDisable, '0', all.partitioning, all.newpred, all.reducedResolution, all.scalability].join(''),
  );
  return stuff(out).bytes();
}

export function writeDc(out: BitWriter, differential: number, chroma: boolean): void {
  const size = 32 - Math.clz32(Math.abs(differential));
  out.code(DC_SIZES[Number(chroma)].find(({ values }) => values[0] === size)!.bits);
  out.bits(size, differential < 0 ? differential - 1 : differential).code(size > 8 ? '1' : '');
}

function stuff(out: BitWriter): BitWriter {
  out.code('0');
  return out.bits(-out.length & 7, -1);
}

/** A macroblock, and the position of its blocks' first events: 1 if they have DC values apart. */
type Placed = readonly [macroblock: Macroblock, first: number];

class VopWriter {
  private readonly out = new BitWriter();
  private readonly fcode: number;
  private readonly codingType: number;

  constructor(
    private readonly picture: Picture,
    private readonly index: number,
    private readonly partitioned: boolean,
  ) {
    this.fcode = picture.fcode ?? 1;
    this.codingType = picture.type === 'I' ? 0 : 1;
  }

  write(): Uint8Array {
    const { out, picture } = this;
    const { macroblocks } = picture;
    out.startCode(0xb6).bits(2, this.codingType);
    this.writeTime().flags(macroblocks.length > 0);
    if (macroblocks.length === 0) return stuff(out).bytes();
    out.bits(this.codingType, picture.rounding ?? 0).bits(3, picture.dcThreshold ?? 0);
    out.bits(5, picture.quantiser).bits(3 * this.codingType, this.fcode);
    const starts = [...macroblocks.keys()].filter((address) => address === 0 || macroblocks[address].resync);
    starts.forEach((start, packet) => {
      if (start > 0) this.writePacketHeader(start);
      const placed = this.place(macroblocks.slice(start, starts[packet + 1]));
      if (!this.partitioned) placed.forEach((one) => this.writeCombined(one));
      else this.writePartitions(placed);
      stuff(out);
    });
    return out.bytes();
  }

  private writeTime(): BitWriter {
    const ticks = (2 * this.index) % TIME_RESOLUTION;
    return this.out
      .code(ticks === 0 && this.index > 0 ? '10 1' : '0 1')
      .bits(TIME_BITS, ticks)
      .code('1');
  }

  private writePacketHeader(start: number): void {
    const { out, picture } = this;
    const { quantiser, extension } = picture.macroblocks[start].resync!;
    out.bits(16 + this.fcode, 1).bits(Math.ceil(Math.log2(picture.macroblocks.length)), start);
    out.bits(5, quantiser).flags(extension);
    if (!extension) return;
    this.writeTime().bits(2, this.codingType);
    out.bits(3, picture.dcThreshold ?? 0).bits(3 * this.codingType, this.fcode);
  }

  private place(macroblocks: readonly Macroblock[]): Placed[] {
    const threshold = this.picture.dcThreshold ?? 0;
    let quantiser = macroblocks[0].resync?.quantiser ?? this.picture.quantiser;
    let running: number | undefined;
    return macroblocks.map((macroblock) => {
      if (macroblock.type === 'skipped') return [macroblock, 0];
      quantiser = clamp(quantiser + (macroblock.dquant ?? 0), 1, 31);
      const apart = threshold === 0 || (threshold < 7 && (running ?? quantiser) < 11 + 2 * threshold);
      running = quantiser;
      return [macroblock, macroblock.type === 'intra' && apart ? 1 : 0];
    });
  }

  private writeCombined([macroblock, first]: Placed): void {
    writeType(this.out, this.picture, macroblock, first);
    if (macroblock.type === 'skipped') return;
    this.writePattern([macroblock, first]);
    writeDquant(this.out, macroblock);
    writeDifferences(this.out, macroblock, this.fcode);
    macroblock.blocks.forEach((levels, block) => {
      if (first === 1) writeDc(this.out, levels[0], block >= 4);
      this.writeTexture([macroblock, first], levels);
    });
  }

  private writePartitions(placed: readonly Placed[]): void {
    const intra = this.picture.type === 'I';
    for (const [macroblock, first] of placed) {
      writeType(this.out, this.picture, macroblock, first);
      if (intra) this.writeDcValues([macroblock, first]);
      else writeDifferences(this.out, macroblock, this.fcode);
    }
    this.out.code(intra ? '110 1011 0000 0000 0001' : '1 1111 0000 0000 0001');
    for (const one of placed.filter(([{ type }]) => type !== 'skipped')) {
      this.writePattern(one);
      if (!intra) this.writeDcValues(one);
    }
    for (const one of placed) for (const levels of one[0].blocks) this.writeTexture(one, levels);
  }

  private writePattern([macroblock, first]: Placed): void {
    if (macroblock.type === 'intra') this.out.flags(macroblock.acPrediction);
    writeCbpy(this.out, macroblock, first);
  }

  private writeDcValues([macroblock, first]: Placed): void {
    writeDquant(this.out, macroblock);
    if (first === 1) macroblock.blocks.forEach(([differential], block) => writeDc(this.out, differential, block >= 4));
  }

  private writeTexture([{ type, mode }, first]: Placed, levels: readonly number[]): void {
    writeEvents(this.out, 'mpeg4', type === 'intra' ? INTRA_EVENTS : INTER_EVENTS, levels, first, mode);
  }
}
