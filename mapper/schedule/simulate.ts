/** Runs a step circuit as far as it can be run without knowing its inputs, parameters or memories. */
import { evaluateAlu, evaluateShifter, isArithmetic, type AluOutputs, type BasicFunction } from '../../fabric/index.js';
import { fixedValue, shiftsFrom } from '../circuit/circuit.js';
import type { BasicUnit, Circuit, Input, Signal, Unit } from '../circuit/circuit.js';
import { basicFunction } from '../circuit/functions.js';
import { isTimeless } from '../circuit/properties.js';
import { readTable } from '../lower/depths.js';
import type { ParameterBit } from '../netlist.js';
import { modulo } from '../numbers.js';

/** A value, if it is known. An unknown one has a bit in `taint` for each suspect that it may depend on. */
export interface Level {
  readonly value?: number;
  readonly taint: bigint;
}

/** The most values of a parameter that are tried one by one. */
const MAX_CASES = 16;

type AluLevels = Record<keyof AluOutputs, Level>;

function known(value: number | undefined): Level {
  return { value, taint: 0n };
}

function unknown(causes: readonly Level[]): Level {
  return { taint: causes.reduce((taint, cause) => taint | cause.taint, 0n) };
}

/** The one value of all these, or else unknown. */
function agreed(values: readonly (number | undefined)[], causes: readonly Level[]): Level {
  return values.every((value) => value !== undefined && value === values[0]) ? known(values[0]) : unknown(causes);
}

export class Simulator {
  /** What each delay and delay line holds, oldest first, and each ring's position. */
  readonly state = new Map<Unit, Level[]>();
  private readonly levels = new Map<Signal, Level>();
  private readonly alus = new Map<Unit, AluLevels>();
  private readonly functions = new Map<Unit, BasicFunction>();

  constructor(
    private readonly circuit: Circuit,
    public step: number,
    /** Whether a unit has reached a step. Until it has, its readers see the zeros in the registers between. */
    private readonly hasReached: (unit: Unit, step: number) => boolean,
    /** These are 0 throughout. */
    private readonly silent?: ReadonlySet<Signal>,
  ) {
    for (const unit of circuit.units) {
      if (unit.kind === 'delay') this.state.set(unit, Array<Level>(unit.steps).fill(known(fixedValue(unit.initial))));
      else if (unit.kind === 'line') this.state.set(unit, unit.contents.map(known));
      else if (unit.kind === 'ring' && !isTimeless(unit)) this.state.set(unit, [known(0)]);
    }
  }

  read(input: Input | undefined): Level {
    if (!input?.signal) return known(fixedValue(input));
    let level = this.levels.get(input.signal);
    if (!level) this.levels.set(input.signal, (level = this.evaluate(input.signal)));
    return input.invert && level.value !== undefined ? known(level.value ^ 1) : level;
  }

  advance(): void {
    const next = [...this.state].flatMap(([unit, held]): [Unit, Level[]][] => {
      const enable = this.read(unit.inputs.enable);
      if (enable.value === 0 || !this.hasReached(unit, this.step)) return [];
      const [{ value: position, taint }] = held;
      const moved =
        unit.kind === 'ring'
          ? [{ value: position === undefined ? undefined : (position + 1) % unit.contents.length, taint }]
          : [...held.slice(1), this.read(unit.inputs.data)];
      if (enable.value === 1) return [[unit, moved]];
      return [[unit, moved.map((level, at) => agreed([level.value, held[at].value], [level, held[at], enable]))]];
    });
    for (const [unit, levels] of next) this.state.set(unit, levels);
    this.levels.clear();
    this.alus.clear();
    this.step++;
  }

  private evaluate(signal: Signal): Level {
    const { unit, pin } = signal;
    if (!this.hasReached(unit, this.step) || this.silent?.has(signal)) return known(0);
    const entry = (contents: readonly number[], at: number): Level =>
      known(pin === 'q' ? contents[at] : (contents[at] >> Number(pin[1])) & 1);
    switch (unit.kind) {
      case 'basic':
        return pin === 'y' ? this.shifted(unit) : this.alu(unit)[pin as keyof AluLevels];
      case 'valid':
        return known(this.step < 0 ? 0 : 1);
      case 'delay':
      case 'line':
        return this.state.get(unit)![0];
      case 'ring': {
        const { length } = unit.contents;
        const position = this.state.get(unit)?.[0] ?? known(modulo(this.step, length));
        return position.value === undefined ? position : entry(unit.contents, position.value);
      }
      case 'table': {
        const [address, enable] = [this.read(unit.inputs.address), this.read(unit.inputs.enable)];
        if (enable.value === 0) return known(0);
        if (address.value === undefined) return unknown([address, enable]);
        const found = entry([readTable(unit, address.value)], 0);
        return enable.value === 1 || found.value === 0 ? found : unknown([enable]);
      }
      case 'multiplier': {
        const factors = [this.read(unit.inputs.a), this.read(unit.inputs.b)];
        return factors.some(({ value }) => value === 0) ? known(0) : unknown(factors);
      }
      case 'take':
        return unknown([]);
      default:
        return unknown(Object.values(unit.inputs).map((input) => this.read(input)));
    }
  }

