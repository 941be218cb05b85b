import type { ByteSource, SeekableSource } from './source.js';

export const BLOCK_BYTES = 1 << 16;

/** How long a pipe may keep a reader waiting for bytes that it can do without. */
const PATIENCE_MS = 250;

const NOTHING: Uint8Array = new Uint8Array(0);

/** A cursor over a file or a pipe that holds only the bytes last asked for. What it returns is never overwritten. */
export class ByteReader {
  /** May be set forwards, and backwards where `canReach` says so. */
  position = 0;
  private held = NOTHING;
  private heldFrom = 0;
  private ended = false;
  private readonly file?: SeekableSource;
  private readonly pipe?: AsyncIterator<Uint8Array>;
  /** A read of the pipe that has outlasted the reader's patience. */
  private pending?: Promise<IteratorResult<Uint8Array>>;

  /** Unless a pipe `mayPause`, its bytes are always worth waiting for. */
  constructor(
    source: ByteSource,
    private readonly mayPause = true,
  ) {
    if (source instanceof Uint8Array) {
      this.held = source;
      this.ended = true;
    } else if (Symbol.asyncIterator in source) this.pipe = source[Symbol.asyncIterator]();
    else this.file = source;
  }

  get isPipe(): boolean {
    return this.pipe !== undefined;
  }

  canReach(position: number): boolean {
    return position >= (this.file ? 0 : this.heldFrom);
  }

  /** The next `length` bytes, or fewer at the end. */
  async peek(length: number): Promise<Uint8Array> {
    if (this.position < this.heldFrom || this.position + length > this.heldFrom + this.held.length) {
      if (this.file) await this.fillFromFile(this.file, length);
      else if (this.pipe && !this.ended) await this.fillFromPipe(this.pipe, length);
    }
    return this.heldPart(length);
  }

  /** At least `least` bytes, or fewer at the end, and of the next `most` as many as are at hand. */
  async peekSome(least: number, most = BLOCK_BYTES): Promise<Uint8Array> {
    if (!this.pipe) return this.peek(most);
    await this.peek(least);
    return this.heldPart(most);
  }

  /** Ever more of the next `length` bytes: all at once, unless a pipe pauses, and then what it has given so far. */
  async *glances(length: number): AsyncGenerator<Uint8Array> {
    if (!this.pipe || !this.mayPause) return yield await this.peek(length);
    for (let seen = 0; ;) {
      await this.peek(seen + 1);
      let timer: NodeJS.Timeout | undefined;
      const deadline = new Promise<undefined>((done) => (timer = setTimeout(() => done(undefined), PATIENCE_MS)));
      await this.fillFromPipe(this.pipe, length, deadline).finally(() => clearTimeout(timer));
      const bytes = this.heldPart(length);
      yield bytes;
      if (bytes.length === length || this.ended) return;
      seen = bytes.length;
    }
  }

  /** The first of the `glances`. */
  async glance(length: number): Promise<Uint8Array> {
    return (await this.glances(length).next()).value as Uint8Array;
  }

  /** Whether it has found that no more than `length` bytes are left. */
  endsWithin(length: number): boolean {
    const size = this.file?.size ?? (this.ended ? this.heldFrom + this.held.length : Infinity);
    return size <= this.position + length;
  }

  async read(length: number): Promise<Uint8Array> {
    const bytes = await this.peek(length);
    this.position += bytes.length;
    return bytes;
  }

  /** Reads `length` bytes, or all that remain, a block at a time. */
  async *blocks(length = Infinity): AsyncGenerator<Uint8Array> {
    const end = this.position + length;
    while (this.position < end) {
      const block = await this.peekSome(1, Math.min(BLOCK_BYTES, end - this.position));
      if (block.length === 0) return;
      this.position += block.length;
      yield block;
    }
  }

  /** Moves to the next place where `matches` holds for the `width` bytes there, or else to the end. */
  async skipTo(width: number, matches: (bytes: Uint8Array, at: number) => boolean): Promise<boolean> {
    for (let length = width; ; length = BLOCK_BYTES) {
      const bytes = await this.peekSome(width, length);
      for (let at = 0; at + width <= bytes.length; at++) {
        if (!matches(bytes, at)) continue;
        this.position += at;
        return true;
      }
      const atEnd = bytes.length < width;
      this.position += atEnd ? bytes.length : bytes.length - width + 1;
      if (atEnd) return false;
    }
  }

  /** Lets go of a pipe, whose writer may never end. */
  async close(): Promise<void> {
    const closed = this.pipe?.return?.();
    // An iterator may not return until its read has ended.
    if (this.pending) closed?.catch(() => {});
    else await closed;
  }

  private heldPart(length: number): Uint8Array {
    const start = this.position - this.heldFrom;
    return start < 0 ? NOTHING : this.held.subarray(start, start + length);
  }

  private async fillFromFile(file: SeekableSource, length: number): Promise<void> {
    const wanted = Math.min(Math.max(length, BLOCK_BYTES), file.size - this.position);
    this.held = wanted > 0 ? await file.read(this.position, wanted) : NOTHING;
    this.heldFrom = this.position;
  }

  private async fillFromPipe(
    pipe: AsyncIterator<Uint8Array>,
    length: number,
    deadline?: Promise<undefined>,
  ): Promise<void> {
    if (this.position < this.heldFrom) return;
    const parts = [this.held.subarray(this.position - this.heldFrom)];
    let end = this.heldFrom + this.held.length;
    while (end < this.position + length && !this.ended) {
      this.pending ??= pipe.next();
      const next = await (deadline ? Promise.race([this.pending, deadline]) : this.pending);
      if (!next) break;
      this.pending = undefined;
      if (next.done) this.ended = true;
      else {
        if (end + next.value.length > this.position) parts.push(next.value.subarray(Math.max(0, this.position - end)));
        end += next.value.length;
      }
    }
    this.held = parts.length === 1 ? parts[0] : Buffer.concat(parts);
    this.heldFrom = end - this.held.length;
  }
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The bytes at `at` as Latin-1 text: by default a four-character code. */
export function tagAt(bytes: Uint8Array, at: number, length = 4): string {
  return String.fromCharCode(...bytes.subarray(at, at + length));
}

/** Whether the prefix 00 00 01 of an MPEG start code lies at `at`. */
export function hasStartCode(bytes: Uint8Array, at: number): boolean {
  return bytes[at + 2] === 1 && bytes[at + 1] === 0 && bytes[at] === 0;
}
