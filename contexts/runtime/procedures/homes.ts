/**
 * Brings a procedure's arrays to where its contexts expect them, and back. The host's arrays are taken to lie in
 * external memory already, so putting them there is free. Filling memory cells costs what any buffer does.
 */
import type { Region } from '../../../fabric/system/index.js';
import { allocate, bytesOf, getEntry, lengthOf, setEntry } from '../../../frontend/flow/interpreter/entries.js';
import { entryBytes, MEMORY_BYTES } from '../../../frontend/flow/operations.js';
import { PAGE_BYTES, type Given, type Home, type Source } from '../../../frontend/flow/plan.js';
import type { FlowArray } from '../../../frontend/flow/procedure.js';
import { InputError } from '../../errors.js';
import { asValue, type Value } from '../../image/integers.js';
import type { Accounts } from '../backend.js';
import type { InterpretedProcedure } from './interpreted.js';
import { regionOf } from './regions.js';

interface Guest {
  readonly array: FlowArray;
  readonly home: Home;
  readonly view: DataView;
  readonly isWritten: boolean;
  address: number;
}

const COPIED_BYTES_A_CYCLE = 4;

/** The arrays of one run. */
export class Homes {
  private readonly guests = new Map<number, Guest>();

  constructor(
    private readonly source: InterpretedProcedure,
    homes: readonly Home[],
    private readonly params: readonly bigint[],
    private readonly accounts: Accounts,
  ) {
    source.procedure.arrays.forEach((array, id) => {
      const { scope, name, type, length, initial } = array;
      const home = homes[id];
      const isFilled = scope === 'local' && (home.place === 'external memory' || home.place === 'memory cells');
      if (scope !== 'host' && !isFilled) return;
      const view = scope === 'host' ? source.array(name).view : allocate(type, length!, initial);
      this.guests.set(id, { array, home, view, isWritten: source.use.written.has(id), address: 0 });
    });
    this.allot();
  }

  valueOf(given: Given): bigint {
    if (given.from === 'param') return this.params[given.index];
    const declared = this.source.procedure.arrays[given.array];
    if (declared.scope === 'placed') {
      const start = this.source.addressOf(declared, this.params);
      return BigInt(given.from === 'address' ? start : Math.floor((MEMORY_BYTES - start) / entryBytes(declared.type)));
    }
    const { view, address } = this.guests.get(given.array)!;
    const length = lengthOf(view, declared.type);
    if (given.from !== 'entry') return BigInt(given.from === 'page' ? address / PAGE_BYTES : length);
    return given.index < length ? BigInt(getEntry(view, declared.type, given.index)) : 0n;
  }

  /** Of the arrays in external memory whose shapes are known. */
  regions(): Region[] {
    return this.source.procedure.arrays.flatMap((array, id) => {
      if (array.scope === 'placed') {
        const start = this.source.addressOf(array, this.params);
        return (
          regionOf(array, start, array.length ? array.length * entryBytes(array.type) : MEMORY_BYTES - start) ?? []
        );
      }
      const guest = this.guests.get(id);
      return (guest?.home.place === 'external memory' && regionOf(array, guest.address, guest.view.byteLength)) || [];
    });
  }

  moveIn(): void {
    for (const { array, home, view, address, isWritten } of this.guests.values()) {
      const isRefilled = array.scope === 'local' && isWritten && array.initial !== undefined;
      if (home.place === 'external memory') {
        this.source.around.memory.set(bytesOf(view), address);
        if (isRefilled) this.accounts.chargeWork(Math.ceil(view.byteLength / COPIED_BYTES_A_CYCLE));
      } else if (home.place === 'memory cells' && (array.scope === 'host' || isRefilled)) {
        const buffer = this.source.buffer(home.buffer);
        const { type } = buffer.declaration;
        const length = Math.min(buffer.declaration.length, lengthOf(view, array.type));
        const entries = Array.from({ length }, (_, index) => asValue(getEntry(view, array.type, index), type));
        this.accounts.chargeTransfer(buffer.write(0, entries));
      }
    }
  }

  moveOut(valueOf: (source: Source) => bigint): void {
    for (const { array, home, view, address, isWritten } of this.guests.values()) {
      if (array.scope !== 'host' || !isWritten) continue;
      const length = lengthOf(view, array.type);
      if (home.place === 'external memory') {
        bytesOf(view).set(this.source.around.memory.subarray(address, address + view.byteLength));
      } else if (home.place === 'memory cells') {
        const buffer = this.source.buffer(home.buffer);
        const entries = new Array<Value>(Math.min(buffer.declaration.length, length));
        this.accounts.chargeTransfer(buffer.read(0, entries));
        entries.forEach((value, index) => setEntry(view, array.type, index, value));
      } else if (home.place === 'variables') {
        for (const { index, value } of home.written)
          if (index < length) setEntry(view, array.type, index, valueOf(value));
      }
    }
  }

  /** Arrays with fixed addresses lie at the top of memory, and the others on whole pages below them. */
  private allot(): void {
    const paged: Guest[] = [];
    let top = MEMORY_BYTES;
    for (const guest of this.guests.values()) {
      if (guest.home.place !== 'external memory') continue;
      if (guest.home.address === undefined) paged.push(guest);
      else top = Math.min(top, (guest.address = guest.home.address));
    }
    for (const guest of paged) {
      top = guest.address = Math.floor((top - Math.max(1, guest.view.byteLength)) / PAGE_BYTES) * PAGE_BYTES;
      if (top >= 0) continue;
      const owner = `the arrays of \`${this.source.procedure.name}\``;
      throw new InputError(`${owner} do not fit the 16 MB of external memory; \`${guest.array.name}\` is left over`);
    }
  }
}
