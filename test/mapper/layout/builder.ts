/** Builds netlists cell by cell. Each cell has a source line of its own. */
import type { BasicFunction, CellFunction, MultiplierFunction, Operand } from '../../../fabric/cells.js';
import type { Span } from '../../../frontend/graph.js';
import type { Cell, MemoryContents, Net, NetId, Netlist } from '../../../mapper/netlist.js';

export const WIRE: Operand = { mode: 'bypass', enabled: false, signed: false, value: 0 };
export const LATCHED: Operand = { ...WIRE, mode: 'register' };
export const CONSTANT: Operand = { ...WIRE, mode: 'constant' };
export const DIRECT = { registered: false, enabled: false };
export const REGISTERED = { registered: true, enabled: false };
export const ALWAYS = { mode: 'always', value: 0 } as const;
export const NEVER = { mode: 'never', value: 0 } as const;
export const BY_FLAG = { mode: 'flag', value: 0 } as const;

export const ADD: BasicFunction = {
  kind: 'basic',
  op: 'add',
  clearA: false,
  a: WIRE,
  b: WIRE,
  carryIn: 'zero',
  shift: 0,
  fill: 'zero',
  shiftOutBit: 0,
  y: { ...DIRECT, value: 0 },
  carry: DIRECT,
  sign: DIRECT,
  shiftOut: DIRECT,
};
export const MULTIPLY: MultiplierFunction = { kind: 'multiplier', a: WIRE, b: WIRE, lo: DIRECT, hi: DIRECT };
export const LOOKUP: CellFunction = { kind: 'memory', read: ALWAYS, write: NEVER };
export const DELAY_LINE = {
  kind: 'register',
  read: ALWAYS,
  write: ALWAYS,
  readAtCounter: true,
  writeAtCounter: true,
  length: 4,
  contents: Array<number>(16).fill(0),
} as const;

type Draft<T> = { -readonly [K in keyof T]: T[K] };
type Ports = Partial<Pick<Netlist, 'inputs' | 'outputs' | 'reads' | 'writes' | 'done'>>;

export class Builder {
  readonly cells: Draft<Cell>[] = [];
  readonly nets: Net[] = [];
  private readonly memories: Record<string, MemoryContents> = {};

  net(kind: Net['kind'] = 'word', name = `n${this.nets.length}`): NetId {
    return this.nets.push({ kind, name, span: this.span() }) - 1;
  }

  cell(
    fn: CellFunction,
    wordIn: Cell['wordIn'] = {},
    flags: Partial<Record<keyof Cell['flagIn'], NetId>> = {},
  ): number {
    const flagIn = Object.fromEntries(Object.entries(flags).map(([pin, net]) => [pin, { net, invert: false }]));
    return this.cells.push({ name: `c${this.cells.length}`, span: this.span(), fn, wordIn, flagIn, outputs: {} }) - 1;
  }

  /** The net of a cell's output, made when it is first asked for. */
  output(cell: number, pin: keyof Cell['outputs'] = 'y'): NetId {
    const { outputs, name } = this.cells[cell];
    const net = outputs[pin] ?? this.net(['y', 'q', 'lo', 'hi'].includes(pin) ? 'word' : 'flag', `${name}.${pin}`);
    this.cells[cell].outputs = { ...outputs, [pin]: net };
    return net;
  }

  link(cells: readonly number[]): void {
    cells.slice(1).forEach((upper, i) => {
      this.cells[cells[i]].upper = upper;
      this.cells[upper].lower = cells[i];
    });
  }

  /** Keys that start with `buffer` are buffers, and the others tables. */
  holds(cell: number, name: string): void {
    this.cells[cell].memory = name;
    this.memories[name] = name.startsWith('buffer')
      ? { kind: 'buffer', name, bank: 0, page: 0, byte: 0 }
      : { kind: 'table', name, bytes: [] };
  }

  finish(ports: Ports = {}): Netlist {
    const { cells, nets, memories } = this;
    const none = { inputs: [], outputs: [], reads: [], writes: [], parameters: [], results: [] };
    return { name: 'sample', cells, nets, memories, ...none, done: ON, interval: 1, latency: 0, ...ports };
  }

  private span(): Span {
    return { file: 'sample.ara', line: this.cells.length + 1, column: 1, length: 1 };
  }
}

export const ON = { invert: true };
