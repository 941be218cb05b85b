import { viewOf } from '../../containers/byte-reader.js';

/** Below this many bytes, a loop is cheaper than making a view to copy from. */
const SHORT_COPY = 192;
const WORD_BYTES = 4;

/** Bytes that grow at the end. */
export class ByteQueue {
  /** Valid up to `length`. Appending may replace the array. */
  bytes = new Uint8Array(1 << 12);
  length = 0;
  private view = viewOf(this.bytes);
  /** The array that was last appended from, as most come from one. */
  private source: Uint8Array = this.bytes;
  private sourceView = this.view;

  append(source: Uint8Array, start = 0, end = source.length): void {
    const at = this.extend(end - start) - start;
    if (end - start > SHORT_COPY || end + WORD_BYTES > source.length) {
      return this.bytes.set(source.subarray(start, end), at + start);
    }
    if (source !== this.source) [this.source, this.sourceView] = [source, viewOf(source)];
    const { view, sourceView } = this;
    for (let from = start; from < end; from += WORD_BYTES)
      view.setInt32(at + from, sourceView.getInt32(from, true), true);
  }

  /** Removes the first `count` bytes. */
  drop(count: number): void {
    this.bytes.copyWithin(0, count, this.length);
    this.length -= count;
  }

  /** Empties the queue, and returns what it held, which the next append overwrites. */
  take(): Uint8Array {
    const taken = this.bytes.subarray(0, this.length);
    this.length = 0;
    return taken;
  }

  /** Adds bytes for the caller to fill, and gives their place. There is always room for a word beyond the end. */
  extend(count: number): number {
    const at = this.length;
    this.length += count;
    if (this.length + WORD_BYTES > this.bytes.length) this.grow();
    return at;
  }

  private grow(): void {
    const larger = new Uint8Array(2 * this.length);
    larger.set(this.bytes);
    this.bytes = larger;
    this.view = viewOf(larger);
  }
}
