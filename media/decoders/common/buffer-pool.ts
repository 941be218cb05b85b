/**
 * Memory that threads share, used again and again. New arrays for every picture would cost more in collecting garbage
 * than in filling them.
 */
export class BufferPool {
  /** By size, which is a power of two. */
  private readonly free = new Map<number, SharedArrayBuffer[]>();

  /** It has at least that many bytes, as their last user left them. */
  take(bytes: number): SharedArrayBuffer {
    const size = 2 ** Math.ceil(Math.log2(Math.max(bytes, 1)));
    return this.free.get(size)?.pop() ?? new SharedArrayBuffer(size);
  }

  giveBack(buffer: SharedArrayBuffer): void {
    if (!this.free.has(buffer.byteLength)) this.free.set(buffer.byteLength, []);
    this.free.get(buffer.byteLength)!.push(buffer);
  }
}

/** Where the next array may start, so that it is copied a whole word at a time. */
export function aligned(offset: number): number {
  return (offset + 7) & ~7;
}
