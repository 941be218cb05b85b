/**
 * Keeps entries of arrays in variables where their values are known, within an iteration and from one to the next.
 *
 *     a[i] = x; y = a[i]                  →   a[i] = x; y = x
 *     loop k { s[j] = s[j] + b[k] }       →   t = s[j]; loop k { t = t + b[k] }; s[j] = t
 *     loop i { a[i] = a[i] + a[i - 1] }   →   t = a[0]; loop i { t = a[i] + t; a[i] = t }
 */
import { hull } from '../../dataflow/ranges.js';
import { distanceBetween, linearOf, without, writeLinear, type Linear } from '../analyses/linear.js';
import {
  blocksOf,
  dominates,
  exitsOf,
  is,
  isAccess,
  isCounter,
  isInvariant,
  RAW,
  rangeOfOperand,
  valuesIn,
} from '../ssa/graph.js';
import type { Access, Block, FlowGraph, Loop, Operand, Value } from '../ssa/graph.js';
import { Writer } from '../ssa/writer.js';
import type { Replacements } from './simplify.js';

/** An entry whose value is at hand. */
interface Known {
  readonly access: Access;
  readonly index: Linear;
  readonly value: Operand;
}

const MOST_KNOWN = 64;

export function indexOf({ args }: Access): Linear {
  return linearOf(args[0], true);
}

/** Whether two accesses, with the same values of all variables, may touch the same bytes. */
export function mayMeet(a: Access, b: Access): boolean {
  if (a.operation.array !== b.operation.array) return false;
  return a.operation.array === RAW || (distanceBetween(indexOf(a), indexOf(b)) ?? 0n) === 0n;
}

function accessesIn(graph: FlowGraph, loop: Loop): Access[] {
  return valuesIn(blocksOf(graph, loop)).filter(isAccess);
}

function isSameEntry({ access, index }: Known, array: number, other: Linear): boolean {
  return access.operation.array === array && distanceBetween(index, other) === 0n;
}

/** Reads give way to what was last read or written there. Also gives what is known at the end of each block. */
export function forwardReads(graph: FlowGraph): { replaced: Replacements; known: Map<Block, Known[]> } {
  const replaced: Replacements = new Map();
  const atEnd = new Map<Block, Known[]>();
  for (const block of graph.blocks) {
    const [first = [], ...others] = block.preds.flatMap((pred) => (pred.index < block.index ? [atEnd.get(pred)!] : []));
    let known = first.filter((entry) => others.every((other) => other.includes(entry)));
    // To hold a value through a loop costs more than to read it again.
    if (block.loop?.header === block) known = [];
    for (const access of block.code.filter(isAccess)) {
      const [{ array, op }, index] = [access.operation, indexOf(access)];
      if (array === RAW || 'speculative' in access.operation) continue;
      const same = op === 'read' && known.find((entry) => isSameEntry(entry, array, index));
      if (same) replaced.set(access, same.value);
      if (op === 'write') known = known.filter((entry) => !mayMeet(entry.access, access));
      if (!same)
        known = [...known.slice(-MOST_KNOWN), { access, index, value: op === 'read' ? access : access.args[1] }];
    }
    atEnd.set(block, known);
  }
  return { replaced, known: atEnd };
}

/** A read of what the iteration before wrote becomes a phi. With `hoists`, so does one of what it read there too. */
export function carryReads(graph: FlowGraph, hoists: boolean): Replacements {
  const { replaced, known } = forwardReads(graph);
  if (replaced.size > 0) return replaced;
  for (const loop of graph.loops) {
    const accesses = accessesIn(graph, loop);
    const counter = loop.header.phis.find(isCounter);
    for (const [at, read] of accesses.entries()) {
      const { array, op } = read.operation;
      if (op !== 'read' || array === RAW || read.block.loop !== loop || 'speculative' in read.operation) continue;
      const index = indexOf(read);
      const first = counter ? without(index, counter) : index;
      if (![...first.terms.keys()].every((value) => isInvariant(value, loop))) continue;
      const writes = accesses.filter(({ operation }) => operation.op === 'write' && operation.array === array);
      const gain = (counter && index.terms.get(counter)) ?? 0n;
      const preload = (): Operand => readBefore(graph, loop, read, first);
      if (writes.length === 0) {
        if (hoists && gain === 0n) replaced.set(read, preload());
        continue;
      }
      const isEarly = (write: Access): boolean => accesses.indexOf(write) < at;
      if (writes.some((write) => isEarly(write) && (write.block.loop !== loop || mayMeet(write, read)))) continue;
      const next = { ...index, constant: index.constant + gain };
      const source = known.get(loop.latch)!.find((entry) => isSameEntry(entry, array, next));
      if (!source || (source.access.operation.op === 'read' && gain !== 0n)) continue;
      const phi = graph.value(
        loop.header,
        { op: 'phi' },
        [preload(), source.value],
        hull(graph.contents[array], rangeOfOperand(source.value)),
        read.span,
      );
      loop.header.phis.push(Object.assign(phi, { name: read.name }));
      replaced.set(read, phi);
    }
  }
  return replaced;
}

function readBefore(graph: FlowGraph, loop: Loop, read: Access, index: Linear): Value {
  const writer = new Writer(graph, loop.header.preds[0], read.span);
  const isSure =
    dominates(read.block, loop.latch) && exitsOf(graph, loop).every(({ from }) => dominates(read.block, from));
  const { array } = read.operation;
  const where = writer.wrap(writeLinear(writer, index), { bits: 32, signed: true });
  const value = writer.add(
    { op: 'read', array, ...(!isSure && { speculative: true }) },
    [where],
    graph.contents[array],
  );
  return Object.assign(value, { name: read.name });
}

/** A write to one entry in every iteration, of an array that the loop leaves alone otherwise, is made once after it. */
export function sinkWrites(graph: FlowGraph): void {
  for (const loop of graph.loops.toReversed()) {
    const [exit, ...others] = exitsOf(graph, loop);
    if (!exit || others.length > 0 || exit.to.preds.length > 1) continue;
    const accesses = accessesIn(graph, loop);
    for (const write of accesses) {
      const { operation, block } = write;
      if (operation.op !== 'write' || block.loop !== loop || !dominates(block, exit.from)) continue;
      const isFixed = (access: Access): boolean =>
        [...indexOf(access).terms.keys()].every((value) => isInvariant(value, loop));
      if (!isFixed(write) || accesses.some((other) => other !== write && mayMeet(other, write))) continue;
      block.code = block.code.filter((value) => value !== write);
      exit.to.code.unshift(Object.assign(write, { block: exit.to }));
    }
  }
}

/** Drops a write that a later one to the same entry always follows, with no read of the array in between. */
export function dropOverwritten(graph: FlowGraph): void {
  const accesses = graph.values().filter(isAccess);
  accesses.forEach((write, at) => {
    const { op, array } = write.operation;
    if (op !== 'write' || array === RAW) return;
    const later = accesses.slice(at + 1, at + MOST_KNOWN).filter(({ operation }) => operation.array === array);
    const next = later.find((other) => is(other, 'read') || distanceBetween(indexOf(other), indexOf(write)) === 0n);
    if (!next || is(next, 'read') || !alwaysFollows(graph, write.block, next.block)) return;
    write.block.code = write.block.code.filter((value) => value !== write);
  });
}

function alwaysFollows({ blocks }: FlowGraph, first: Block, second: Block): boolean {
  const staysBetween = ({ succs }: Block): boolean =>
    succs.every(({ index }) => first.index < index && index <= second.index);
  return first.loop === second.loop && blocks.slice(first.index, second.index).every(staysBetween);
}
