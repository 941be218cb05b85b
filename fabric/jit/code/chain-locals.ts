/** Moves chains of delays between their tapes and their locals, and along those. */
import { range } from '../../device.js';
import { CELL_BYTES, type Chain } from './program.js';
import type { Assembler } from './wasm.js';

type Stages = 'inLoop' | 'atEnd';

export class ChainLocals {
  /** By register. */
  readonly locals: readonly number[];

  constructor(
    private readonly code: Assembler,
    private readonly chains: readonly Chain[],
    /** The local of each cursor, once the warm-up is over. */
    private readonly cursors: readonly number[],
  ) {
    this.locals = range(chains.flatMap(({ registers }) => registers).length).map(() => code.newLocal());
  }

  load(): void {
    for (const { local, cursor, offset } of this.stagesOf('inLoop')) {
      this.code.op('get', cursor).load(CELL_BYTES, offset).op('set', local);
    }
  }

  save(which: Stages): void {
    for (const { local, cursor, offset } of this.stagesOf(which)) {
      this.code.op('get', cursor).op('get', local).store(CELL_BYTES, offset);
    }
  }

  /** An input is cleared, or a phase that leaves it unset would keep the old value alive. */
  shift(phase: number): void {
    for (const { registers } of this.chains.filter(({ shifts }) => shifts[phase])) {
      const locals = registers.map((register) => this.locals[register]);
      locals.slice(1).forEach((next, at) => this.code.op('get', next).op('set', locals[at]));
      this.code.op('constant', 0).op('set', locals[locals.length - 1]);
    }
  }

  private stagesOf(which: Stages): { local: number; cursor: number; offset: number }[] {
    return this.chains.flatMap(({ registers, cursor, offset, [which]: wanted }) =>
      range(wanted.length)
        .filter((at) => wanted[at])
        .map((at) => ({
          local: this.locals[registers[at]],
          cursor: this.cursors[cursor],
          offset: offset + at * CELL_BYTES,
        })),
    );
  }
}
