/** The part of a storage that its contexts take turns to use. */
import { MAX_STREAMS } from '../architecture.js';
import { range } from '../device.js';
import { WORKSPACE_BYTES, type Storage } from '../storage.js';
import { CELL_BYTES } from './code/program.js';

/** Of an input's window, which lies in the same place for every context. */
export interface Filling {
  /** The bytes from its start beyond which it is all zeros. */
  length: number;
}

export class Workspace {
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  /** By input stream. */
  readonly fillings: readonly Filling[] = range(MAX_STREAMS).map(() => ({ length: 0 }));
  /** The tables that are in it. */
  private tables: Uint8Array | undefined = undefined;

  constructor({ bytes }: Storage) {
    this.bytes = bytes;
    this.words = new Int32Array(bytes.buffer, bytes.byteOffset, WORKSPACE_BYTES / CELL_BYTES);
  }

  /** A context must call this before it runs, even with no tables, as its tapes may overwrite another's. */
  provide(tables: Uint8Array, at: number): void {
    if (this.tables !== tables && tables.length > 0) this.bytes.set(tables, at);
    this.tables = tables;
  }
}

const workspaces = new WeakMap<Storage, Workspace>();

export function workspaceOf(storage: Storage): Workspace {
  if (!workspaces.has(storage)) workspaces.set(storage, new Workspace(storage));
  return workspaces.get(storage)!;
}
