/** Units as the fabric describes their cells. */
import {
  MEMORY_CELL_BYTES,
  type BasicFunction,
  type CellFunction,
  type Enable,
  type MultiplierFunction,
  type Operand,
  type OutputRegister,
} from '../../fabric/index.js';
import { fixedValue, type BasicUnit, type Circuit, type Input, type Unit, type UnitOf } from './circuit.js';

/** A unit as a cell: its function, and its inputs under the cell's own pin names. */
export interface CellDescription {
  readonly fn: CellFunction;
  readonly inputs: Readonly<Record<string, Input | undefined>>;
}

const ALWAYS: Enable = { mode: 'always', value: 0 };
const NEVER: Enable = { mode: 'never', value: 0 };

/** Undefined for a unit that is no cell, such as a port. */
export function describeCell(circuit: Circuit, unit: Unit): CellDescription | undefined {
  const { inputs } = unit;
  switch (unit.kind) {
    case 'basic':
      return { fn: basicFunction(unit), inputs };
    case 'multiplier':
      return { fn: multiplierFunction(unit), inputs };
    case 'table': {
      const read: Enable = unit.page === undefined ? enableOf(inputs.enable) : { mode: 'match', value: unit.page };
      const fn = registerFunction(circuit, unit.contents, read, NEVER, 'address');
      return { fn, inputs: { readAddress: inputs.address, readEnable: inputs.enable } };
    }
    case 'ring':
    case 'line': {
      const data = unit.kind === 'ring' && !unit.once ? circuit.output(unit, 'q', 'word') : inputs.data;
      const fn = registerFunction(circuit, unit.contents, ALWAYS, enableOf(inputs.enable), 'counter');
      return { fn, inputs: { data, writeEnable: inputs.enable } };
    }
    case 'storage': {
      const read = unit.outputs.q ? ALWAYS : NEVER;
      const write = enableOf(inputs.writeEnable);
      const deep = circuit.depths.memory > MEMORY_CELL_BYTES && { isDeep: true };
      if (unit.store.cell === 'memory') return { fn: { kind: 'memory', read, write, ...deep }, inputs };
      return { fn: registerFunction(circuit, unit.store.contents, read, write, 'address'), inputs };
    }
    default:
      return undefined;
  }
}

function enableOf(flag: Input | undefined): Enable {
  if (flag?.signal) return { mode: 'flag', value: 0 };
  return fixedValue(flag) ? ALWAYS : NEVER;
}

function registerFunction(
  { depths }: Circuit,
  contents: readonly number[],
  read: Enable,
  write: Enable,
  at: 'address' | 'counter',
): CellFunction {
  return {
    kind: 'register',
    read,
    write,
    readAtCounter: at === 'counter',
    writeAtCounter: at === 'counter',
    length: contents.length,
    contents: Array.from({ length: depths.register }, (_, address) => contents[address] ?? 0),
  };
}

function operandOf(unit: Unit, pin: 'a' | 'b', signed: boolean): Operand {
  const input = unit.inputs[pin];
  const register = unit.registers[pin];
  if (unit.readsSelf.has(pin)) return { mode: 'self', enabled: false, signed, value: 0 };
  if (register) {
    return { mode: 'register', enabled: register.enabled, signed, value: fixedValue(register.initial) ?? 0 };
  }
  return { mode: input?.signal ? 'bypass' : 'constant', enabled: false, signed, value: fixedValue(input) ?? 0 };
}

function outputOf(unit: Unit, pin: string): OutputRegister {
  const register = unit.registers[pin];
  return { registered: register !== undefined && !(pin === 'y' && unit.bypassY), enabled: register?.enabled ?? false };
}

/** Values that parameters give are 0. */
export function basicFunction(unit: BasicUnit): BasicFunction {
  const { op, added, clearA, carryIn, shift, fill, shiftOutBit = 0 } = unit;
  return {
    kind: 'basic',
    ...{ op, clearA, carryIn, shift, fill, shiftOutBit },
    ...(added && { added }),
    a: operandOf(unit, 'a', unit.signedA),
    b: operandOf(unit, 'b', unit.signedB),
    y: { ...outputOf(unit, 'y'), value: fixedValue(unit.registers.y?.initial) ?? 0 },
    carry: outputOf(unit, 'carry'),
    sign: outputOf(unit, 'sign'),
    shiftOut: outputOf(unit, 'shiftOut'),
  };
}

function multiplierFunction(unit: UnitOf<'multiplier'>): MultiplierFunction {
  return {
    kind: 'multiplier',
    a: operandOf(unit, 'a', unit.signedA),
    b: operandOf(unit, 'b', unit.signedB),
    lo: outputOf(unit, 'lo'),
    hi: outputOf(unit, 'hi'),
  };
}
