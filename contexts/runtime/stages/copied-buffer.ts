import type { Value } from '../../image/integers.js';
import type { BufferDeclaration } from '../../image/program.js';
import type { BufferStore } from '../backend.js';

/** A buffer that each copy of a program has for itself. `copy` says which the host reads and writes. */
export class CopiedBuffer implements BufferStore {
  readonly declaration: BufferDeclaration;

  constructor(
    private readonly stores: readonly BufferStore[],
    private readonly copy: () => number,
  ) {
    this.declaration = stores[0].declaration;
  }

  write(start: number, values: readonly Value[]): number {
    return this.stores[this.copy()].write(start, values);
  }

  read(start: number, values: Value[]): number {
    return this.stores[this.copy()].read(start, values);
  }
}
