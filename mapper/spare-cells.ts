/**
 * Where basic cells are short, hands their simplest jobs to cells of other kinds that would lie idle.
 *
 *     mux(0, 255, select: s)   →   a register cell that holds 255, and is read if s
 *     x & 15                   →   a register cell's table
 *     x >> 2                   →   the high byte of a multiplier's x * 64
 */
import type { CellCounts } from '../fabric/cell-counts.js';
import { constantByte, fixedValue, inverted, TRUE, wiresOf } from './circuit/circuit.js';
import type { BasicUnit, Circuit, Input, Unit, Wire } from './circuit/circuit.js';
import { cellsIn } from './circuit/properties.js';
import { components } from './components.js';

/** The shares of each kind up to which this pass is content. Pipelining will want register cells too. */
const SHARES = { basic: 0.86, register: 0.6, multiplier: 1 };

export function spareBasicCells(circuit: Circuit, available: CellCounts): void {
  const used = { ...cellsIn(circuit) };
  if (used.basic <= SHARES.basic * available.basic) return;
  const recurrent = recurrentUnits(circuit);
  const ways = [
    ['register', asTable],
    ['multiplier', (...args: [Circuit, BasicUnit]) => (recurrent.has(args[1]) ? undefined : asProduct(...args))],
  ] as const;
  for (const [kind, replacement] of ways) {
    for (const unit of circuit.all('basic').filter(standsAlone)) {
      if (used.basic <= SHARES.basic * available.basic || used[kind] + 1 > SHARES[kind] * available[kind]) break;
      const output = replacement(circuit, unit);
      if (!output) continue;
      circuit.replace(unit.outputs.y, output);
      circuit.remove(unit);
      used.basic--;
      used[kind]++;
    }
  }
}

/** A multiplier is slower than the cell that it stands in for, which a recurrence cannot afford. */
function recurrentUnits({ units }: Circuit): Set<Unit> {
  const sourcesOf = (unit: Unit): Unit[] => [
    ...wiresOf(unit).map(([, { signal }]) => signal.unit),
    ...[unit.lower ?? []].flat(),
  ];
  return new Set(components(units, sourcesOf).flatMap((members) => (members.length > 1 ? members : [])));
}

function standsAlone({ lower, upper, clearA, outputs, shift, fill }: BasicUnit): boolean {
  return !lower && !upper && !clearA && Object.keys(outputs).join() === 'y' && shift !== 'b' && fill !== 'select';
}

function asTable(circuit: Circuit, unit: BasicUnit): Wire | undefined {
  const { a, b, select } = unit.inputs;
  const table = (entry: (address: number) => number, address: Input, enable: Input): Wire => {
    const contents = Array.from({ length: circuit.depths.register }, (_, at) => entry(at));
    return circuit.output(circuit.add({ kind: 'table', contents }, { address, enable }, unit), 'q', 'word');
  };
  const [first, second] = [fixedValue(a), fixedValue(b)];
  if (second === undefined || unit.fill === 'sign') return undefined;
  const shift = Number(unit.shift);
  const shifted = (byte: number): number => (shift < 0 ? byte >> -shift : (byte << shift) & 255);
  if (unit.op === 'and' && a.signal && second < circuit.depths.register)
    return table((at) => shifted(at & second), a, TRUE);
  if (unit.op !== 'mux' || first === undefined || !select?.signal || (first !== 0 && second !== 0)) return undefined;
  return table(() => shifted(first | second), constantByte(0), inverted(select, second === 0));
}

function asProduct(circuit: Circuit, unit: BasicUnit): Wire | undefined {
  const shift = Number(unit.shift);
  const fillsSign = unit.fill === 'sign';
  if (unit.op !== 'or' || fixedValue(unit.inputs.b) !== 0 || shift === 0 || (shift > 0 && fillsSign)) return undefined;
  const spec = { kind: 'multiplier', signedA: fillsSign && unit.signedA, signedB: false } as const;
  const factor = constantByte(2 ** (shift < 0 ? 8 + shift : shift));
  return circuit.output(circuit.add(spec, { a: unit.inputs.a, b: factor }, unit), shift < 0 ? 'hi' : 'lo', 'word');
}
