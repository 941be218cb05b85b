/**
 * The host's side of `predict.ara`. It keeps the first row and column that each intra block leaves, chooses which
 * neighbour predicts a block, and gives the predicted tokens to the builder.
 */
import type { Machine, OutputPort } from '../../../contexts/index.js';
import { ByteQueue } from '../common/byte-queue.js';
import { IntList } from '../common/int-list.js';
import { BLOCKS, patternBit } from '../common/macroblock.js';
import type { PictureBuilder } from '../common/picture-builder.js';
import type { BlockReader } from '../h263/block-reader.js';
import { type CodedMacroblock, type CodedPicture, LUMA_BLOCKS } from '../h263/coded-picture.js';
import { IqBlocks } from '../h263/iq.bindings.js';
import type { IntraStage } from '../h263/reconstruction.js';
import { bindPredict, PredictNeighbour, PredictResiduals } from './predict.bindings.js';

/** The `scan_order` of `iq.ara`. */
const [ZIGZAG, HORIZONTAL, VERTICAL] = [0, 1, 2];

/** A block has two lines of up to eight predictors: its first row, then its first column. */
const LINE_BYTES = 8 * PredictNeighbour.bytes;
const COLUMN = 1;

/** The first two lines stand for a neighbour that is missing or not intra: its DC is mid-grey, and all else 0. */
const ABSENT = 0;
const ABSENT_DC = 1024;

/** What prediction may add to a block: a line of tokens, and one that closes it. */
const ADDED_BYTES = 9 * PredictResiduals.bytes;

/** Table 7-1. */
export function dcScaler(quantiser: number, luma: boolean): number {
  if (quantiser <= 4) return 8;
  if (!luma) return quantiser <= 24 ? (quantiser + 13) >> 1 : quantiser - 6;
  return quantiser <= 8 ? 2 * quantiser : quantiser <= 24 ? quantiser + 8 : 2 * quantiser - 16;
}

export class IntraPrediction implements IntraStage {
  private readonly predict: ReturnType<typeof bindPredict>;
  private readonly lines: Uint8Array;
  /** In bytes. The rest of a line is 0, as a stream is past its end. */
  private readonly lineLengths: Uint8Array;
  /** The macroblocks that wait, their tokens, and where those of each block end. */
  private readonly waiting: CodedMacroblock[] = [];
  private readonly residuals = new ByteQueue();
  private readonly ends = new IntList();
  private readonly dcToken = PredictResiduals.blank();
  private readonly record = { ...IqBlocks.blank(), intra: 1 };

  constructor(
    machine: Machine,
    private readonly picture: CodedPicture,
    private readonly builder: PictureBuilder,
  ) {
    this.predict = bindPredict(machine);
    builder.macroblockTokenBytes *= 2;
    this.lineLengths = new Uint8Array(rowOf(picture.macroblocks.length, 0));
    this.lines = new Uint8Array(this.lineLengths.length * LINE_BYTES);
    for (const line of [ABSENT, ABSENT + COLUMN]) {
      PredictNeighbour.pack(this.lines, line * LINE_BYTES, ABSENT_DC);
      this.lineLengths[line] = PredictNeighbour.bytes;
    }
  }

  add(macroblock: CodedMacroblock, blocks: BlockReader): void {
    const { residuals, dcToken } = this;
    const before = residuals.length;
    for (let block = 0, coded = 0, from = 0; block < BLOCKS; block++) {
      if (macroblock.earlierDc) {
        const at = residuals.extend(PredictResiduals.bytes);
        dcToken.level = this.picture.blocks.dcLevels[BLOCKS * macroblock.address + block];
        PredictResiduals.pack(residuals.bytes, at, dcToken);
      }
      if (blocks.pattern & patternBit(block)) residuals.append(blocks.tokens, from, (from += blocks.bytesOf(coded++)));
      this.ends.push(residuals.length);
    }
    this.waiting.push(macroblock);
    this.builder.otherTokenBytes += 2 * (residuals.length - before) + BLOCKS * ADDED_BYTES;
  }

  /** Predicts every block that waits, in one stay of the context. */
  flush(): void {
    const [residuals, ends] = [this.residuals.take(), this.ends.take()];
    const macroblocks = this.waiting.splice(0);
    for (let at = 0; at < ends.length; at++) {
      this.predict.inputs.residuals.bind(residuals, at > 0 ? ends[at - 1] : 0, ends[at]);
      this.predictBlock(macroblocks[Math.floor(at / BLOCKS)], at % BLOCKS);
    }
    this.builder.otherTokenBytes = residuals.length;
  }

  private predictBlock(macroblock: CodedMacroblock, index: number): void {
    const { builder, record } = this;
    const { kernel, params, inputs, outputs } = this.predict;
    const left = this.neighbour(macroblock, index, -1, 0);
    const above = this.neighbour(macroblock, index, 0, -1);
    const corner = this.dc(this.neighbour(macroblock, index, -1, -1));
    const fromAbove = Math.abs(this.dc(left) - corner) < Math.abs(corner - this.dc(above));
    const line = fromAbove ? above : left + COLUMN;

    params.scan.set((record.scan = !macroblock.acPrediction ? ZIGZAG : fromAbove ? HORIZONTAL : VERTICAL));
    params.quantiser.set((record.quantiser = macroblock.quantiser));
    params.dc_scaler.set((record.dc_scaler = dcScaler(macroblock.quantiser, index < LUMA_BLOCKS)));
    inputs.neighbour.bind(this.lines, line * LINE_BYTES, line * LINE_BYTES + this.lineLengths[line]);
    builder.addCycles(macroblock.address, kernel.run());

    const at = builder.blocks.extend(IqBlocks.bytes);
    IqBlocks.pack(builder.blocks.bytes, at, record);
    builder.tokens.append(outputs.tokens.bytes, 0, outputs.tokens.byteLength);
    builder.addBlock(macroblock.address, index, outputs.tokens.byteLength, true);
    this.keep(outputs.row, rowOf(macroblock.address, index));
    this.keep(outputs.column, rowOf(macroblock.address, index) + COLUMN);
  }

  /** The first row of the block that is `dx` and `dy` (each 0 or -1) blocks away in the same plane. */
  private neighbour(macroblock: CodedMacroblock, index: number, dx: number, dy: number): number {
    const luma = index < LUMA_BLOCKS;
    const x = luma ? (index & 1) + dx : dx;
    const y = luma ? (index >> 1) + dy : dy;
    const other = this.picture.neighbour(macroblock, x >> 1, y >> 1);
    if (other === undefined || !other.type.intra) return ABSENT;
    return rowOf(other.address, luma ? 2 * (y & 1) + (x & 1) : index);
  }

  private dc(line: number): number {
    return PredictNeighbour.unpack(this.lines, line * LINE_BYTES);
  }

  /** Fetches an output as it lies. */
  private keep({ bytes, byteLength }: OutputPort, line: number): void {
    for (let at = 0; at < byteLength; at++) this.lines[line * LINE_BYTES + at] = bytes[at];
    this.lineLengths[line] = byteLength;
  }
}

function rowOf(address: number, block: number): number {
  return 2 * (1 + BLOCKS * address + block);
}
