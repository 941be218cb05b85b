/** Slice data in Exp-Golomb codes, and the host's side of `h264-cavlc.ara`. */
import type { Machine, OutputPort } from '../../../../contexts/index.js';
import type { PictureType } from '../../common/codec.js';
import { DamageError } from '../../common/errors.js';
import type { GolombReader } from '../headers/golomb.js';
import { bindBuffers, bindCavlc, type CavlcPorts, CavlcTokens } from '../kernels/h264-cavlc.bindings.js';
import { CHROMA_DC_ROOT, CODE_TREES, COEFF_TOKEN_ROOTS, ZEROS_ROOTS } from './cavlc-trees.js';
import { type Cursor, UNAVAILABLE } from './cursor.js';
import { BLOCK_SIZES, CATEGORY, type Elements, FIRST_INTRA_TYPE, I_PCM, PREDICTED_MODE } from './elements.js';
import { readPcmSamples } from './elements.js';
import { vectorOf } from './picture.js';

/** Table 9-4. */
const INTRA_PATTERNS = [
  47, 31, 15, 0, 23, 27, 29, 30, 7, 11, 13, 14, 39, 43, 45, 46, 16, 3, 5, 10, 12, 19, 21, 26, 28, 35, 37, 42, 44, 1, 2,
  4, 8, 17, 18, 20, 24, 6, 9, 22, 25, 32, 33, 34, 36, 40, 38, 41,
];
const INTER_PATTERNS = [
  0, 16, 1, 2, 4, 8, 32, 3, 5, 10, 12, 15, 47, 7, 11, 13, 14, 6, 9, 31, 35, 37, 42, 44, 33, 34, 36, 40, 39, 43, 45, 46,
  17, 18, 20, 24, 19, 21, 26, 28, 23, 27, 29, 30, 22, 25, 38, 41,
];

const NO_RUN = -1;

export function openCavlc(machine: Machine): CavlcPorts {
  const buffers = bindBuffers(machine);
  buffers.code_trees.write(CODE_TREES);
  buffers.zeros_roots.write(ZEROS_ROOTS);
  return bindCavlc(machine);
}

export class CavlcElements implements Elements {
  readonly tokens: OutputPort;
  /** What is left of mb_skip_run. */
  private run = NO_RUN;

  constructor(
    private readonly reader: GolombReader,
    private readonly type: PictureType,
    private readonly cursor: Cursor,
    private readonly ports: CavlcPorts,
    private readonly machine: Machine,
  ) {
    this.tokens = ports.outputs.tokens;
  }

  isSkipped(): boolean {
    if (this.run === NO_RUN) this.run = this.reader.unsigned('mb_skip_run', this.cursor.picture.size);
    return this.run-- > 0;
  }

  endsSlice(): boolean {
    if (this.reader.position > this.reader.stopBit) throw new DamageError('the data ends early');
    return this.run <= 0 && !this.reader.hasMoreData;
  }

  macroblockType(): number {
    return this.reader.unsigned('mb_type', FIRST_INTRA_TYPE[this.type] + I_PCM);
  }

  subMacroblockType(): number {
    return this.reader.unsigned('sub_mb_type', this.type === 'B' ? 12 : 3);
  }

  transform8x8(): boolean {
    return this.reader.flag();
  }

  intraMode(): number {
    return this.reader.flag() ? PREDICTED_MODE : this.reader.read(3);
  }

  chromaMode(): number {
    return this.reader.unsigned('intra_chroma_pred_mode', 3);
  }

  referenceIndex(_list: number, _x: number, _y: number, count: number): number {
    return count === 2 ? 1 - this.reader.read(1) : this.reader.unsigned('ref_idx', count - 1);
  }

  vectorDifference(): number {
    return vectorOf(this.reader.signed('mvd'), this.reader.signed('mvd'));
  }

  codedBlockPattern(intra: boolean): number {
    return (intra ? INTRA_PATTERNS : INTER_PATTERNS)[this.reader.unsigned('coded_block_pattern', 47)];
  }

  qpDelta(): number {
    return this.reader.signed('mb_qp_delta', -26, 25);
  }

  pcmSamples(): Uint8Array {
    return readPcmSamples(this.reader);
  }

  residualBlock(category: number, plane: number, x: number, y: number): number {
    const { reader, ports } = this;
    const { params, results } = ports;
    const isChromaDc = category === CATEGORY.chromaDc;
    const root = isChromaDc ? CHROMA_DC_ROOT : COEFF_TOKEN_ROOTS[this.tokenTable(plane, x, y)];
    ports.inputs.bytes.bind(reader.bytes, Math.min(reader.position >> 3, reader.bytes.length));
    params.first_bit.set(reader.position & 7);
    params.coeff_token_page.set(root.page);
    params.coeff_token_root.set(root.node);
    params.chroma_dc.set(isChromaDc ? 1 : 0);
    params.max_num_coeff.set(BLOCK_SIZES[category]);
    reader.chargeFields(this.machine);
    ports.kernel.run();
    if (results.damaged.get() !== 0) throw new DamageError('invalid coefficient code, or too many coefficients');
    reader.position = (reader.position & ~7) + results.end_bit.get();
    return this.tokens.byteLength / CavlcTokens.bytes;
  }

  /** Which of the tables nC selects (9.2.1). */
  private tokenTable(plane: number, x: number, y: number): number {
    const { cursor } = this;
    const counts = cursor.picture.coefficientCounts[plane];
    const step = plane === 0 ? 1 : 2;
    const left = cursor.block(x - step, y);
    const above = cursor.block(x, y - step);
    const sum = (left === UNAVAILABLE ? 0 : counts[left]) + (above === UNAVAILABLE ? 0 : counts[above]);
    const nC = left === UNAVAILABLE || above === UNAVAILABLE ? sum : (sum + 1) >> 1;
    return nC < 2 ? 0 : nC < 4 ? 1 : nC < 8 ? 2 : 3;
  }
}
