/** Rough cells and delays of a unit, by which bindings are compared before any is lowered. */
import { STANDARD_DEPTHS, type Architecture, type Depths } from '../../fabric/index.js';
import { hull, typeOfRange } from '../../frontend/dataflow/ranges.js';
import type { Kernel, NodeId, Range } from '../../frontend/graph.js';
import type { AddedTile } from '../added/finder.js';
import type { Op, Use } from './operations.js';

/** What an array's cells can do, where arrays differ. */
export interface Abilities {
  readonly depths: Depths;
  /** Set if one basic cell makes an XOR. */
  readonly xorNs?: number;
  /** Where added operations can stand for parts of a kernel. */
  addedTiles?(kernel: Kernel): ReadonlyMap<NodeId, AddedTile>;
}

/** Those of the paper's array. They serve for any where costs only set the order in which things are tried. */
export const STANDARD_ABILITIES: Abilities = { depths: STANDARD_DEPTHS };

/** A sum's ninth bit is a flag, so it takes no cell. A flag is counted as a whole cell. */
export function bytesIn(range: Range): number {
  return Math.max(1, Math.ceil((typeOfRange(range).bits - 1) / 8));
}

export function hullOf(items: readonly { readonly range: Range }[]): Range {
  return items.map(({ range }) => range).reduce(hull);
}

/** What the members of a unit read at one position. */
export function usesAt(members: readonly Op[], position: number): Use[] {
  return members.flatMap(({ args }) => args[position] ?? []);
}

export function arityOf(members: readonly Op[]): number {
  return Math.max(...members.map(({ args }) => args.length));
}

/** How many bytes of an operand a unit looks at. */
export function bytesRead(members: readonly Op[], position: number): number {
  const narrows = members[0].action.op === 'field' || members[0].action.op === 'wrap';
  return bytesIn(hullOf(narrows ? members : usesAt(members, position)));
}

interface Shape {
  /** Of the result, and of the widest operand. */
  readonly bytes: number;
  readonly widest: number;
  readonly args: readonly Range[];
}

function shapeOf(members: readonly Op[]): Shape {
  const args = Array.from({ length: arityOf(members) }, (_, position) => hullOf(usesAt(members, position)));
  return { bytes: bytesIn(hullOf(members)), widest: Math.max(1, ...args.map(bytesIn)), args };
}

function wholeBytes(range: Range): number {
  return Math.ceil(typeOfRange(range).bits / 8);
}

/** The multiplier cells of a unit. */
export function multipliersOf(members: readonly Op[]): number {
  if (members[0].action.op !== 'mul') return 0;
  const [a, b] = shapeOf(members).args;
  return wholeBytes(a) * wholeBytes(b);
}

/** Whether an OR only puts whole bytes side by side. */
function isJoin({ args: [low, high] }: Op): boolean {
  const shift = high.op.action.op === 'shl' ? high.op.args[1].range : undefined;
  return (
    shift !== undefined &&
    shift.lo === shift.hi &&
    shift.lo % 8n === 0n &&
    low.range.lo >= 0n &&
    low.range.hi >> shift.lo === 0n
  );
}

/** The area of a unit that does all these operations, without what feeds it. A multiplier counts as `multiplier`. */
export function unitCost(
  members: readonly Op[],
  multiplier: number,
  { depths, xorNs }: Abilities = STANDARD_ABILITIES,
): number {
  const { action } = members[0];
  const { bytes, widest, args } = shapeOf(members);
  const isConstant = args.length > 1 && args[1].lo === args[1].hi;
  switch (action.op) {
    case 'mul':
      return multipliersOf(members) * (multiplier + 1.5) - 1.5;
    case 'shl':
    case 'shr':
      if (isConstant) return args[1].lo % 8n === 0n ? 0 : 0.7 * bytes;
      return bytes * Math.max(1.5, typeOfRange({ lo: 0n, hi: args[1].hi - args[1].lo }).bits);
    case 'xor':
      return isConstant || args.every(({ lo, hi }) => lo >= 0n && hi <= 1n)
        ? bytes / 2
        : (xorNs === undefined ? 3 : 1) * bytes;
    case 'and':
    case 'or':
      return action.op === 'or' && isJoin(members[0]) ? 0 : isConstant ? bytes / 2 : bytes;
    case 'add':
    case 'sub':
    case 'select':
    case 'abs':
      return bytes;
    case 'added':
      return action.tile.use.kind === 'bytes' ? action.tile.use.cells.filter(Boolean).length : bytes;
    case 'funnel':
      return 2;
    case 'carrying':
    case 'lt':
    case 'eq':
      return widest;
    case 'min':
    case 'max':
    case 'clamp':
      return bytes + widest * (args.length - 1);
    case 'lookup':
      return (
        bytes * (action.table.length <= 2 * depths.register ? 1 : 4 * Math.ceil(action.table.length / depths.memory))
      );
    case 'delay':
    case 'counter':
      return bytes;
    default:
      return 0;
  }
}

/** The guess at a wire inside a recurrence. */
const WIRE_NS = 0.6;

/** The delay of a unit, behind multiplexers that choose among `choices` operands. */
export function unitDelayNs(
  members: readonly Op[],
  choices: number,
  delays: Architecture['delays'],
  { depths, xorNs }: Abilities,
): number {
  const { action } = members[0];
  const { widest, args } = shapeOf(members);
  const cell = delays.basic + WIRE_NS;
  const chain = cell + delays.link * (widest - 1);
  const isConstant = args.length > 1 && args[1].lo === args[1].hi;
  const shift = isConstant ? (args[1].lo % 8n === 0n ? 0 : cell / 2) : 2 * cell;
  const own: Partial<Record<Op['action']['op'], number>> = {
    ...{ add: chain, sub: chain, lt: chain, eq: chain + cell, abs: chain + cell, min: chain + cell, max: chain + cell },
    xor: xorNs === undefined ? 2 * cell : xorNs + WIRE_NS,
    ...{ and: cell, or: cell, select: cell, clamp: chain + 2.5 * cell, shl: shift, shr: shift },
    ...{ carrying: cell, funnel: cell + delays.link },
    mul: delays.multiplier + WIRE_NS + Math.log2(multipliersOf(members) || 1) * (cell + 1.5 * delays.link),
    lookup:
      ('table' in action && action.table.length > depths.register ? delays.memoryRead : delays.registerRead) +
      2 * WIRE_NS,
    added: (action.op === 'added' ? action.tile.use.operation.delay : 0) + WIRE_NS,
    read: delays.memoryRead + 2 * WIRE_NS,
  };
  return (own[action.op] ?? WIRE_NS / 2) + Math.ceil(Math.log2(Math.max(1, choices))) * cell;
}
