import { chainOf, fixedValue, inputKey, link, shiftsFrom, wiresOf } from '../circuit/circuit.js';
import type { BasicUnit, Circuit, Unit } from '../circuit/circuit.js';
import { isStateful } from '../circuit/properties.js';

/**
 * Moves a shift into the idle shifter of the cell that makes its input, and removes the cells that only shifted.
 *
 *     s = add(a, b); y = shift(s, -2)   →   y = add(a, b) shifted by -2
 */
export function fuseShifts(circuit: Circuit): void {
  const chains = circuit
    .all('basic')
    .filter((unit) => !unit.lower)
    .map(chainOf);
  for (const chain of chains) if (chain.every(onlyShifts) && canFuse(circuit, chain)) fuse(circuit, chain);
}

function onlyShifts(unit: BasicUnit): boolean {
  const passes = unit.op === 'or' && !unit.clearA && fixedValue(unit.inputs.b) === 0;
  return passes && unit.shift !== 'b' && !unit.outputs.carry && !unit.outputs.sign;
}

/** The cell whose unshifted result a shifter reads. */
function sourceOf(shifter: BasicUnit): BasicUnit | undefined {
  const unit = shifter.inputs.a.signal?.unit;
  return unit?.kind === 'basic' && unit.shift === 0 ? unit : undefined;
}

export function usesSelect(unit: BasicUnit): boolean {
  return (
    unit.clearA || unit.op === 'mux' || unit.op === 'addsub' || unit.carryIn === 'select' || unit.fill === 'select'
  );
}

function canFuse(circuit: Circuit, chain: readonly BasicUnit[]): boolean {
  const sources = chain.map(sourceOf);
  if (sources.includes(undefined) || new Set(sources).size < chain.length) return false;
  // Linked cells work in the same cycle, which is no good for two of which one feeds the other.
  const canLink = (lower: BasicUnit, upper: BasicUnit): boolean =>
    lower.upper === upper || (!lower.upper && !upper.lower && !dependsOn(lower, upper) && !dependsOn(upper, lower));
  return chain.every((shifter, index) => {
    const source = sources[index]!;
    const isFree = circuit.usesOf(source.outputs.y).every(({ unit }) => unit === shifter);
    const canShift = !shifter.outputs.y || (isFree && fillFor(shifter, source) !== undefined);
    const canShow = !shifter.outputs.shiftOut || (source.shiftOutBit ?? shifter.shiftOutBit) === shifter.shiftOutBit;
    return canShift && canShow && (index === 0 || canLink(sources[index - 1]!, source));
  });
}

/** Whether `unit` needs something of `source` or its chain within the same step. */
function dependsOn(unit: Unit, source: BasicUnit): boolean {
  const together = (part: Unit): Unit[] => (part.kind === 'basic' ? chainOf(part) : [part]);
  const seen = new Set(together(unit));
  for (const reader of seen) {
    if (isStateful(reader)) continue;
    for (const [, { signal }] of wiresOf(reader)) for (const part of together(signal.unit)) seen.add(part);
  }
  return seen.has(source);
}

/** The fill with which the source's shifter would shift in the same bits, if there is one. */
function fillFor(shifter: BasicUnit, source: BasicUnit): BasicUnit['fill'] | undefined {
  if (shifter.fill === 'zero') return 'zero';
  if (shifter.fill === 'link') return shifter[shiftsFrom(shifter, 'lower') ? 'lower' : 'upper'] ? 'link' : 'zero';
  if (shifter.fill === 'sign')
    return shifter.signedA && (source.extendsSign || canExtendSign(source)) ? 'sign' : undefined;
  const flag = shifter.inputs.select;
  if (flag.signal && flag.signal.unit === source)
    return flag.signal.pin === 'sign' && !flag.invert ? 'sign' : undefined;
  if (usesSelect(source)) return inputKey(source.inputs.select) === inputKey(flag) ? 'select' : undefined;
  return flag.signal && dependsOn(flag.signal.unit, source) ? undefined : 'select';
}

/** With signed operands, bit 8 of a logic operation's result repeats bit 7. */
function canExtendSign(unit: BasicUnit): boolean {
  return (unit.op === 'and' || unit.op === 'or' || unit.op === 'mux') && !unit.outputs.sign;
}

function fuse(circuit: Circuit, chain: readonly BasicUnit[]): void {
  const sources = chain.map((shifter) => sourceOf(shifter)!);
  const fills = chain.map((shifter, index) => fillFor(shifter, sources[index]));
  chain.forEach((shifter, index) => {
    const source = sources[index];
    if (index > 0) link(sources[index - 1], source);
    if (shifter.outputs.shiftOut) {
      source.shiftOutBit = shifter.shiftOutBit;
      circuit.replace(shifter.outputs.shiftOut, circuit.output(source, 'shiftOut', 'flag'));
    }
    if (shifter.outputs.y) {
      if (shifter.fill === 'sign' && canExtendSign(source)) source.signedA = source.signedB = true;
      if (fills[index] === 'select') source.inputs.select = shifter.inputs.select;
      circuit.forget(source.outputs.y);
      Object.assign(source, { shift: shifter.shift, fill: fills[index] });
      circuit.replace(shifter.outputs.y, circuit.output(source, 'y', 'word'));
    }
    circuit.remove(shifter);
  });
}
