/** The host's side of a VLD context: says which parts the bits hold, and launches it. */
import type { Machine } from '../../../contexts/index.js';
import type { BitReader } from '../common/bit-reader.js';
import { DamageError } from '../common/errors.js';
import { BLOCKS, patternBit } from '../common/macroblock.js';
import { type CodedMacroblock, LUMA_BLOCKS } from './coded-picture.js';
import { type bindH263Vld, H263VldParts, H263VldTokens } from './vld.bindings.js';

/** More than a macroblock can fill: 64 escapes of 30 bits in each block. */
const MAX_BYTES = 1536;

/** The ports that the VLD contexts of H.263 and MPEG-4 all have. */
export type Vld = ReturnType<typeof bindH263Vld>;

export class BlockReader {
  /** The blocks that the last `read` has tokens for, as `patternBit`s. */
  pattern = 0;
  private readonly parts = new Uint8Array(2 * BLOCKS * H263VldParts.bytes);
  private readonly part = H263VldParts.blank();

  constructor(
    private readonly machine: Machine,
    private readonly vld: Vld,
  ) {}

  /** Those of the last `read`, block after block. */
  get tokens(): Uint8Array {
    return this.vld.outputs.tokens.bytes;
  }

  /** How many bytes of them the n-th block of `pattern` has. */
  bytesOf(n: number): number {
    return this.vld.outputs.lengths.bytes[n] * H263VldTokens.bytes;
  }

  /** Reads the DC values of all blocks if `dc` is set, and the events of those in `pattern`. */
  read(reader: BitReader, macroblock: CodedMacroblock, dc: boolean, pattern: number): this {
    this.pattern = dc ? (1 << BLOCKS) - 1 : pattern;
    if (this.pattern !== 0) macroblock.cycles += this.launch(reader, this.listParts(dc, pattern));
    return this;
  }

  /** Gives their size in bytes. */
  private listParts(dc: boolean, pattern: number): number {
    let end = 0;
    for (let block = 0; block < BLOCKS; block++) {
      const coded = (pattern & patternBit(block)) !== 0;
      if (dc) end = this.addPart(end, 1, block < LUMA_BLOCKS ? 0 : 1, coded ? 0 : 1);
      if (coded) end = this.addPart(end, 0, 0, 0);
    }
    H263VldParts.set.final(this.parts, end - H263VldParts.bytes, 1);
    return end;
  }

  private addPart(at: number, dc: number, chroma: number, last: number): number {
    const { part } = this;
    part.dc = dc;
    part.chroma = chroma;
    part.last = last;
    return H263VldParts.pack(this.parts, at, part);
  }

  private launch(reader: BitReader, partBytes: number): number {
    const { kernel, inputs, params, results } = this.vld;
    const start = reader.position >> 3;
    const { length } = reader.bytes;
    reader.expectInside();
    inputs.bytes.bind(reader.bytes, Math.min(start + 1, length), Math.min(start + MAX_BYTES, length));
    params.first_byte.set(start < length ? reader.bytes[start] : 0);
    params.first_bit.set(reader.position & 7);
    inputs.parts.bind(this.parts, 0, partBytes);
    reader.chargeFields(this.machine);
    const cycles = kernel.run();
    if (results.damaged.get() !== 0) throw new DamageError('invalid coefficients');
    reader.position = 8 * start + results.end_bit.get();
    return cycles;
  }
}
