/** Finds the operations on wide words that are worth doing a byte a cycle. */
import { sumOf } from '../collections.js';
import { components } from '../components.js';
import { bytesIn, unitCost } from './costs.js';
import { constantOf, isFixed, readersOf, type Op } from './operations.js';
import { canSpellOut } from './spell-out.js';

/** Of two bytes, one cell is saved and one goes on the carry. */
const WIDE_BYTES = 3;
/** In cells: a carry's way from one cycle to the next, and each byte that passes between the two forms. */
const CARRY = 1;
const CONVERSION = 1.2;

const BYTEWISE = new Set(['add', 'sub', 'and', 'or', 'xor', 'select', 'lt', 'eq', 'wrap', 'field']);

function widthOf(op: Op): number {
  return Math.max(bytesIn(op.range), ...op.args.map(({ range }) => bytesIn(range)));
}

function canSlice(op: Op): boolean {
  const { action, args } = op;
  const isWired = (action.op === 'shl' || action.op === 'shr') && constantOf(args[1]) !== undefined;
  return widthOf(op) >= WIDE_BYTES && (isWired || BYTEWISE.has(action.op) || canSpellOut(op));
}

/** Neighbours are cut together or not at all, as it is the passing between words and bytes that costs. */
export function worthSlicing(ops: readonly Op[]): Set<Op> {
  const readers = readersOf(ops);
  const able = new Set(ops.filter(canSlice));
  const isWide = (op: Op): boolean => !isFixed(op) && bytesIn(op.range) > 1;
  const sourcesOf = (op: Op): Op[] => op.args.map((use) => use.op).filter(isWide);
  const neighbours = (op: Op): Op[] =>
    [...sourcesOf(op), ...(isWide(op) ? readers[op.index] : [])].filter((other) => able.has(other));
  const pays = (region: readonly Op[]): boolean => {
    const entering = region.flatMap(sourcesOf).filter((op) => !able.has(op));
    const leaving = region.filter((op) => readers[op.index].some((reader) => !able.has(reader)));
    const passing = sumOf(new Set([...entering, ...leaving]), ({ range }) => Math.min(4, bytesIn(range)) - 1);
    return sumOf(region, saving) > CONVERSION * passing;
  };
  return new Set(components(able, neighbours).filter(pays).flat());
}

function saving(op: Op): number {
  const cost = unitCost([op], 1);
  if (cost === 0 || op.action.op === 'shl' || op.action.op === 'shr') return -cost / 2;
  return cost * (1 - 1 / widthOf(op)) - (['and', 'or', 'xor', 'select'].includes(op.action.op) ? 0 : CARRY);
}
