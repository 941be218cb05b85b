/** The state of one lowering: the circuit so far, what is known of its signals, and where new units come from. */
import type { AddedOperation, Depths } from '../../fabric/index.js';
import type { CellKind, Generic, Macrocell, Span } from '../../frontend/graph.js';
import { kindOf, TRUE, zeroOf } from '../circuit/circuit.js';
import type { BasicSpec, BasicUnit, Circuit, DelayUnit, Input, Signal, Spec, Unit, Wire } from '../circuit/circuit.js';
import type { Origin } from '../netlist.js';
import type { Prices } from '../prices.js';
import type { Operand, Value } from './bits.js';
import { KnownBits } from './known-bits.js';

/** What lowering needs of the library of macrocells. */
export interface Macrocells {
  readonly prices: Prices;
  /** The added ones that may be used. */
  readonly operations: readonly AddedOperation[];
  readonly depths: Depths;
  /** The most entries of a truth table: 16, or fewer where a register cell has fewer. */
  readonly tableSize: number;
  shipped(name: string): Macrocell;
  called(name: string, span: Span): Macrocell;
  expand(builder: Builder, macrocell: Macrocell, inputs: readonly Operand[], generics?: readonly Generic[]): Value;
}

/** A basic cell that hands its A input on. */
export const PASS: BasicSpec = {
  kind: 'basic',
  op: 'or',
  clearA: false,
  carryIn: 'zero',
  shift: 0,
  fill: 'zero',
  signedA: false,
  signedB: false,
};

export class Builder {
  readonly known = new KnownBits();
  /** The outermost macrocell that is being expanded. */
  macrocell: Unit['macrocell'];
  /** The cells that hand each signal to their shifter or a neighbour's. */
  readonly shifters = new Map<Signal, BasicUnit[]>();
  private readonly values = new Map<string, Value>();

  constructor(
    readonly circuit: Circuit,
    readonly library: Macrocells,
    /** What new units are named after. */
    public origin: Origin,
  ) {}

  add<S extends Spec>(spec: S, inputs: Record<string, Input>): Unit<S> {
    return this.circuit.add(spec, inputs, this);
  }

  /** Whether the array has any cells of a kind. */
  has(kind: CellKind): boolean {
    return this.library.prices[kind] < Infinity;
  }

  word(unit: Unit, pin: string): Wire {
    return this.circuit.output(unit, pin, 'word');
  }

  flag(unit: Unit, pin: string): Wire {
    return this.circuit.output(unit, pin, 'flag');
  }

  /** A delay that starts at 0 and moves in every step. Its `data` is for the caller to connect. */
  delay(kind: Signal['kind'], steps: number): { unit: DelayUnit; q: Wire } {
    const unit = this.add({ kind: 'delay', steps, initial: zeroOf(kind), pinned: false as boolean }, { enable: TRUE });
    return { unit, q: this.circuit.output(unit, 'q', kind) };
  }

  /** The input as a signal: a constant gets a cell that drives it. */
  driven(input: Input): Wire {
    return input.signal ? input : this.repeated(input);
  }

  /** The output of a new cell that only hands the input on. */
  repeated(input: Input): Wire {
    if (kindOf(input) === 'word') return this.word(this.add({ ...PASS }, { a: input }), 'y');
    const spec = { ...PASS, op: 'add', carryIn: 'select', shiftOutBit: 0 } as const;
    return this.flag(this.add(spec, { select: input }), 'shiftOut');
  }

  valid(): Wire {
    return this.flag(this.circuit.all('valid')[0] ?? this.add({ kind: 'valid' }, {}), 'q');
  }

  /** Expands a macrocell of the shipped library. */
  use(name: string, inputs: readonly Operand[], generics?: readonly Generic[]): Value {
    return this.library.expand(this, this.library.shipped(name), inputs, generics);
  }

  /** Makes a value once for each key. */
  once(key: string, make: () => Value): Value {
    if (!this.values.has(key)) this.values.set(key, make());
    return this.values.get(key)!;
  }

  /** Names the units that `make` adds after `origin`. */
  at<T>(origin: Origin, make: () => T): T {
    const outer = this.origin;
    this.origin = origin;
    const made = make();
    this.origin = outer;
    return made;
  }
}
