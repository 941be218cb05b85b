/** The host's side of `vld.ara`: one launch for the blocks of a macroblock. */
import type { Machine } from '../../../contexts/index.js';
import type { BitReader } from '../common/bit-reader.js';
import { DamageError } from '../common/errors.js';
import { BLOCKS, patternBit } from '../common/macroblock.js';
import type { PictureBuilder } from '../common/picture-builder.js';
import { IqBlocks } from './iq.bindings.js';
import { bindVld, VldDcPredictors, VldTokens } from './vld.bindings.js';

/** The last luma block, whose DC predicts the next macroblock's. Cb and Cr follow it. */
const FIRST_KEPT_DC = 3;

/** What a macroblock's header says about its blocks. */
export interface BlockModes {
  /** The coded ones, as `patternBit`s. */
  pattern: number;
  intra: boolean;
  /** Each luma block holds lines of one field. */
  fieldDct: boolean;
  quantiserScale: number;
}

export class BlockReader {
  private readonly vld: ReturnType<typeof bindVld>;
  /** For Y, Cb and Cr. The host holds them between macroblocks. */
  private readonly dcPredictors = new Uint8Array(3 * VldDcPredictors.bytes);
  private readonly record = IqBlocks.blank();

  constructor(machine: Machine) {
    this.vld = bindVld(machine);
    this.vld.inputs.dc_predictors.bind(this.dcPredictors);
  }

  resetDcPredictors(intraDcPrecision: number): void {
    for (let at = 0; at < this.dcPredictors.length;)
      at = VldDcPredictors.pack(this.dcPredictors, at, 128 << intraDcPrecision);
  }

  /** Moves the reader past the coded blocks, and returns the cycles that took. */
  read(reader: BitReader, { pattern, intra }: BlockModes, intraVlcFormat: boolean): number {
    const { kernel, inputs, params, results } = this.vld;
    const start = reader.position >> 3;
    inputs.bytes.bind(reader.bytes, Math.min(start + 1, reader.bytes.length));
    if (intra) inputs.dc_predictors.bind(this.dcPredictors);
    params.first_byte.set(start < reader.bytes.length ? reader.bytes[start] : 0);
    params.first_bit.set(reader.position & 7);
    params.last_block.set(countBlocks(pattern) - 1);
    params.macroblock_intra.set(intra ? 1 : 0);
    params.use_table_one.set(intra && intraVlcFormat ? 1 : 0);
    const cycles = kernel.run();
    if (results.damaged.get() !== 0) throw new DamageError('invalid coefficient code, or too many coefficients');
    reader.position = (reader.position & ~7) + results.end_bit.get();
    if (intra) this.keepDcPredictors();
    return cycles;
  }

  /** Adds the blocks that were last read. */
  queue(builder: PictureBuilder, address: number, { pattern, intra, fieldDct, quantiserScale }: BlockModes): void {
    const { record } = this;
    const { tokens } = this.vld.outputs;
    const lengths = this.vld.outputs.lengths.bytes;
    record.quantiser_scale = quantiserScale;
    record.intra = intra ? 1 : 0;
    builder.tokens.append(tokens.bytes, 0, tokens.byteLength);
    for (let block = 0, coded = 0; block < BLOCKS; block++) {
      if ((pattern & patternBit(block)) === 0) continue;
      const at = builder.blocks.extend(IqBlocks.bytes);
      IqBlocks.pack(builder.blocks.bytes, at, record);
      builder.addBlock(address, block, lengths[coded++] * VldTokens.bytes, intra, fieldDct);
    }
  }

  /** An intra block's first token is its DC. */
  private keepDcPredictors(): void {
    const [tokens, lengths] = [this.vld.outputs.tokens.bytes, this.vld.outputs.lengths.bytes];
    for (let block = 0, from = 0, to = 0; block < BLOCKS; from += lengths[block++] * VldTokens.bytes) {
      if (block >= FIRST_KEPT_DC) to = VldDcPredictors.pack(this.dcPredictors, to, VldTokens.get.level(tokens, from));
    }
  }
}

function countBlocks(pattern: number): number {
  let count = 0;
  for (let rest = pattern; rest !== 0; rest &= rest - 1) count++;
  return count;
}
