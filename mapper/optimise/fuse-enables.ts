import { chainOf, fixedValue, inputKey, inverted, TRUE } from '../circuit/circuit.js';
import type { BasicUnit, Circuit, DelayUnit, Input } from '../circuit/circuit.js';
import { termsOf } from './fuse-gates.js';

/**
 * Lets a count go down by its enable, so that its borrow needs no gate.
 *
 *     next n = n - 1 when f; done = n - 1 < 0 && f   →   next n = n - f; done = n - f < 0
 */
export function fuseEnables(circuit: Circuit): void {
  for (const gate of circuit.all('basic')) {
    const terms = termsOf(gate);
    if (terms && !fuse(circuit, gate, terms[0], terms[1])) fuse(circuit, gate, terms[1], terms[0]);
  }
}

function fuse(circuit: Circuit, gate: BasicUnit, borrow: Input, enable: Input): boolean {
  const top = borrow.signal?.unit;
  if (!borrow.signal || top?.kind !== 'basic' || top.upper || top.signedA) return false;
  const isBorrow = borrow.signal.pin === (borrow.invert ? 'carry' : 'sign');
  const chain = chainOf(top);
  const flags = chain.flatMap(({ outputs }) => Object.values(outputs)).filter(({ kind }) => kind === 'flag');
  if (!isBorrow || flags.length > 1 || circuit.usesOf(borrow.signal).length > 1) return false;
  const counts = chain.map((unit, at) => countOf(circuit, unit, at === 0 ? 'zero' : 'link'));
  if (!counts.every((count) => count && inputKey(count.inputs.enable) === inputKey(enable))) return false;
  chain[0].carryIn = 'flag';
  chain[0].inputs.carryIn = inverted(enable);
  for (const count of counts) count!.inputs.enable = TRUE;
  for (const signal of [borrow.signal, ...chain.map(({ outputs }) => outputs.y)]) circuit.forget(signal);
  circuit.replace(gate.outputs.carry, borrow);
  circuit.remove(gate);
  return true;
}

/** The delay that a cell takes a borrow from, if the result goes back there and nowhere else. */
function countOf(circuit: Circuit, unit: BasicUnit, carryIn: BasicUnit['carryIn']): DelayUnit | undefined {
  const count = unit.inputs.a.signal?.unit;
  const borrows = unit.op === 'sub' && unit.carryIn === carryIn && fixedValue(unit.inputs.b) === 0;
  if (!borrows || unit.clearA || unit.shift !== 0 || count?.kind !== 'delay' || count.steps !== 1) return undefined;
  const [use, ...others] = circuit.usesOf(unit.outputs.y);
  return use?.unit === count && others.length === 0 ? count : undefined;
}
