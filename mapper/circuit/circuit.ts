/**
 * The circuit: the mapper's working form between the dataflow graph and the netlist.
 *
 * Its units are cells, delays and ports, joined by byte and flag signals. Until it is retimed it describes one step,
 * and a delay counts steps; afterwards it describes one cycle, and its delays move into cells' registers.
 */
import type { AddedOperation, BasicFunction, Depths } from '../../fabric/index.js';
import type { Ordering, Range, Span } from '../../frontend/graph.js';
import type { MemoryContents, Origin, ParameterBit } from '../netlist.js';

export interface Signal {
  readonly id: number;
  readonly kind: 'word' | 'flag';
  readonly unit: Unit;
  readonly pin: string;
}

/** Only flags are ever inverted. */
export interface Wire {
  readonly signal: Signal;
  readonly invert: boolean;
}

/** Eight bits or one, least significant first. Those of parameters are fixed for a launch. */
export interface Constant {
  readonly signal?: undefined;
  readonly bits: readonly ParameterBit[];
}

export type Input = Wire | Constant;

/** One cell's worth of a table, buffer or state array. */
export type Store = { readonly key: string; readonly name: string } & (
  | { readonly cell: 'memory'; readonly contents: MemoryContents }
  | { readonly cell: 'register'; readonly contents: readonly number[] }
);

export interface BasicSpec {
  readonly kind: 'basic';
  op: BasicFunction['op'];
  readonly added?: AddedOperation;
  clearA: boolean;
  carryIn: BasicFunction['carryIn'];
  shift: BasicFunction['shift'];
  fill: BasicFunction['fill'];
  /** Unset while nothing has claimed the shift-out flag. */
  shiftOutBit?: number;
  signedA: boolean;
  signedB: boolean;
  /** The ranges show that bit 8 of the result repeats bit 7. */
  extendsSign?: boolean;
}

export interface DelaySpec {
  readonly kind: 'delay';
  steps: number;
  initial: Constant;
  /** A pinned delay stays where it is. The scheduler treats any other as registers that it may move. */
  pinned: boolean;
}

/** What a unit is. Each comment lists its inputs, then its outputs. */
export type Spec =
  /** a, b, select, carryIn, enable → y, carry, sign, shiftOut */
  | BasicSpec
  /** a, b, enable → lo, hi */
  | { readonly kind: 'multiplier'; readonly signedA: boolean; readonly signedB: boolean }
  /** address, enable → q, q0…q7. With `page`, it reads only addresses whose bits above the index equal that. */
  | { readonly kind: 'table'; contents: number[]; readonly page?: number }
  /** enable → q, q0…q7. Shows its contents in turn, round and round, or `once` and then 0. */
  | { readonly kind: 'ring'; contents: number[]; readonly once: boolean }
  /** data, enable → q. A register cell that is a delay line. */
  | { readonly kind: 'line'; readonly contents: readonly number[] }
  /** data, enable → q */
  | DelaySpec
  /** → q: 1 in the cycles in which its reader works on a real step. */
  | { readonly kind: 'valid' }
  /** address, and in a deep memory cell page → q */
  | { readonly kind: 'read'; readonly store: Store }
  /** address, page, data, enable. `partner` is a read of the same address, made in the same cycle. */
  | { readonly kind: 'write'; readonly store: Store; partner?: Unit }
  /** The cell that serves the reads and writes of a store, with the cell's own pins. */
  | { readonly kind: 'storage'; readonly store: Store }
  /** enable → byte0… */
  | { readonly kind: 'take'; readonly stream: number }
  /** byte0…, enable */
  | { readonly kind: 'emit'; readonly stream: number }
  /** address0…2, enable → byte0… */
  | { readonly kind: 'load'; readonly port: number; bytes: number; readonly ordered?: Ordering }
  /** address0…2, byte0…, enable. One that `isEarly` may come long before a step's end, for a load soon after. */
  | { readonly kind: 'store'; readonly bytes: number; readonly groups?: readonly number[]; readonly isEarly?: boolean }
  /** byte0… */
  | { readonly kind: 'result'; readonly result: number }
  /** enable */
  | { readonly kind: 'done' };

export type UnitKind = Spec['kind'];

/** A register inside a basic or multiplier cell. */
export interface Register {
  readonly enabled: boolean;
  readonly initial: Constant;
}

interface UnitParts {
  readonly id: number;
  readonly origin: Origin;
  readonly macrocell?: { readonly name: string; readonly instance: number };
  readonly inputs: Record<string, Input>;
  readonly outputs: Record<string, Signal>;
  /** The registers in use, by pin. */
  readonly registers: Record<string, Register>;
  /** The word inputs that read the cell's own Y register. */
  readonly readsSelf: Set<string>;
  /** The Y register is in use, but the output shows what is about to be stored in it. */
  bypassY?: boolean;
  lower?: BasicUnit;
  upper?: BasicUnit;
}

export type Unit<S extends Spec = Spec> = S & UnitParts;
export type BasicUnit = Unit<BasicSpec>;
export type DelayUnit = Unit<DelaySpec>;
export type UnitOf<K extends UnitKind> = Unit<Extract<Spec, { kind: K }>>;

/** One pin that reads a signal. */
export interface Use {
  readonly unit: Unit;
  readonly pin: string;
}

/** Where one bit of a named value can be watched. Once retimed, step 0 is there in `cycle`. */
export interface ProbeBit {
  wire: Wire | undefined;
  readonly index: number;
  cycle: number;
}

