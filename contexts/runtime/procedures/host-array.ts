/** An array that the host shares with a procedure. */
import { allocate, bytesOf, getEntry, lengthOf, setEntry } from '../../../frontend/flow/interpreter/entries.js';
import { longest } from '../../../frontend/flow/operations.js';
import type { Routine } from '../../../frontend/flow/plan.js';
import { arrayUseOf } from '../../../frontend/flow/walk.js';
import { InputError } from '../../errors.js';
import { asValue, checkedValue, QuickCheck, type Value } from '../../image/integers.js';
import type { ArrayDeclaration, ArrayHandle, Integer } from '../host-api.js';

export class HostArray implements ArrayHandle {
  view: DataView;
  /** Whether the source or the host has given it a length. */
  isSized: boolean;

  constructor(
    readonly declaration: ArrayDeclaration,
    initial?: readonly bigint[],
  ) {
    this.view = allocate(declaration.type, declaration.length ?? 0, initial);
    this.isSized = declaration.length !== undefined;
  }

  get length(): number {
    return lengthOf(this.view, this.declaration.type);
  }

  resize(length: number): void {
    this.reallocate(length);
    this.isSized = true;
  }

  /** As `resize`, for a length that holds only until the next run. */
  reallocate(length: number): void {
    const { name, type, length: fixed } = this.declaration;
    if (fixed !== undefined && length !== fixed) {
      throw new InputError(`array \`${name}\` has ${fixed} entries in the source, so it cannot have ${length}`);
    }
    const most = longest(this.declaration);
    if (!Number.isInteger(length) || length < 0 || length > most) {
      throw new InputError(`array \`${name}\` can have from 0 to ${most} entries, not ${length}`);
    }
    const view = allocate(type, length);
    bytesOf(view).set(bytesOf(this.view).subarray(0, view.byteLength));
    this.view = view;
  }

  set(values: ArrayLike<Integer>): void {
    const checked = this.checked(values, 0);
    if (this.declaration.length === undefined) this.resize(values.length);
    this.put(checked, 0);
  }

  write(values: ArrayLike<Integer>, start = 0): void {
    this.put(this.checked(values, start), start);
  }

  read(start = 0, count = this.length - start): Value[] {
    const { type } = this.declaration;
    this.checkExtent(start, count);
    return Array.from({ length: count }, (_, index) => asValue(getEntry(this.view, type, start + index), type));
  }

  private checked(values: ArrayLike<Integer>, start: number): Value[] {
    const { name, type } = this.declaration;
    const quick = new QuickCheck(type);
    return Array.from(values, (value, index) =>
      quick.passes(value) ? value : checkedValue(value, type, () => `${name}[${start + index}]`),
    );
  }

  private put(values: readonly Value[], start: number): void {
    this.checkExtent(start, values.length);
    values.forEach((value, index) => setEntry(this.view, this.declaration.type, start + index, value));
  }

  private checkExtent(start: number, count: number): void {
    const { length, declaration } = this;
    if ([start, count].every((number) => Number.isInteger(number) && number >= 0) && start + count <= length) return;
    throw new InputError(
      `array \`${declaration.name}\` has ${length} entries, so ${count} from index ${start} do not fit`,
    );
  }
}

/** Procedures that name the same array share it. */
export function hostArraysOf(routines: readonly Routine[]): HostArray[] {
  const uses = routines.flatMap(({ procedure }) => {
    const { read, written } = arrayUseOf(procedure);
    return procedure.arrays.flatMap((array, id) =>
      array.scope === 'host' ? [{ ...array, isRead: read.has(id), isWritten: written.has(id) }] : [],
    );
  });
  return [...new Set(uses.map(({ name }) => name))].map((name) => {
    const own = uses.filter((use) => use.name === name);
    const [{ type, length, notes, initial }] = own;
    const [isRead, isWritten] = [own.some((use) => use.isRead), own.some((use) => use.isWritten)];
    return new HostArray({ name, type, length, notes, isRead, isWritten }, initial);
  });
}
