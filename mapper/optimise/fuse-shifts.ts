import { chainOf, fixedValue, inputKey, link, shiftsFrom, unlink, wiresOf } from '../circuit/circuit.js';
import type { BasicUnit, Circuit } from '../circuit/circuit.js';
import { canExtendSign, usesSelect } from '../circuit/properties.js';
import { dependsOn } from './dependence.js';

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
  for (const chain of chains.filter((cells) => cells.every(onlyShifts))) {
    // An earlier fusion may have linked this chain to other cells.
    if (chainOf(chain[0]).length > chain.length) continue;
    const sources = new Map(chain.map((shifter) => [shifter, sourceOf(shifter)]));
    fuse(circuit, movable(circuit, chain, sources), sources);
  }
}

type Sources = ReadonlyMap<BasicUnit, BasicUnit>;

function onlyShifts(unit: BasicUnit): boolean {
  const passes = unit.op === 'or' && !unit.clearA && fixedValue(unit.inputs.b) === 0;
  return passes && unit.shift !== 'b' && !unit.outputs.carry && !unit.outputs.sign;
}

/** The cell whose unshifted result a shifter reads. One that reads anything else stands for itself. */
function sourceOf(shifter: BasicUnit): BasicUnit {
  const unit = shifter.inputs.a.signal?.unit;
  return unit?.kind === 'basic' && unit.shift === 0 ? unit : shifter;
}

/** The linked cell whose bits a shifter shifts in, and on which side. */
function fillerOf(shifter: BasicUnit): { side: 'lower' | 'upper'; filler: BasicUnit } | undefined {
  const side = shiftsFrom(shifter, 'lower') ? 'lower' : 'upper';
  const filler = shifter[side];
  return shifter.outputs.y && shiftsFrom(shifter, side) && filler ? { side, filler } : undefined;
}

/** The cells of a chain whose shifts can move. One that stays keeps the cell that it shifts from. */
function movable(circuit: Circuit, chain: readonly BasicUnit[], sources: Sources): BasicUnit[] {
  if (new Set(sources.values()).size < chain.length) return [];
  // A shifter is about to leave its chain, so only its own inputs count.
  const needs = (unit: BasicUnit, other: BasicUnit): boolean =>
    chain.includes(unit)
      ? wiresOf(unit).some(([, { signal }]) => dependsOn(signal.unit, other))
      : dependsOn(unit, other);
  // Linked cells work in the same cycle, which is no good for two of which one feeds the other.
  const canLink = (lower: BasicUnit, upper: BasicUnit): boolean => {
    if (lower.upper === upper) return true;
    const [lowerShifts, upperShifts] = [chain.includes(lower), chain.includes(upper)];
    if ((lower.upper && !lowerShifts) || (upper.lower && !upperShifts)) return false;
    return !(needs(lower, upper) || needs(upper, lower));
  };
  const canMove = (shifter: BasicUnit): boolean => {
    const source = sources.get(shifter)!;
    const fill = fillerOf(shifter);
    const beside = fill && sources.get(fill.filler);
    if (fill && !(beside && (fill.side === 'upper' ? canLink(source, beside) : canLink(beside, source)))) return false;
    if (source === shifter) return true;
    const isFree = circuit.usesOf(source.outputs.y).every(({ unit }) => unit === shifter);
    const canShow = !shifter.outputs.shiftOut || (source.shiftOutBit ?? shifter.shiftOutBit) === shifter.shiftOutBit;
    return canShow && (!shifter.outputs.y || (isFree && fillFor(shifter, source) !== undefined));
  };
  const moving = new Set(chain.filter(canMove));
  const keep = (shifter: BasicUnit | undefined): void => {
    if (shifter && moving.delete(shifter)) keep(fillerOf(shifter)?.filler);
  };
  for (const shifter of chain) if (!moving.has(shifter)) keep(fillerOf(shifter)?.filler);
  return [...moving];
}

/** The fill with which the source's shifter would shift in the same bits, if there is one. */
function fillFor(shifter: BasicUnit, source: BasicUnit): BasicUnit['fill'] | undefined {
  if (shifter.fill === 'zero') return 'zero';
  if (shifter.fill === 'link') return shifter[shiftsFrom(shifter, 'lower') ? 'lower' : 'upper'] ? 'link' : 'zero';
  if (shifter.fill === 'sign') {
    return shifter.signedA && (source.extendsSign || canExtendSign(source)) ? 'sign' : undefined;
  }
  const flag = shifter.inputs.select;
  if (flag.signal && flag.signal.unit === source) {
    return flag.signal.pin === 'sign' && !flag.invert ? 'sign' : undefined;
  }
  if (usesSelect(source)) return inputKey(source.inputs.select) === inputKey(flag) ? 'select' : undefined;
  return flag.signal && dependsOn(flag.signal.unit, source) ? undefined : 'select';
}

function fuse(circuit: Circuit, moving: readonly BasicUnit[], sources: Sources): void {
  const moves = moving.map((shifter) => {
    const source = sources.get(shifter)!;
    return { shifter, source, fill: fillFor(shifter, source), from: fillerOf(shifter) };
  });
  for (const shifter of moving) {
    if (shifter.lower) unlink(shifter.lower, shifter);
    if (shifter.upper) unlink(shifter, shifter.upper);
  }
  for (const { shifter, source, fill, from } of moves) {
    if (from?.side === 'upper') link(source, sources.get(from.filler)!);
    else if (from) link(sources.get(from.filler)!, source);
    if (source === shifter) continue;
    if (shifter.outputs.shiftOut) {
      source.shiftOutBit = shifter.shiftOutBit;
      circuit.replace(shifter.outputs.shiftOut, circuit.output(source, 'shiftOut', 'flag'));
    }
    if (shifter.outputs.y) {
      if (fill === 'sign' && shifter.fill === 'sign' && canExtendSign(source)) source.signedA = source.signedB = true;
      if (fill === 'select') source.inputs.select = shifter.inputs.select;
      circuit.forget(source.outputs.y);
      Object.assign(source, { shift: shifter.shift, fill });
      circuit.replace(shifter.outputs.y, circuit.output(source, 'y', 'word'));
    }
    circuit.remove(shifter);
  }
}
