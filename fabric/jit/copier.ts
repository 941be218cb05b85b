/** Short copies are most of what a launch costs the host, and each length has its own fastest way. */

const LONGEST_BYTE_LOOP = 12;
/** Beyond this a call into the runtime is faster, although it needs a new view to copy from. */
const LONGEST_WORD_LOOP = 192;
const WORD_BYTES = 4;

/** Copies between the workspace and one stream's arrays, which are mostly the same array again and again. */
export class Copier {
  private readonly workspaceView: DataView;
  private last: Uint8Array;
  /** Of `last`, once that has come twice, as a view costs more to make than it saves on one copy. */
  private view: DataView | undefined = undefined;
  /** When the view was made, since an array may follow a buffer that grows. */
  private viewLength = 0;

  constructor(private readonly workspace: Uint8Array) {
    this.workspaceView = viewOf(workspace);
    this.last = workspace;
  }

  copyIn(at: number, bytes: Uint8Array, from: number, count: number): void {
    const view = this.viewFor(bytes, count);
    if (view) copyWords(this.workspaceView, at, view, from, count);
    else copy(this.workspace, at, bytes, from, count);
  }

  copyOut(bytes: Uint8Array, at: number, from: number, count: number): void {
    const view = this.viewFor(bytes, count);
    if (view) copyWords(view, at, this.workspaceView, from, count);
    else copy(bytes, at, this.workspace, from, count);
  }

  /** It may clear a few bytes more. */
  clear(at: number, count: number): void {
    if (count > LONGEST_WORD_LOOP) this.workspace.fill(0, at, at + count);
    else for (let done = 0; done < count; done += WORD_BYTES) this.workspaceView.setInt32(at + done, 0, true);
  }

  private viewFor(bytes: Uint8Array, count: number): DataView | undefined {
    if (count <= LONGEST_BYTE_LOOP || count > LONGEST_WORD_LOOP) return undefined;
    if (bytes !== this.last) {
      this.last = bytes;
      this.view = undefined;
    } else if (!this.view || this.viewLength !== bytes.length) {
      this.view = viewOf(bytes);
      this.viewLength = bytes.length;
    }
    return this.view;
  }
}

function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}

function copy(target: Uint8Array, at: number, source: Uint8Array, from: number, count: number): void {
  if (count <= LONGEST_BYTE_LOOP) for (let byte = 0; byte < count; byte++) target[at + byte] = source[from + byte];
  else target.set(count === source.length ? source : source.subarray(from, from + count), at);
}

/** The last word may overlap the one before it. */
function copyWords(target: DataView, at: number, source: DataView, from: number, count: number): void {
  const last = count - WORD_BYTES;
  for (let done = 0; done < last; done += WORD_BYTES)
    target.setInt32(at + done, source.getInt32(from + done, true), true);
  target.setInt32(at + last, source.getInt32(from + last, true), true);
}
