/** Below this many bytes, a loop is cheaper than making a view to copy from. */
const SHORT_COPY = 256;

/** Bytes that grow at the end. */
export class ByteQueue {
  /** Valid up to `length`. Appending may replace the array. */
  bytes = new Uint8Array(1 << 12);
  length = 0;

  append(source: Uint8Array, start = 0, end = source.length): void {
    const at = this.extend(end - start) - start;
    const { bytes } = this;
    if (end - start > SHORT_COPY) bytes.set(source.subarray(start, end), at + start);
    else for (let from = start; from < end; from++) bytes[at + from] = source[from];
  }

  /** Appends the low 1 to 4 bytes of `value`, least significant first. */
  appendWord(value: number, size: number): void {
    const at = this.extend(size);
    for (let k = 0; k < size; k++) this.bytes[at + k] = value >> (8 * k);
  }

  /** Removes the first `count` bytes. */
  drop(count: number): void {
    this.bytes.copyWithin(0, count, this.length);
    this.length -= count;
  }

  /** Empties the queue, and returns a copy of what it held. */
  take(): Uint8Array {
    const taken = this.bytes.slice(0, this.length);
    this.length = 0;
    return taken;
  }

  private extend(count: number): number {
    const at = this.length;
    this.length += count;
    if (this.length > this.bytes.length) {
      const larger = new Uint8Array(2 * this.length);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    return at;
  }
}
