/** The host's side of `vld.ara`: one launch for the blocks of a macroblock. */
import type { InputPort, KernelHandle, Machine, OutputPort, ParamPort, ResultPort } from '../../../contexts/index.js';
import type { BitReader } from '../common/bit-reader.js';
import { DamageError } from '../common/errors.js';
import type { PictureBuilder } from '../common/picture-builder.js';

/** A token is its place in the scan, then two bytes of level. */
const TOKEN_BYTES = 3;
const LAST_PLACE = 63;
/** The `intra` field of `coded_block` in `iq.ara`. */
const INTRA_BLOCK = 0x80;
/** The last luma block, whose DC predicts the next macroblock's. Cb and Cr follow it. */
const FIRST_KEPT_DC = 3;

export class BlockReader {
  private readonly vld: KernelHandle;
  private readonly bytes: InputPort;
  private readonly tokens: OutputPort;
  private readonly firstBit: ParamPort;
  private readonly lastBlock: ParamPort;
  private readonly intra: ParamPort;
  private readonly useTableOne: ParamPort;
  private readonly endBit: ResultPort;
  private readonly damaged: ResultPort;
  /** For Y, Cb and Cr. The host holds them between macroblocks. */
  private readonly dcPredictors = new DataView(new ArrayBuffer(6));
  /** Where each block of the last launch begins among the tokens, and where the last one ends. */
  private readonly bounds = new Int32Array(7);
  private count = 0;

  constructor(readonly machine: Machine) {
    const vld = (this.vld = machine.kernel('vld'));
    this.bytes = vld.input('bytes');
    this.tokens = vld.output('tokens');
    this.firstBit = vld.param('first_bit');
    this.lastBlock = vld.param('last_block');
    this.intra = vld.param('macroblock_intra');
    this.useTableOne = vld.param('use_table_one');
    this.endBit = vld.result('end_bit');
    this.damaged = vld.result('damaged');
    vld.input('dc_predictors').bind(new Uint8Array(this.dcPredictors.buffer));
  }

  resetDcPredictors(intraDcPrecision: number): void {
    for (let k = 0; k < 3; k++) this.dcPredictors.setInt16(2 * k, 128 << intraDcPrecision, true);
  }

  /** Moves the reader past `count` blocks, and returns the cycles that took. */
  read(reader: BitReader, count: number, intra: boolean, intraVlcFormat: boolean): number {
    this.bytes.bind(reader.bytes, Math.min(reader.position >> 3, reader.bytes.length));
    this.firstBit.set(reader.position & 7);
    this.lastBlock.set(count - 1);
    this.intra.set(intra ? 1 : 0);
    this.useTableOne.set(intra && intraVlcFormat ? 1 : 0);
    const cycles = this.vld.run();
    if (this.damaged.get() !== 0) throw new DamageError('invalid coefficient code, or too many coefficients');
    reader.position = (reader.position & ~7) + this.endBit.get();
    this.findBlocks();
    if (intra) this.keepDcPredictors();
    return cycles;
  }

  /** Queues the blocks that were last read. */
  queue(builder: PictureBuilder, quantiserScale: number, intra: boolean): void {
    const {
      bounds,
      tokens: { bytes },
    } = this;
    const record = quantiserScale | (intra ? INTRA_BLOCK : 0);
    for (let block = 0; block < this.count; block++) {
      builder.addBlock(record, 1, bytes, bounds[block], bounds[block + 1]);
    }
  }

  private findBlocks(): void {
    const { bytes, byteLength } = this.tokens;
    this.count = 0;
    for (let at = 0; at < byteLength; at += TOKEN_BYTES) {
      if (bytes[at] === LAST_PLACE) this.bounds[++this.count] = at + TOKEN_BYTES;
    }
  }

  private keepDcPredictors(): void {
    const { bytes } = this.tokens;
    for (let k = 0; k < 3; k++) {
      const level = this.bounds[FIRST_KEPT_DC + k] + 1;
      this.dcPredictors.setUint16(2 * k, bytes[level] | (bytes[level + 1] << 8), true);
    }
  }
}
