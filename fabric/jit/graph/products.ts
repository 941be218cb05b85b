/**
 * Joins the products of bytes that adders put together into one wide product.
 *
 *     add(multiply(a0, b)[8..16], multiply(a1, b))   →   multiply([a0 a1], b)[8..24]
 *
 * It follows the weight of every bit through the adders, so it does not matter how the bytes were shared among them.
 */
import { range } from '../../device.js';
import {
  bitLength,
  constantWord,
  HIGH,
  isInverted,
  LOW,
  lowestBit,
  maskOf,
  MAX_WIDTH,
  positionOf,
  repeated,
  wordOf,
} from './graph.js';
import type { Graph, Node, Word } from './graph.js';
import { dependsOn } from './liveness.js';

/** Without the zeros or the copies of its sign that extend it. */
interface Factor {
  readonly bits: Word;
  readonly signed: boolean;
}

/** a × b × 2^exponent */
interface Term {
  readonly factors: readonly [Factor, Factor];
  readonly exponent: number;
}

/** The low `width` bits of a node are those of the sum of `terms`, divided by 2^`shift` and rounded down. */
interface Sum {
  readonly terms: readonly Term[];
  readonly shift: number;
  readonly width: number;
  /** Where other nodes have the bits that the shift drops: their first `count`, which are the sum's from bit `from`. */
  readonly dropped: readonly { readonly node: Node; readonly from: number; readonly count: number }[];
}

/** As many as two numbers of three bytes have. */
const MAX_TERMS = 9;

export function joinProducts(graph: Graph, nodes: readonly Node[]): void {
  const sums = new Map<Node, Sum>();
  for (const node of nodes) {
    graph.refresh(node);
    const sum =
      node.op === 'add' ? sumOfAdd(graph, node, sums) : node.op === 'multiply' ? sumOfProduct(node) : sumOfTable(node);
    if (!sum) continue;
    sums.set(node, sum);
    const product = node.op === 'add' ? replace(graph, node, sum) : undefined;
    if (product) sums.set(product, sumOfProduct(product));
  }
}

function sumOfProduct({ args: [a, b], width }: Node): Sum {
  return { terms: [{ factors: [factorOf(a), factorOf(b)], exponent: 0 }], shift: 0, width, dropped: [] };
}

/** A small table may hold the multiples of a constant. */
function sumOfTable({ op, args: [index], table, width }: Node): Sum | undefined {
  if (op !== 'lookup' || table.length < 4 || table[1] === 0) return undefined;
  const isLinear = (signed: boolean): boolean =>
    table.every((entry, at) => {
      const factor = signed && 2 * at >= table.length ? at - table.length : at;
      return ((entry - factor * table[1]) & maskOf(width)) === 0;
    });
  const signed = [false, true].find(isLinear);
  if (signed === undefined) return undefined;
  const factors = [{ bits: index, signed }, factorOf(constantWord(table[1], MAX_WIDTH))] as const;
  return { terms: [{ factors, exponent: 0 }], shift: 0, width, dropped: [] };
}

function factorOf(word: Word): Factor {
  const top = word[word.length - 1];
  const signed = top !== LOW;
  return { bits: word.slice(0, word.findLastIndex((bit) => bit !== top) + (signed ? 2 : 1)), signed };
}

function sumOfAdd(graph: Graph, { args: [a, b, [carry]], live }: Node, sums: ReadonlyMap<Node, Sum>): Sum | undefined {
  const width = bitLength(live);
  const weights = new Map<Node, number[]>();
  for (const word of [a, b]) {
    for (const [at, bit] of word.slice(0, width).entries()) {
      if (bit === LOW) continue;
      const source = graph.nodeOf(bit);
      if (isInverted(bit) || !sums.has(source)) return undefined;
      if (!weights.has(source)) weights.set(source, repeated(0, source.width));
      const own = weights.get(source)!;
      own[positionOf(bit)] = (own[positionOf(bit)] + 2 ** at) % 2 ** width;
    }
  }
  const parts = [...weights].map(([node, own]) => partOf(node, sums.get(node)!, own, width));
  if (carry !== LOW || parts.length === 0 || !parts.every((part) => part !== undefined)) return undefined;

  // Rounding down can be put off until after the addition only for one part, and only if that is not scaled.
  const [rounded, ...others] = parts.sort((first, second) => second.shift - first.shift);
  const { shift } = rounded;
  if ((shift > 0 && rounded.exponent > 0) || others.some((part) => part.shift > 0)) return undefined;
  const terms = parts.flatMap((part) =>
    part.terms.map((term) => ({ ...term, exponent: term.exponent + part.exponent + shift - part.shift })),
  );
  return terms.length <= MAX_TERMS ? { terms, shift, width, dropped: rounded.dropped } : undefined;
}

