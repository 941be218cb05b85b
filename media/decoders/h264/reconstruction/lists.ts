/** Lists that grow at the end, and keep their memory from one use to the next. */
import type { InputPort } from '../../../../contexts/index.js';

/** Records of `width` integers each. */
export class Records {
  /** Valid up to `length`. Adding may replace the array. */
  values = new Int32Array(1 << 10);
  length = 0;

  constructor(private readonly width: number) {}

  /** Gives where the new record starts. */
  add(): number {
    const at = this.length;
    this.length += this.width;
    if (this.length > this.values.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    return at;
  }

  view(): Int32Array {
    return this.values.subarray(0, this.length);
  }
}

/** The packed items of one of a kernel's streams. */
export class Items {
  /** Valid up to `length`. Adding may replace the array. */
  bytes = new Uint8Array(1 << 6);
  length = 0;

  constructor(private readonly size: number) {}

  get count(): number {
    return this.length / this.size;
  }

  /** Gives where the new items start. */
  add(bytes = this.size): number {
    const at = this.length;
    this.length += bytes;
    if (this.length > this.bytes.length) {
      const larger = new Uint8Array(2 * this.length);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    return at;
  }

  /** Gives where the copy starts. */
  append(source: Uint8Array, start: number, end: number): number {
    const at = this.add(end - start);
    const { bytes } = this;
    if (end - start > 64) bytes.set(source.subarray(start, end), at);
    else for (let from = start, to = at; from < end;) bytes[to++] = source[from++];
    return at;
  }

  /** Makes them the stream of `port`, without the first `skipped`. */
  feed(port: InputPort, skipped = 0): void {
    port.bind(this.bytes, skipped * this.size, this.length);
  }

  view(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }
}