export interface Probe {
  readonly name: string;
  readonly span?: Span;
  readonly signed: boolean;
  readonly bits: readonly (0 | 1 | ProbeBit)[];
}

export class Circuit {
  units: Unit[] = [];
  readonly probes: Probe[] = [];

  /** `params` holds the values that each run-time parameter may take. */
  constructor(
    readonly depths: Depths,
    readonly params: readonly Range[] = [],
    public nextId = 0,
  ) {}

  newId(): number {
    return this.nextId++;
  }

  add<S extends Spec>(spec: S, inputs: Record<string, Input>, from: Pick<Unit, 'origin' | 'macrocell'>): Unit<S> {
    const { origin, macrocell } = from;
    const parts = { inputs, outputs: {}, registers: {}, readsSelf: new Set<string>() };
    const own: UnitParts = { id: this.newId(), origin, macrocell, ...parts };
    const unit = { ...spec, ...own };
    this.units.push(unit);
    return unit;
  }

  output(unit: Unit, pin: string, kind: Signal['kind']): Wire {
    unit.outputs[pin] ??= { id: this.newId(), kind, unit, pin };
    return { signal: unit.outputs[pin], invert: false };
  }

  all<K extends UnitKind>(kind: K): UnitOf<K>[] {
    return this.units.filter((unit): unit is UnitOf<K> & Unit => unit.kind === kind);
  }

  /** The readers of every signal that has any. */
  uses(): Map<Signal, Use[]> {
    const uses = new Map<Signal, Use[]>();
    for (const unit of this.units) {
      for (const [pin, { signal }] of wiresOf(unit)) {
        if (!uses.has(signal)) uses.set(signal, []);
        uses.get(signal)!.push({ unit, pin });
      }
    }
    return uses;
  }

  usesOf(signal: Signal | undefined): Use[] {
    const uses: Use[] = [];
    if (!signal) return uses;
    for (const unit of this.units) {
      for (const pin in unit.inputs) if (unit.inputs[pin].signal === signal) uses.push({ unit, pin });
    }
    return uses;
  }

  /** Makes every reader of `signal` read `input` instead. */
  replace(signal: Signal | undefined, input: Input): void {
    for (const { unit, pin } of this.usesOf(signal)) {
      unit.inputs[pin] = inverted(input, (unit.inputs[pin] as Wire).invert);
    }
    for (const bit of this.probesOn(signal)) bit.wire = input.signal && inverted(input, bit.wire!.invert);
  }

  /** Notes that a signal is about to carry something else. */
  forget(signal: Signal | undefined): void {
    for (const bit of this.probesOn(signal)) bit.wire = undefined;
  }

  probesOn(signal: Signal | undefined): ProbeBit[] {
    const isOn = (bit: 0 | 1 | ProbeBit): bit is ProbeBit => typeof bit !== 'number' && bit.wire?.signal === signal;
    return signal ? this.probes.flatMap(({ bits }) => bits.filter(isOn)) : [];
  }

  remove(unit: Unit): void {
    this.units = this.units.filter((other) => other !== unit);
  }
}

export function wiresOf(unit: Unit): [string, Wire][] {
  return Object.entries(unit.inputs).filter((entry): entry is [string, Wire] => entry[1].signal !== undefined);
}

export const FALSE: Constant = { bits: [0] };
export const TRUE: Constant = { bits: [1] };

export function constantByte(value: number): Constant {
  return { bits: Array.from({ length: 8 }, (_, bit) => ((value >> bit) & 1) as 0 | 1) };
}

export function kindOf(input: Input): Signal['kind'] {
  return input.signal?.kind ?? ((input as Constant).bits.length > 1 ? 'word' : 'flag');
}

export function zeroOf(kind: Signal['kind']): Constant {
  return kind === 'word' ? constantByte(0) : FALSE;
}

/** The value of an input that is the same in every launch. A missing input is 0. */
export function fixedValue(input: Input | undefined): number | undefined {
  if (!input) return 0;
  if (input.signal || input.bits.some((bit) => typeof bit !== 'number')) return undefined;
  return input.bits.reduce<number>((value, bit, index) => value | ((bit as number) << index), 0);
}

export function inverted<T extends Input>(flag: T, invert = true): T {
  if (!invert) return flag;
  if (flag.signal) return { signal: flag.signal, invert: !flag.invert } as T;
  const [bit] = flag.bits;
  return { ...flag, bits: [typeof bit === 'number' ? 1 - bit : { ...bit, invert: !bit.invert }] };
}

/** Equal for inputs that are equal. */
export function inputKey(input: Input): string {
  return input.signal ? `${input.invert ? '!' : ''}${input.signal.id}` : JSON.stringify(input.bits);
}

export function link(lower: BasicUnit, upper: BasicUnit): void {
  lower.upper = upper;
  upper.lower = lower;
}

/** Undoes `link`. */
export function unlink(lower: Unit, upper: Unit): void {
  lower.upper = undefined;
  upper.lower = undefined;
}

/** The linked cells that `unit` belongs to, least significant first. */
export function chainOf(unit: BasicUnit): BasicUnit[] {
  let first = unit;
  while (first.lower) first = first.lower;
  const chain = [first];
  for (let next = first.upper; next; next = next.upper) chain.push(next);
  return chain;
}

/** Whether a basic cell's shifter reads that linked neighbour. */
export function shiftsFrom(unit: BasicSpec, side: 'lower' | 'upper'): boolean {
  if (unit.fill !== 'link') return false;
  return unit.shift === 'b' || (side === 'lower' ? unit.shift > 0 : unit.shift < 0);
}
