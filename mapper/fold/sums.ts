/**
 * Rebuilds long sums of like terms so that they fold into an accumulator. Each link of the chain is one lane.
 *
 *     a*p + b*q - c*r + d*s + k   →   (k + (a*p + b*q)) + (c*-r + d*s)
 */
import { groupBy } from '../collections.js';
import { kindOf } from './groups.js';
import { constantOf, isFixed, liveOps, OpList, readersOf, type Op, type Use } from './operations.js';

interface Term {
  readonly use: Use;
  readonly negative: boolean;
}

interface Sum {
  readonly root: Op;
  /** Those of the commonest kind, and the others. */
  readonly like: readonly Term[];
  readonly others: readonly Term[];
  readonly kind: string;
}

export interface Chained {
  readonly ops: readonly Op[];
  /** The links of all the chains, in order. */
  readonly links: readonly Op[];
}

/** With `strided`, a link takes every so-many-th term, and so each shared unit takes neighbours. */
export function chainSums(ops: readonly Op[], lanes: number, strided: boolean): Chained {
  const sums = new Map(findSums(ops).map((sum) => [sum.root, sum]));
  const totals = groupBy(
    [...sums.values()].flatMap(({ like, kind }) => like.map(() => kind)),
    (kind) => kind,
  );
  const list = new OpList();
  const links: Op[] = [];
  for (const op of ops) {
    const sum = sums.get(op);
    const count = sum ? Math.ceil(sum.like.length / Math.ceil(totals.get(sum.kind)!.length / lanes)) : 0;
    if (count < 2) list.ops.push(op);
    else links.push(...rebuild(list, sum!, count, strided));
  }
  return { ops: liveOps(list.ops), links };
}

function isSum({ action }: Op): boolean {
  return action.op === 'add' || action.op === 'sub';
}

function findSums(ops: readonly Op[]): Sum[] {
  const readers = readersOf(ops);
  const isInner = (op: Op): boolean => {
    const [reader, ...more] = readers[op.index];
    return (
      isSum(op) && more.length === 0 && isSum(reader) && reader.args.some((use) => use.op === op && use.steps === 0)
    );
  };
  return ops.flatMap((root) => {
    if (!isSum(root) || isInner(root)) return [];
    const terms: Term[] = [];
    const open = operandsOf(root, false);
    for (let term = open.pop(); term; term = open.pop()) {
      if (term.use.steps === 0 && isInner(term.use.op)) open.push(...operandsOf(term.use.op, term.negative));
      else terms.push(term);
    }
    return sorted(root, terms.reverse()) ?? [];
  });
}

function operandsOf({ action, args }: Op, negative: boolean): Term[] {
  return args.map((use, position) => ({ use, negative: negative !== (position === 1 && action.op === 'sub') }));
}

/** The operand of a product with a constant, and that constant. */
function scaled({ op, steps }: Use): { value: Use; factor: bigint } | undefined {
  const constant = steps === 0 && op.args.length === 2 ? constantOf(op.args[1]) : undefined;
  if (constant === undefined || (op.action.op !== 'mul' && op.action.op !== 'shl')) return undefined;
  return { value: op.args[0], factor: op.action.op === 'mul' ? constant : 1n << constant };
}

/** Where most terms are products with constants, so are those whose constant is 1 or a power of two. */
function sorted(root: Op, terms: readonly Term[]): Sum | undefined {
  const varying = terms.filter(({ use }) => !isFixed(use.op));
  const weighted = varying.filter(({ use }) => use.op.action.op === 'mul' && scaled(use));
  const kinds = groupBy(varying, ({ use }) => (2 * weighted.length >= varying.length ? 'weighted' : kindOf(use.op)));
  const [kind, like] = [...kinds].sort(([, a], [, b]) => b.length - a.length)[0] ?? ['', []];
  return like.length < 2 ? undefined : { root, like, others: terms.filter((term) => !like.includes(term)), kind };
}

/** The last link takes the place of the sum's root, whose readers so read it. */
function rebuild(list: OpList, { root, like, others, kind }: Sum, count: number, strided: boolean): Op[] {
  const zero = list.constant(0n, root);
  const terms = kind === 'weighted' ? like.map((term) => asProduct(list, term, root)) : like;
  const size = Math.ceil(terms.length / count);
  const linkOf = (at: number): number => (strided ? at % count : Math.floor(at / size));
  const parts = [...groupBy(terms.keys(), linkOf).values()].map((places) => places.map((at) => terms[at]));
  const extend = (total: Use, { use, negative }: Term): Use => list.binary(negative ? 'sub' : 'add', total, use, root);
  const start = others.length > 0 ? tree(list, others, root) : { use: zero, negative: false };
  let total = start.negative ? extend(zero, start) : start.use;
  const links = parts.map((part) => (total = extend(total, tree(list, part, root))).op);
  const { action, args } = list.ops.pop()!;
  list.ops.push(Object.assign(root, { action, args }));
  return [...links.slice(0, -1), root];
}

function asProduct(list: OpList, { use, negative }: Term, root: Op): Term {
  const { value, factor } = scaled(use) ?? { value: use, factor: 1n };
  const constant = list.constant(negative ? -factor : factor, root);
  return { use: list.binary('mul', value, constant, scaled(use) ? use.op : root), negative: false };
}

function tree(list: OpList, terms: readonly Term[], root: Op): Term {
  if (terms.length === 1) return terms[0];
  const middle = Math.ceil(terms.length / 2);
  const halves = [tree(list, terms.slice(0, middle), root), tree(list, terms.slice(middle), root)];
  const [left, right] = halves[0].negative && !halves[1].negative ? halves.reverse() : halves;
  const use = list.binary(left.negative === right.negative ? 'add' : 'sub', left.use, right.use, root);
  return { use, negative: left.negative };
}
