import { evaluateAlu } from '../../fabric/index.js';
import { chainOf, fixedValue, inverted } from '../circuit/circuit.js';
import type { BasicUnit, Circuit, Input, Wire } from '../circuit/circuit.js';
import { basicFunction } from '../circuit/functions.js';
import { usesSelect } from '../circuit/properties.js';
import { clearWhen } from './fuse-clears.js';

/**
 * Removes an AND gate after a test of one word, where clearing that word makes the test fail.
 *
 *     (x >= 5) && f   →   (x cleared by !f) >= 5
 */
export function fuseGates(circuit: Circuit): void {
  for (const gate of circuit.all('basic')) {
    const terms = termsOf(gate);
    if (!terms) continue;
    const [first, second] = terms;
    if (!fuse(circuit, gate, first, second)) fuse(circuit, gate, second, first);
  }
}

/** The two flags of a cell whose one output is its carry, and is their AND. */
export function termsOf(unit: BasicUnit): Input[] | undefined {
  const { a, b, select, carryIn } = unit.inputs;
  const isFixed = fixedValue(a) !== undefined && fixedValue(b) !== undefined && !unit.lower && !unit.upper;
  if (!isFixed || !select || !carryIn || Object.keys(unit.outputs).join() !== 'carry') return undefined;
  const inputs = { a: fixedValue(a)!, b: fixedValue(b)!, linkCarry: 0 };
  const truth = [0, 1, 2, 3].map(
    (flags) => evaluateAlu(basicFunction(unit), { ...inputs, select: flags >> 1, carryFlag: flags & 1 }).carry,
  );
  return truth.join('') === '0100' ? [inverted(select), carryIn] : undefined;
}

function fuse(circuit: Circuit, gate: BasicUnit, test: Input, other: Input): boolean {
  const last = test.signal?.unit;
  if (last?.kind !== 'basic' || last.upper || circuit.usesOf(test.signal).length > 1) return false;
  const chain = chainOf(last);
  const outputs = chain.flatMap((unit) => Object.keys(unit.outputs));
  if (outputs.length > 1 || chain.some(usesSelect) || whenCleared(chain, test as Wire) !== 0) return false;
  for (const unit of chain) clearWhen(unit, inverted(other));
  circuit.forget(test.signal);
  circuit.replace(gate.outputs.carry, test);
  circuit.remove(gate);
  return true;
}

/** The flag that a chain gives while all its A inputs are 0, if constants decide it. */
function whenCleared(chain: readonly BasicUnit[], { signal, invert }: Wire): number | undefined {
  let alu = { carry: 0, sign: 0, shiftOut: 0 };
  for (const unit of chain) {
    const b = fixedValue(unit.inputs.b);
    if (b === undefined || unit.carryIn === 'flag') return undefined;
    alu = evaluateAlu(basicFunction(unit), { a: 0, b, select: 0, carryFlag: 0, linkCarry: alu.carry });
  }
  return alu[signal.pin as keyof typeof alu] ^ Number(invert);
}
