/** Writes bits, most significant first, for making test streams. */
export class BitWriter {
  private text = '';

  /** In bits. */
  get length(): number {
    return this.text.length;
  }

  /** A code word as the standards print it, such as `0001 1`. */
  code(word: string): this {
    this.text += word.replaceAll(' ', '');
    return this;
  }

  /** The low `count` bits of the value's two's complement. */
  bits(count: number, value: number | boolean): this {
    for (let bit = count - 1; bit >= 0; bit--) this.text += (Number(value) >> bit) & 1;
    return this;
  }

  flags(...values: (boolean | undefined)[]): this {
    return this.code(values.map((value) => (value ? '1' : '0')).join(''));
  }

  /** Fills the byte with zeros, then writes 00 00 01 and the code. */
  startCode(code: number): this {
    return this.bits(-this.length & 7, 0)
      .bits(24, 1)
      .bits(8, code);
  }

  bytes(): Uint8Array {
    return Uint8Array.from(this.text.match(/.{1,8}/g) ?? [], (byte) => parseInt(byte.padEnd(8, '0'), 2));
  }
}
