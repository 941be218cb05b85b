/**
 * Tidies the graph until it rests: folds constants and branches, computes equal values once, drops what nothing reaches
 * or needs, and joins blocks that follow each other.
 *
 *     if 1 { x = a + b }; y = a + b; z = phi(y, y)   →   x = a + b
 */
import { intersect } from '../../dataflow/ranges.js';
import type { PureOperation } from '../procedure.js';
import { dominates, is, isEffect, isPure, isValue } from '../ssa/graph.js';
import type { Block, FlowGraph, Operand, Value } from '../ssa/graph.js';
import { survey } from '../ssa/survey.js';
import { keyOf, Writer } from '../ssa/writer.js';

/** Values that give way to others. */
export type Replacements = Map<Value, Operand>;

export function simplify(graph: FlowGraph, replaced: Replacements = new Map()): void {
  for (let changed = true; changed;) {
    changed = removeUnreached(graph);
    survey(graph);
    tightenLoops(graph);
    changed = foldValues(graph, replaced) || changed;
    removeUnused(graph);
    changed = foldBranches(graph) || changed;
    changed = joinBlocks(graph) || changed;
  }
  survey(graph);
}

export function resolved(operand: Operand, replaced: Replacements): Operand {
  while (isValue(operand) && replaced.has(operand)) operand = replaced.get(operand)!;
  return operand;
}

function foldValues(graph: FlowGraph, replaced: Replacements): boolean {
  const before = replaced.size;
  const known = new Map<string, Value[]>();
  const twinOf = (value: Value): Value | undefined => {
    const { operation, args, block } = value;
    const key = operation.op === 'given' ? `given ${Object.values(operation.given)}` : keyOf(operation, args);
    if (!known.has(key)) known.set(key, []);
    const twin = known.get(key)!.findLast((other) => dominates(other.block, block));
    if (!twin) known.get(key)!.push(value);
    else if (twin.block === block) twin.range = intersect(twin.range, value.range) ?? twin.range;
    return twin;
  };
  for (const block of graph.blocks) {
    const code: Value[] = [];
    const stays = (value: Value): boolean => {
      if (replaced.has(value)) return false;
      value.args = value.args.map((arg) => resolved(arg, replaced));
      const isShared = isPure(value) || is(value, 'given');
      const other =
        simpler(value, new Writer(graph, block, value.span, code)) ?? (isShared ? twinOf(value) : undefined);
      if (other === undefined) return true;
      if (isValue(other)) other.name ??= value.name;
      replaced.set(value, other);
      return false;
    };
    block.phis = block.phis.filter(stays);
    for (const value of block.code) if (stays(value)) code.push(value);
    block.code = code;
  }
  for (const block of graph.blocks) block.condition = resolved(block.condition, replaced);
  for (const value of graph.values()) value.args = value.args.map((arg) => resolved(arg, replaced));
  return replaced.size > before;
}

function simpler(value: Value, writer: Writer): Operand | undefined {
  const { operation, args, range } = value;
  if (isEffect(value)) return undefined;
  if (range.lo === range.hi) return range.lo;
  if (operation.op === 'phi') {
    const others = new Set(args.filter((arg) => arg !== value));
    return others.size === 1 ? [...others][0] : undefined;
  }
  if (operation.op !== 'lookup') return isPure(value) ? writer.simpler(operation as PureOperation, args) : undefined;
  const { initial } = writer.graph.procedure.arrays[operation.array];
  return isValue(args[0]) ? undefined : (initial?.[Number(args[0])] ?? 0n);
}

function removeUnused(graph: FlowGraph): void {
  const needed = new Set<Operand>(graph.blocks.flatMap(({ code, condition }) => [condition, ...code.filter(isEffect)]));
  for (const operand of needed) if (isValue(operand)) for (const arg of operand.args) needed.add(arg);
  for (const block of graph.blocks) {
    block.phis = block.phis.filter((phi) => needed.has(phi));
    block.code = block.code.filter((value) => needed.has(value));
  }
}

function unlink(from: Block, to: Block): void {
  const at = to.preds.indexOf(from);
  to.preds.splice(at, 1);
  for (const phi of to.phis) phi.args.splice(at, 1);
  from.succs = from.succs.filter((other) => other !== to);
}

function removeUnreached(graph: FlowGraph): boolean {
  const reached = new Set(graph.blocks.slice(0, 1));
  for (const block of reached) for (const next of block.succs) reached.add(next);
  const lost = graph.blocks.filter((block) => !reached.has(block));
  for (const block of lost) for (const next of block.succs) unlink(block, next);
  graph.blocks = graph.blocks.filter((block) => reached.has(block));
  return lost.length > 0;
}

/** Blocks that only lead out of a loop move to just after it. */
function tightenLoops(graph: FlowGraph): void {
  const { blocks } = graph;
  for (const { header, latch } of graph.loops) {
    const members = new Set([header, latch]);
    for (const block of members) if (block !== header) for (const pred of block.preds) members.add(pred);
    const start = blocks.indexOf(header);
    const own = blocks.slice(start, blocks.indexOf(latch, start) + 1);
    own
      .sort((a, b) => Number(members.has(b)) - Number(members.has(a)))
      .forEach((block, at) => (blocks[start + at] = block));
  }
  survey(graph);
}

/** Those whose condition is constant, and those whose sides do nothing and come to the same. */
function foldBranches({ blocks }: FlowGraph): boolean {
  const isIdle = ([a, b]: readonly Block[]): boolean =>
    [a, b].every(({ code, succs }) => code.length === 0 && succs.length === 1) &&
    a.succs[0] === b.succs[0] &&
    a.succs[0].index > Math.max(a.index, b.index) &&
    a.succs[0].phis.every(({ args, block }) => args[block.preds.indexOf(a)] === args[block.preds.indexOf(b)]);
  const folded = blocks.filter(({ succs, condition }) => succs.length === 2 && (!isValue(condition) || isIdle(succs)));
  for (const block of folded) {
    unlink(block, block.succs[block.condition === 0n ? 0 : 1]);
    block.condition = 1n;
  }
  return folded.length > 0;
}

function joinBlocks(graph: FlowGraph): boolean {
  const kept: Block[] = [];
  for (const block of graph.blocks) {
    const before = kept.at(-1);
    const follows = before?.succs.length === 1 && block.preds.length === 1 && block.preds[0] === before;
    if (!follows || block.phis.length > 0) {
      kept.push(block);
      continue;
    }
    for (const value of block.code) before.code.push(Object.assign(value, { block: before }));
    [before.succs, before.condition] = [block.succs, block.condition];
    for (const next of block.succs) next.preds[next.preds.indexOf(block)] = before;
  }
  const changed = kept.length < graph.blocks.length;
  graph.blocks = kept;
  return changed;
}
