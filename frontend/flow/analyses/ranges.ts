/**
 * The range of every value, by abstract interpretation with widening and narrowing (Cousot and Cousot, 1977). A run
 * with a fault never reaches the array, so every index is taken to lie inside its array. Ranges only ever shrink.
 *
 *     i = phi(0, i + 1): s32, under i + 1 < 100   →   i: 0..=99
 */
import { contains, exactly, hull, intersect, rangeOfBits, rangeOfValues } from '../../dataflow/ranges.js';
import type { Range } from '../../graph.js';
import { patternsOf } from '../builder.js';
import { longest, rangeOfPure } from '../operations.js';
import type { PureOperation } from '../procedure.js';
import { is, isAccess, isCounter, isPure, isValue, RAW } from '../ssa/graph.js';
import type { Block, FlowGraph, Value } from '../ssa/graph.js';
import { Facts } from './facts.js';

const NARROWINGS = 2;
/** After this many passes, whatever still grows takes its earlier range. */
const WIDENINGS = 40;
const WIDTHS = [1n, 7n, 8n, 15n, 16n, 24n, 31n, 32n, 63n, 64n];
const HIGHS = [0n, ...WIDTHS.flatMap((bits) => [(1n << bits) - 2n, (1n << bits) - 1n])];
const LOWS = [1n, 0n, -1n, ...WIDTHS.flatMap((bits) => [1n - (1n << bits), -(1n << bits)])];

export function analyseRanges(graph: FlowGraph): Facts {
  const analysis = new Analysis(graph);
  for (let pass = 0; analysis.widen(pass); pass++) analysis.pass();
  for (let pass = 0; pass < NARROWINGS; pass++) {
    analysis.narrow();
    analysis.pass();
  }
  const { facts } = analysis;
  for (const value of graph.values()) {
    const { args, block } = value;
    value.argRanges = args.map((arg, at) => facts.rangeAt(arg, is(value, 'phi') ? block.preds[at] : block));
    value.range = facts.rangeAt(value, block);
  }
  narrowContents(graph);
  return facts;
}

class Analysis {
  facts = new Facts();
  private readonly bounds: Map<Value, Range>;
  private readonly carried: Value[];
  /** What the way back has brought to each header's phi so far. */
  private readonly returned = new Map<Value, Range>();
  private readonly tables = new Map<string, Range>();

  constructor(private readonly graph: FlowGraph) {
    this.bounds = new Map(graph.values().map((value) => [value, value.range]));
    this.carried = graph.loops.flatMap(({ header }) => header.phis);
  }

  pass(): void {
    this.facts = new Facts();
    for (const block of this.graph.blocks) {
      const [{ succs, condition } = block] = block.preds;
      if (block.dominator && succs.length === 2)
        this.facts.learn(condition, exactly(BigInt(succs[0] === block)), block);
      for (const phi of block.phis) this.set(phi, this.merged(phi));
      for (const value of block.code) this.visit(value, block);
    }
  }

  /** Tells whether another pass is needed. */
  widen(pass: number): boolean {
    if (pass === 0) return true;
    const grown = this.carried.filter((phi) => !contains(phi.range, this.coming(phi)));
    for (const phi of grown) {
      const { lo, hi } = this.coming(phi);
      const bound = this.bounds.get(phi)!;
      const widened = {
        lo: lo < phi.range.lo ? (LOWS.find((low) => low <= lo) ?? bound.lo) : phi.range.lo,
        hi: hi > phi.range.hi ? (HIGHS.find((high) => high >= hi) ?? bound.hi) : phi.range.hi,
      };
      this.returned.set(phi, pass > WIDENINGS ? bound : hull(widened, this.returned.get(phi) ?? widened));
    }
    return grown.length > 0;
  }

  narrow(): void {
    for (const phi of this.carried) this.returned.set(phi, this.coming(phi));
  }

  private coming(phi: Value): Range {
    const bound = this.bounds.get(phi)!;
    return intersect(this.facts.rangeAt(phi.args[1], phi.block.preds[1]), bound) ?? phi.range;
  }

