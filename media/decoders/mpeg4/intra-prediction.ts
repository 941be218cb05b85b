/**
 * The host's side of `predict.ara`. It keeps the first row and column that each intra block leaves, chooses which
 * neighbour predicts a block, and replaces the block's tokens with the predicted ones.
 */
import type { InputPort, KernelHandle, OutputPort, ParamPort } from '../../../contexts/index.js';
import {
  type CodedMacroblock,
  type CodedPicture,
  HORIZONTAL,
  LUMA_BLOCKS,
  VERTICAL,
  ZIGZAG,
} from '../h263/coded-picture.js';
import { BLOCKS, patternBit } from '../common/macroblock.js';

/** The `predictor` of `predict.ara`. A block's record has eight for its first row, then eight for its first column. */
const PREDICTOR_BYTES = 3;
const PREDICTOR_BITS = 18;
const LINE_BYTES = 8 * PREDICTOR_BYTES;
const RECORD_BYTES = 2 * LINE_BYTES;

/** The first record stands for a neighbour that is missing or not intra: its DC is mid-grey, and all else 0. */
const ABSENT = 0;
const ABSENT_DC = 1024;

/** Table 7-1. */
export function dcScaler(quantiser: number, luma: boolean): number {
  if (quantiser <= 4) return 8;
  if (!luma) return quantiser <= 24 ? (quantiser + 13) >> 1 : quantiser - 6;
  return quantiser <= 8 ? 2 * quantiser : quantiser <= 24 ? quantiser + 8 : 2 * quantiser - 16;
}

export class IntraPrediction {
  private readonly records: Uint8Array;
  private readonly ports: {
    residuals: InputPort;
    neighbour: InputPort;
    scan: ParamPort;
    quantiser: ParamPort;
    dcScaler: ParamPort;
    tokens: OutputPort;
    row: OutputPort;
    column: OutputPort;
  };

  constructor(
    private readonly kernel: KernelHandle,
    private readonly picture: CodedPicture,
  ) {
    this.ports = {
      residuals: kernel.input('residuals'),
      neighbour: kernel.input('neighbour'),
      scan: kernel.param('scan'),
      quantiser: kernel.param('quantiser'),
      dcScaler: kernel.param('dc_scaler'),
      tokens: kernel.output('tokens'),
      row: kernel.output('row'),
      column: kernel.output('column'),
    };
    this.records = new Uint8Array(recordOf(picture.macroblocks.length, 0));
    for (const line of [ABSENT, ABSENT + LINE_BYTES]) this.records.set([ABSENT_DC & 0xff, ABSENT_DC >> 8], line);
  }

  /** Predicts every intra block of the picture, in one stay of the context. */
  run(): void {
    for (const macroblock of this.picture.macroblocks) {
      if (!macroblock.sound || !macroblock.type.intra) continue;
      for (let index = 0; index < BLOCKS; index++) this.predict(macroblock, index);
    }
  }

  private predict(macroblock: CodedMacroblock, index: number): void {
    const { ports, records } = this;
    const { tokens, blocks } = this.picture;
    const left = this.neighbour(macroblock, index, -1, 0);
    const above = this.neighbour(macroblock, index, 0, -1);
    const corner = this.dc(this.neighbour(macroblock, index, -1, -1));
    const fromAbove = Math.abs(this.dc(left) - corner) < Math.abs(corner - this.dc(above));
    const line = fromAbove ? above : left + LINE_BYTES;

    const block = BLOCKS * macroblock.address + index;
    blocks.scans[block] = !macroblock.acPrediction ? ZIGZAG : fromAbove ? HORIZONTAL : VERTICAL;
    blocks.dcScalers[block] = dcScaler(macroblock.quantiser, index < LUMA_BLOCKS);
    ports.scan.set(blocks.scans[block]);
    ports.quantiser.set(macroblock.quantiser);
    ports.dcScaler.set(blocks.dcScalers[block]);
    if (macroblock.filled & patternBit(index))
      ports.residuals.bind(tokens.bytes, blocks.starts[block], blocks.ends[block]);
    else ports.residuals.bind(tokens.bytes, 0, 0);
    ports.neighbour.bind(records, line, line + LINE_BYTES);
    macroblock.cycles += this.kernel.run();

    macroblock.filled |= patternBit(index);
    blocks.starts[block] = tokens.length;
    tokens.append(ports.tokens.bytes, 0, ports.tokens.byteLength);
    blocks.ends[block] = tokens.length;
    this.keep(ports.row, recordOf(macroblock.address, index));
    this.keep(ports.column, recordOf(macroblock.address, index) + LINE_BYTES);
  }

  /** The record of the block that is `dx` and `dy` (each 0 or -1) blocks away in the same plane. */
  private neighbour(macroblock: CodedMacroblock, index: number, dx: number, dy: number): number {
    const luma = index < LUMA_BLOCKS;
    const x = luma ? (index & 1) + dx : dx;
    const y = luma ? (index >> 1) + dy : dy;
    const other = this.picture.neighbour(macroblock, x >> 1, y >> 1);
    if (other === undefined || !other.type.intra) return ABSENT;
    return recordOf(other.address, luma ? 2 * (y & 1) + (x & 1) : index);
  }

  private dc(record: number): number {
    const { records } = this;
    const unused = 32 - PREDICTOR_BITS;
    return ((records[record] | (records[record + 1] << 8) | (records[record + 2] << 16)) << unused) >> unused;
  }

  private keep({ bytes, byteLength }: OutputPort, line: number): void {
    for (let at = 0; at < LINE_BYTES; at++) this.records[line + at] = at < byteLength ? bytes[at] : 0;
  }
}

function recordOf(address: number, block: number): number {
  return (1 + BLOCKS * address + block) * RECORD_BYTES;
}
