/** Below this many bytes, a loop is cheaper than making a view to copy from. */
const SHORT_COPY = 48;
const WORD_BYTES = 4;

/** Bytes that grow at the end. */
export class ByteQueue {
  /** Valid up to `length`. Appending may replace the array. */
  bytes = new Uint8Array(1 << 12);
  length = 0;
  private view = new DataView(this.bytes.buffer);

  append(source: Uint8Array, start = 0, end = source.length): void {
    const at = this.extend(end - start) - start;
    const { bytes } = this;
    if (end - start > SHORT_COPY) bytes.set(source.subarray(start, end), at + start);
    else for (let from = start; from < end; from++) bytes[at + from] = source[from];
  }

  /** Appends the low 1 to 4 bytes of `value`, least significant first. */
  appendWord(value: number, size: number): void {
    const at = this.extend(size);
    this.view.setInt32(at, value, true);
  }

  /** Appends two whole words. */
  appendPair(first: number, second: number): void {
    const at = this.extend(2 * WORD_BYTES);
    this.view.setInt32(at, first, true);
    this.view.setInt32(at + WORD_BYTES, second, true);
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

  /** Always leaves room for a whole word beyond the end. */
  private extend(count: number): number {
    const at = this.length;
    this.length += count;
    if (this.length + WORD_BYTES > this.bytes.length) this.grow();
    return at;
  }

  private grow(): void {
    const larger = new Uint8Array(2 * this.length);
    larger.set(this.bytes);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }
}
