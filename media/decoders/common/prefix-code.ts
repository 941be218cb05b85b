import type { BitReader } from './bit-reader.js';
import { DamageError } from './errors.js';

/** A code word as the standards print it, such as `0001 1`, and its meaning. */
export type CodeRow<T> = readonly [bits: string, value: T];

/** A variable-length code of the header syntax, which the host reads with one lookup. */
export class PrefixCode<T> {
  private readonly width: number;
  private readonly lengths: Uint8Array;
  private readonly values: T[];

  constructor(
    readonly name: string,
    readonly rows: readonly CodeRow<T>[],
  ) {
    const words = rows.map(([bits]) => bits.replaceAll(' ', ''));
    this.width = Math.max(...words.map((word) => word.length));
    this.lengths = new Uint8Array(1 << this.width);
    this.values = new Array<T>(1 << this.width).fill(rows[0][1]);
    words.forEach((word, row) => {
      const count = 1 << (this.width - word.length);
      const start = parseInt(word, 2) * count;
      this.lengths.fill(word.length, start, start + count);
      this.values.fill(rows[row][1], start, start + count);
    });
  }

  /** Throws `DamageError` if the next bits begin no row. */
  read(reader: BitReader): T {
    const index = reader.peek(this.width);
    if (this.lengths[index] === 0) throw new DamageError(`invalid ${this.name} code`);
    reader.skip(this.lengths[index]);
    reader.fields++;
    return this.values[index];
  }
}
