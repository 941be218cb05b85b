import { BitReader } from '../../common/bit-reader.js';
import { DamageError } from '../../common/errors.js';

const LONGEST_PEEK = 24;

/** Reads the payload of a NAL unit, with its Exp-Golomb codes (9.1). */
export class GolombReader extends BitReader {
  /** Where the rbsp_stop_one_bit lies. */
  readonly stopBit: number;

  constructor(bytes: Uint8Array) {
    super(bytes);
    let last = bytes.length - 1;
    while (last >= 0 && bytes[last] === 0) last--;
    this.stopBit = last < 0 ? 0 : 8 * last + Math.clz32(bytes[last] & -bytes[last]) - 24;
  }

  get hasMoreData(): boolean {
    return this.position < this.stopBit;
  }

  /** Up to 32 bits. */
  readLong(count: number): number {
    return count <= LONGEST_PEEK ? this.read(count) : this.read(count - 16) * 0x10000 + this.take(16);
  }

  /** ue(v). Throws `DamageError` if it is above `most`. */
  unsigned(name: string, most = 2 ** 32): number {
    let zeros = Math.clz32(this.peek(16)) - 16;
    this.skip(zeros);
    while (!this.take(1)) if (++zeros > 31) throw new DamageError(`${name} has an invalid code`);
    const value = 2 ** zeros - 1 + this.readLong(zeros);
    if (value > most) throw new DamageError(`${name} is ${value}, but at most ${most} is allowed`);
    return value;
  }

  /** se(v). Throws `DamageError` if it is outside the bounds. */
  signed(name: string, least = -(2 ** 31), most = 2 ** 31 - 1): number {
    const code = this.unsigned(name);
    const value = code % 2 === 1 ? (code + 1) / 2 : 0 - code / 2;
    if (value < least || value > most) throw new DamageError(`${name} is ${value}, outside ${least} to ${most}`);
    return value | 0;
  }
}

/** Runs `parse`, and gives what is wrong if it meets damage. */
export function faultOf(parse: () => void): string | undefined {
  try {
    parse();
    return undefined;
  } catch (error) {
    if (error instanceof DamageError) return error.message;
    throw error;
  }
}