  private merged(phi: Value): Range {
    const { args, block } = phi;
    if (isCounter(phi)) return this.bounds.get(phi)!;
    const isCarried = block.loop?.header === block;
    const ranges = args.slice(0, isCarried ? 1 : undefined).map((arg, at) => this.facts.rangeAt(arg, block.preds[at]));
    return ranges.reduce(hull, this.returned.get(phi) ?? ranges[0]);
  }

  private set(value: Value, range: Range): void {
    const bound = this.bounds.get(value)!;
    value.range = intersect(range, bound) ?? exactly(range.hi < bound.lo ? bound.lo : bound.hi);
  }

  private visit(value: Value, block: Block): void {
    const { facts, graph } = this;
    const { operation, args } = value;
    if (operation.op === 'assume') return facts.learn(args[0], operation.within, block);
    if ('array' in operation && operation.array !== RAW && !('speculative' in operation)) {
      const most = BigInt(longest(graph.procedure.arrays[operation.array]));
      facts.learn(args[0], { lo: 0n, hi: most - 1n }, block);
    }
    const ranges = args.map((arg) => facts.rangeAt(arg, block));
    if (operation.op === 'lookup') this.set(value, this.tableRange(operation.array, ranges[0]));
    else if (operation.op === 'read' && operation.array !== RAW) this.set(value, graph.contents[operation.array]);
    else if (isPure(value)) this.set(value, refined(value, ranges));
  }

  private tableRange(array: number, { lo, hi }: Range): Range {
    const key = `${array} ${lo} ${hi}`;
    const { initial = [] } = this.graph.procedure.arrays[array];
    if (!this.tables.has(key)) {
      const entries = initial.slice(Math.max(0, Number(lo)), Math.max(0, Number(hi) + 1));
      this.tables.set(key, rangeOfValues(hi >= initial.length || entries.length === 0 ? [...entries, 0n] : entries));
    }
    return this.tables.get(key)!;
  }
}

function refined({ operation, args: [a, b] }: Value, ranges: readonly Range[]): Range {
  const range = rangeOfPure(operation as PureOperation, ranges);
  return operation.op === 'mul' && a === b && range.lo < 0n ? { lo: 0n, hi: range.hi } : range;
}

/** A local array holds only its first contents and what is written to it. */
function narrowContents(graph: FlowGraph): void {
  const { arrays } = graph.procedure;
  const held = arrays.map(({ scope, initial = [] }) =>
    scope === 'local' ? rangeOfValues([0n, ...initial]) : undefined,
  );
  for (const { operation, argRanges } of graph.values().filter(isAccess)) {
    const before = held[operation.array];
    if (operation.op === 'write' && before) held[operation.array] = hull(before, argRanges![1]);
  }
  held.forEach(
    (range, array) =>
      (graph.contents[array] = (range && intersect(range, graph.contents[array])) ?? graph.contents[array]),
  );
}

/** What ranges show to be constant or to do nothing, for `simplify`. */
export function settledByRanges(graph: FlowGraph, facts: Facts): Map<Value, Value | bigint> {
  const replaced = new Map<Value, Value | bigint>();
  for (const value of graph.values()) {
    const { operation, args, argRanges } = value;
    const [a, b] = argRanges!;
    if (operation.op === 'assume') continue;
    value.args = args.map((arg, at) => {
      const { lo, hi } = argRanges![at];
      if (lo === hi && operation.op !== 'phi') return lo;
      const where = operation.op === 'phi' ? value.block.preds[at] : value.block;
      const isIdle = is(arg, 'wrap') && contains(patternsOf(arg.operation), facts.rangeAt(arg.args[0], where));
      return isIdle ? arg.args[0] : arg;
    });
    if (operation.op === 'wrap' && contains(rangeOfBits(operation.bits, operation.signed), a))
      replaced.set(value, args[0]);
    if (operation.op === 'abs' && a.lo >= 0n) replaced.set(value, args[0]);
    if ((operation.op === 'min' || operation.op === 'max') && (a.hi <= b.lo || b.hi <= a.lo)) {
      replaced.set(value, args[a.hi <= b.lo === (operation.op === 'min') ? 0 : 1]);
    }
  }
  for (const block of graph.blocks) {
    const { lo, hi } = facts.rangeAt(block.condition, block);
    if (isValue(block.condition) && lo === hi) block.condition = lo;
  }
  return replaced;
}
