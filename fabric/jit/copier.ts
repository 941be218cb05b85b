/** Short copies are most of what a launch costs the host, and each length has its own fastest way. */

const LONGEST_BYTE_LOOP = 12;
/** Beyond this a call into the runtime is faster, although it needs a new array to copy from. */
const LONGEST_WORD_LOOP = 80;
const WORD_BYTES = 4;

/** An array, with what is slow to get from it. */
class Opened {
  readonly view: DataView;
  /** It may change later, since an array may follow a buffer that grows. */
  readonly length: number;
  private readonly buffer: ArrayBufferLike;
  private readonly offset: number;

  constructor(readonly bytes: Uint8Array) {
    this.buffer = bytes.buffer;
    this.offset = bytes.byteOffset;
    this.length = bytes.length;
    this.view = new DataView(this.buffer, this.offset, this.length);
  }

  /** It takes half the time of `subarray`. */
  part(from: number, count: number): Uint8Array {
    return new Uint8Array(this.buffer, this.offset + from, count);
  }
}

/** Copies between the workspace and one stream's arrays, which are mostly the same array again and again. */
export class Copier {
  private readonly workspace: Opened;
  private last: Uint8Array;
  /** The last array that came twice running, as opening one costs more than it saves on one copy. */
  private opened: Opened;

  constructor(workspace: Uint8Array) {
    this.opened = this.workspace = new Opened(workspace);
    this.last = workspace;
  }

  copyIn(at: number, bytes: Uint8Array, from: number, count: number): void {
    if (count >= WORD_BYTES && this.opens(bytes)) copyOpened(this.workspace, at, this.opened, from, count);
    else copy(this.workspace.bytes, at, bytes, from, count);
  }

  copyOut(bytes: Uint8Array, at: number, from: number, count: number): void {
    if (count >= WORD_BYTES && this.opens(bytes)) copyOpened(this.opened, at, this.workspace, from, count);
    else copy(bytes, at, this.workspace.bytes, from, count);
  }

  /** It may clear a few bytes more. */
  clear(at: number, count: number): void {
    const { bytes, view } = this.workspace;
    if (count > LONGEST_WORD_LOOP) bytes.fill(0, at, at + count);
    else for (let done = 0; done < count; done += WORD_BYTES) view.setInt32(at + done, 0, true);
  }

  private opens(bytes: Uint8Array): boolean {
    if (this.opened.bytes === bytes && this.opened.length === bytes.length) return true;
    const isRepeated = bytes === this.last;
    if (isRepeated) this.opened = new Opened(bytes);
    this.last = bytes;
    return isRepeated;
  }
}

function copy(target: Uint8Array, at: number, source: Uint8Array, from: number, count: number): void {
  if (count <= LONGEST_BYTE_LOOP) for (let byte = 0; byte < count; byte++) target[at + byte] = source[from + byte];
  else target.set(count === source.length ? source : source.subarray(from, from + count), at);
}

/** At least one word. The last may overlap the one before it. */
function copyOpened(target: Opened, at: number, source: Opened, from: number, count: number): void {
  if (count > LONGEST_WORD_LOOP) return target.bytes.set(source.part(from, count), at);
  const into = target.view;
  const outOf = source.view;
  const last = count - WORD_BYTES;
  for (let done = 0; done < last; done += WORD_BYTES) into.setInt32(at + done, outOf.getInt32(from + done, true), true);
  into.setInt32(at + last, outOf.getInt32(from + last, true), true);
}
