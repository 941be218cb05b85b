import { traitsOf } from '../added/operations.js';
import { fixedValue, inverted, type BasicUnit, type Circuit, type Input } from '../circuit/circuit.js';
import { usesSelect } from '../circuit/properties.js';

/**
 * Replaces a multiplexer that chooses between a word and 0 with the select input of the cells after or before it.
 *
 *     add(c ? 0 : a, b)      →   add(a cleared by c, b)
 *     c ? 0 : and(a, mask)   →   and(a cleared by c, mask)
 */
export function fuseClears(circuit: Circuit): void {
  for (const mux of circuit.all('basic')) {
    const clear = asClear(mux);
    if (clear && (fuseIntoReaders(circuit, mux, clear) || fuseIntoSource(circuit, mux, clear))) circuit.remove(mux);
  }
}

interface Clear {
  readonly word: Input;
  readonly when: Input;
}

function asClear(unit: BasicUnit): Clear | undefined {
  const isPlain = unit.shift === 0 && !unit.lower && !unit.upper && Object.keys(unit.outputs).join() === 'y';
  if (unit.op !== 'mux' || !isPlain) return undefined;
  const { a, b, select } = unit.inputs;
  if (fixedValue(b) === 0) return { word: a, when: select };
  return fixedValue(a) === 0 ? { word: b, when: inverted(select) } : undefined;
}

function canSwapOperands(unit: BasicUnit): boolean {
  if (unit.added && !traitsOf(unit.added).isCommutative) return false;
  return unit.op !== 'sub' && unit.op !== 'addsub' && unit.op !== 'mux' && !unit.clearA && unit.shift !== 'b';
}

function swapOperands(unit: BasicUnit): void {
  [unit.inputs.a, unit.inputs.b] = [unit.inputs.b, unit.inputs.a];
  [unit.signedA, unit.signedB] = [unit.signedB, unit.signedA];
}

export function clearWhen(unit: BasicUnit, flag: Input): void {
  unit.clearA = true;
  unit.inputs.select = flag;
}

function fuseIntoReaders(circuit: Circuit, mux: BasicUnit, { word, when }: Clear): boolean {
  const uses = circuit.usesOf(mux.outputs.y);
  const canClear = uses.every(
    ({ unit, pin }) => unit.kind === 'basic' && !usesSelect(unit) && (pin === 'a' || canSwapOperands(unit)),
  );
  if (!canClear || new Set(uses.map(({ unit }) => unit)).size < uses.length) return false;
  for (const { unit, pin } of uses) {
    if (pin === 'b') swapOperands(unit as BasicUnit);
    unit.inputs.a = word;
    clearWhen(unit as BasicUnit, when);
  }
  return true;
}

/** Clearing A clears the result of an AND, and of a cell that only shifts. */
function fuseIntoSource(circuit: Circuit, mux: BasicUnit, { word, when }: Clear): boolean {
  const source = word.signal?.unit;
  if (source?.kind !== 'basic' || source.lower || source.upper || usesSelect(source)) return false;
  const clears = source.op === 'and' || (source.op === 'or' && fixedValue(source.inputs.b) === 0);
  if (!clears || Object.keys(source.outputs).length > 1 || circuit.usesOf(word.signal).length > 1) return false;
  clearWhen(source, when);
  circuit.forget(word.signal);
  circuit.replace(mux.outputs.y, word);
  return true;
}
