/** Short copies, which are most of what a launch costs the host. */

/** Up to here a loop over words is faster than a call into the runtime, which needs a new view to copy from. */
const LONGEST_LOOP_BYTES = 192;
const WORD_BYTES = 4;

/** Bytes, with a view that moves four at a time. Making one costs as much as several copies, so keep it. */
export class Words {
  readonly view: DataView;
  /** As it was when the view was made, since an array may follow a buffer that grows. */
  readonly length: number;

  constructor(readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.length = bytes.length;
  }

  /** Copies `count` bytes of `source`, from `from`, to `at`. The two ranges must lie apart. */
  copy(at: number, source: Words, from: number, count: number): void {
    if (count > LONGEST_LOOP_BYTES) {
      this.bytes.set(source.bytes.subarray(from, from + count), at);
    } else if (count >= WORD_BYTES) {
      const { view } = this;
      const last = count - WORD_BYTES;
      for (let done = 0; done < last; done += WORD_BYTES) {
        view.setInt32(at + done, source.view.getInt32(from + done, true), true);
      }
      view.setInt32(at + last, source.view.getInt32(from + last, true), true);
    } else {
      for (let byte = 0; byte < count; byte++) this.bytes[at + byte] = source.bytes[from + byte];
    }
  }
}
