/** Which values must be held from one step to the next, and which of those can share a register. */
import { hull, typeOfRange } from '../../dataflow/ranges.js';
import type { Range } from '../../graph.js';
import type { Shapes } from '../analyses/shapes.js';
import { patternsOf } from '../builder.js';
import { dominates, is, isInside, isPure, isValue, rangeOfOperand, valuesIn } from '../ssa/graph.js';
import type { Block, Loop, Operand, Value } from '../ssa/graph.js';
import type { Edge, Region } from './region.js';

/** At a cut, `holder`'s register takes `source`: a phi's argument, or the value itself. */
export interface Crossing {
  readonly cut: Edge;
  readonly holder: Value;
  readonly source: Operand;
}

/** Values of which no cut needs two. */
export interface Sharing {
  readonly members: readonly Value[];
  readonly crossings: readonly Crossing[];
  readonly range: Range;
  readonly isExact: boolean;
}

export class Liveness {
  /** What later contexts or the host need. */
  readonly outputs: readonly Value[];
  /** The values that some cut holds on to, rather than replacing. */
  readonly held = new Set<Value>();
  readonly sharings = new Map<Value, Sharing>();
  /** For values that need no register, the loop within which that is so, if it is not everywhere. */
  private readonly steady = new Map<Value, Loop | undefined>();

  constructor(
    private readonly region: Region,
    cuts: readonly Edge[],
    private readonly shapes: Shapes,
  ) {
    const { graph } = region;
    for (const value of valuesIn(region.blocks)) this.noteIfSteady(value);
    const outside = graph.blocks.flatMap((block) => {
      const users = valuesIn([block]).filter((value) => is(value, 'end') || !region.computes(value));
      return [...users.flatMap(({ args }) => args), ...(region.has(block) ? [] : [block.condition])];
    });
    this.outputs = [...new Set(outside)].filter(isValue).filter((value) => region.computes(value));
    const live = this.liveAtStarts();
    const crossings = cuts.flatMap((cut) => {
      const { from, to } = cut;
      const phis = to.phis.filter((phi) => !this.restarts(phi));
      for (const value of live.get(to)!) this.held.add(value);
      return [
        ...phis.map((holder) => ({ cut, holder, source: holder.args[to.preds.indexOf(from)] })),
        ...[...live.get(to)!].map((holder) => ({ cut, holder, source: holder })),
      ];
    });
    this.share(crossings);
  }

  /** Whether a phi has a register that goes back to its first value whenever its loop ends. */
  restarts(value: Value): boolean {
    const role = is(value, 'phi') ? value.operation.role : undefined;
    return (role === 'counter' || role === 'induction') && this.region.loopAt(value.block) !== undefined;
  }

  /** Whether a value is right in every step that needs it at `block`, without being held. */
  isSteadyAt(operand: Operand, block: Block): boolean {
    if (!isValue(operand) || !this.region.computes(operand)) return true;
    const loop = this.steady.get(operand);
    return this.steady.has(operand) && (!loop || isInside(block, loop));
  }

  private noteIfSteady(value: Value): void {
    if (this.restarts(value)) this.steady.set(value, value.block.loop);
    if (!isPure(value) || !value.args.every((arg) => this.isSteadyAt(arg, value.block))) return;
    const loops = value.args.flatMap((arg) => (isValue(arg) && this.steady.get(arg)) || []);
    this.steady.set(value, loops.sort((a, b) => b.header.index - a.header.index)[0]);
  }

  private liveAtStarts(): Map<Block, Set<Value>> {
    const { region } = this;
    const live = new Map(region.blocks.map((block) => [block, new Set<Value>()]));
    const use = (operand: Operand, block: Block): void => {
      if (!isValue(operand) || this.isSteadyAt(operand, block)) return;
      const pending = [block];
      for (let at = pending.pop(); at; at = pending.pop()) {
        if (at === operand.block || live.get(at)!.has(operand)) continue;
        live.get(at)!.add(operand);
        pending.push(...at.preds);
      }
    };
    for (const block of region.blocks) {
      use(block.condition, block);
      for (const { args } of block.code) for (const arg of args) use(arg, block);
      for (const { args } of block.phis)
        args.forEach((arg, at) => region.has(block.preds[at]) && use(arg, block.preds[at]));
    }
    for (const { from } of region.exits) {
      for (const value of this.outputs) if (dominates(value.block, from)) use(value, from);
    }
    return live;
  }

  /** A phi joins its arguments, inner loops' first, unless some cut needs both. */
  private share(crossings: readonly Crossing[]): void {
    const { region, shapes, sharings } = this;
    const of = (value: Value): Sharing => {
      const shape = shapes.of(value);
      const range = shape.isExact ? value.range : patternsOf(shape);
      const own = (): Crossing[] => crossings.filter(({ holder }) => holder === value);
      if (!sharings.has(value))
        sharings.set(value, { members: [value], crossings: own(), range, isExact: shape.isExact });
      return sharings.get(value)!;
    };
    for (const { holder } of crossings) of(holder);
    const isOwn = (value: Value): boolean => region.computes(value) && !this.steady.has(value);
    for (const phi of region.blocks
      .flatMap(({ phis }) => phis)
      .filter(isOwn)
      .reverse()) {
      for (const arg of phi.args.filter(isValue).filter(isOwn)) {
        const [a, b] = [of(phi), of(arg)];
        const isAlike = a.isExact === b.isExact && (a.isExact || a.range.hi === b.range.hi);
        if (a === b || !isAlike || a.crossings.some(({ cut }) => b.crossings.some((other) => other.cut === cut)))
          continue;
        const ranges = [a, b].filter((sharing) => sharing.crossings.length > 0 || !a.isExact).map(({ range }) => range);
        const joined = {
          members: [...a.members, ...b.members],
          crossings: [...a.crossings, ...b.crossings],
          range: ranges.reduce(hull, ranges[0] ?? a.range),
          isExact: a.isExact,
        };
        for (const member of joined.members) sharings.set(member, joined);
      }
    }
  }
}

/** A register's range: its values', and its sources' too where that takes no further bit. */
export function rangeOfRegister({ range, crossings }: Sharing): Range {
  const own = hull(range, { lo: 0n, hi: 0n });
  const wider = crossings.map(({ source }) => rangeOfOperand(source)).reduce(hull, own);
  return typeOfRange(wider).bits === typeOfRange(own).bits ? wider : own;
}