  private functionOf(unit: BasicUnit): BasicFunction {
    if (!this.functions.has(unit)) this.functions.set(unit, basicFunction(unit));
    return this.functions.get(unit)!;
  }

  private alu(unit: BasicUnit): AluLevels {
    if (!this.alus.has(unit)) this.alus.set(unit, this.evaluateAlu(unit));
    return this.alus.get(unit)!;
  }

  /** Tries both levels of each unknown flag, so that a gate with one decisive input has a known output. */
  private evaluateAlu(unit: BasicUnit): AluLevels {
    const fn = this.functionOf(unit);
    const [a, b] = [this.read(unit.inputs.a), this.read(unit.inputs.b)];
    const steers = unit.clearA || unit.op === 'mux' || unit.op === 'addsub' || unit.carryIn === 'select';
    const select = steers ? this.read(unit.inputs.select) : known(0);
    const isLinked = unit.carryIn === 'link' && unit.lower && isArithmetic(fn);
    const carry = isLinked ? this.alu(unit.lower!).carry : this.read(unit.inputs.carryIn);
    // A count that rests keeps its level, known or not, and so does not pass for disturbed.
    const rests = unit.op === 'sub' && unit.carryIn !== 'zero' && unit.carryIn !== 'select' && carry.value === 1;
    if (rests && b.value === 0 && a.value === undefined && !unit.clearA && !unit.signedA) {
      return { result: a, carry: known(1), sign: known(0), shiftOut: unknown([a]) };
    }
    const causes = [select, carry];
    const options = (flag: Level): number[] => (flag.value === undefined ? [0, 1] : [flag.value]);
    const outcomes = options(select).flatMap((selected) => {
      const ignoresA = selected === 1 && (unit.clearA || unit.op === 'mux');
      const used = [...(ignoresA ? [] : [a]), ...(selected === 0 && unit.op === 'mux' ? [] : [b])];
      causes.push(...used);
      const as = used.includes(a) ? this.bytesOf(a, unit.inputs.a) : [0];
      const bs = used.includes(b) ? this.bytesOf(b, unit.inputs.b) : [0];
      if (!as || !bs) return [undefined];
      const cases = as.flatMap((x) => bs.map((y) => ({ a: x, b: y, select: selected })));
      return cases.flatMap((inputs) =>
        options(carry).map((c) => evaluateAlu(fn, { ...inputs, carryFlag: c, linkCarry: c })),
      );
    });
    const level = (pin: keyof AluOutputs): Level => {
      const values = outcomes.map((outcome) => outcome?.[pin]);
      return agreed(values, causes);
    };
    return { result: level('result'), carry: level('carry'), sign: level('sign'), shiftOut: level('shiftOut') };
  }

  /** The few values that a word may have: its own if known, or those that a narrow parameter can give it. */
  private bytesOf({ value }: Level, input: Input | undefined): number[] | undefined {
    if (value !== undefined) return [value];
    if (!input || input.signal) return undefined;
    const [param, ...others] = new Set(input.bits.flatMap((bit) => (typeof bit === 'number' ? [] : bit.param)));
    const { lo, hi } = this.circuit.params[param];
    if (others.length > 0 || hi - lo >= MAX_CASES) return undefined;
    const level = (bit: ParameterBit, given: bigint): number =>
      typeof bit === 'number' ? bit : Number(((given + BigInt(bit.addend)) >> BigInt(bit.bit)) & 1n) ^ +bit.invert;
    return Array.from({ length: Number(hi - lo) + 1 }, (_, offset) =>
      input.bits.reduce<number>((byte, bit, at) => byte | (level(bit, lo + BigInt(offset)) << at), 0),
    );
  }

  private shifted(unit: BasicUnit): Level {
    const { result, sign } = this.alu(unit);
    if (unit.shift === 0) return result;
    const beside = (side: 'lower' | 'upper'): Level =>
      shiftsFrom(unit, side) && unit[side] ? this.alu(unit[side]).result : known(0);
    const causes = [
      result,
      unit.fill === 'sign' ? sign : known(0),
      unit.shift === 'b' ? this.read(unit.inputs.b) : known(0),
      unit.fill === 'select' ? this.read(unit.inputs.select) : known(0),
      beside('lower'),
      beside('upper'),
    ];
    if (causes.some(({ value }) => value === undefined)) return unknown(causes);
    const [byte, ninth, b, select, lowerResult, upperResult] = causes.map(({ value }) => value!);
    const alu = { result: byte, sign: ninth, carry: 0, shiftOut: 0 };
    return known(evaluateShifter(this.functionOf(unit), alu, { b, select, lowerResult, upperResult }));
  }
}