/** What a node gives an addition of `width` bits in which its bits have these weights: a `Sum`, times 2^exponent. */
function partOf(
  node: Node,
  sum: Sum,
  weights: readonly number[],
  width: number,
): (Sum & { exponent: number }) | undefined {
  const [from, end] = [weights.findIndex(Boolean), weights.findLastIndex(Boolean) + 1];
  if (from < 0 || end > sum.width) return undefined;
  const [exponent, length] = [lowestBit(weights[from]), end - from];
  const weightAt = (at: number): number => 2 ** (exponent + at) % 2 ** width;
  const signed = weights[end - 1] !== weightAt(length - 1);
  if (range(length - 1).some((at) => weights[from + at] !== weightAt(at))) return undefined;
  if (signed && weights[end - 1] !== 2 ** width - weightAt(length - 1)) return undefined;

  const shift = sum.shift + from;
  const [least, most] = boundsOf(sum.terms).map((bound) => Math.floor(bound / 2 ** shift));
  const lowest = signed ? -(2 ** (length - 1)) : 0;
  const losesNothing = exponent + length >= width || (least >= lowest && most < lowest + 2 ** length);
  const dropped = [...sum.dropped, { node, from: sum.shift, count: from }];
  return losesNothing ? { ...sum, shift, exponent, dropped } : undefined;
}

/** The least and the most that some terms can add up to. */
function boundsOf(terms: readonly Term[]): number[] {
  const extreme = ({ bits, signed }: Factor, most: boolean): number =>
    bits.reduce((value, bit, at) => {
      const weight = signed && at === bits.length - 1 ? -(2 ** at) : 2 ** at;
      return value + (bit === HIGH || (bit !== LOW && weight > 0 === most) ? weight : 0);
    }, 0);
  const corners = terms.map(({ factors: [a, b], exponent }) =>
    [false, true].flatMap((x) => [false, true].map((y) => extreme(a, x) * extreme(b, y) * 2 ** exponent)),
  );
  if (!corners.flat().every((corner) => Number.isSafeInteger(MAX_TERMS * corner))) return [-Infinity, Infinity];
  return [Math.min, Math.max].map((pick) => corners.reduce((sum, values) => sum + pick(...values), 0));
}

/** Gives the new product, if the sum is one. */
function replace(graph: Graph, node: Node, { terms, shift, width, dropped }: Sum): Node | undefined {
  const factors = terms.length > 1 && shift + width <= MAX_WIDTH ? factorised(terms, shift + width) : undefined;
  if (!factors || dropped.some((part) => dependsOn(graph, factors, part.node))) return undefined;
  const product = graph.add('multiply', shift + width, factors);
  const bits = wordOf(product);
  product.live = maskOf(product.width);
  graph.forwardWord(node, bits.slice(shift));
  for (const { node: low, from, count } of dropped) graph.forwardWord(low, bits.slice(from, from + count));
  return product;
}

/** Two words whose product is the sum of the terms. Each term must pair a piece of the one with a piece of the other. */
function factorised(terms: readonly Term[], width: number): Word[] | undefined {
  const [lowest] = terms.toSorted((a, b) => a.exponent - b.exponent);
  // The bits of a factor that cannot reach the result may be anything.
  const keyOf = (factor: Factor, exponent: number): string => joined([{ ...factor, exponent }], width)!.join();
  const partnersOf = (factor: Factor, offset: number): Piece[] =>
    terms.flatMap(({ factors, exponent }) => {
      const at = factors.findIndex((other) => keyOf(other, exponent) === keyOf(factor, exponent));
      return at < 0 || exponent >= width ? [] : [{ ...factors[1 - at], exponent: exponent - offset }];
    });
  const [as, bs] = [partnersOf(lowest.factors[1], 0), partnersOf(lowest.factors[0], lowest.exponent)];
  const describe = (all: readonly Term[]): string =>
    all
      .filter(({ exponent }) => exponent < width)
      .map(
        ({ factors, exponent }) =>
          `${factors
            .map((factor) => keyOf(factor, exponent))
            .sort()
            .join('*')} ${exponent}`,
      )
      .sort()
      .join(';');
  const expanded = as.flatMap((a) => bs.map((b): Term => ({ factors: [a, b], exponent: a.exponent + b.exponent })));
  const words = [as, bs].map((pieces) => joined(pieces, width));
  return describe(expanded) === describe(terms) && words.every((word) => word !== undefined) ? words : undefined;
}

type Piece = Factor & { readonly exponent: number };

/** Pieces make one word if they do not overlap, and none but the highest has a sign. */
function joined(pieces: readonly Piece[], width: number): Word | undefined {
  let word: Word = [];
  let signed = false;
  for (const piece of pieces.toSorted((a, b) => a.exponent - b.exponent)) {
    if (signed || word.length > piece.exponent) return undefined;
    word = [...word, ...repeated(LOW, piece.exponent - word.length), ...piece.bits];
    signed = piece.signed;
  }
  return [...word, ...repeated(signed ? word[word.length - 1] : LOW, width)].slice(0, width);
}
