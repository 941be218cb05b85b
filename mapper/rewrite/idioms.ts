/**
 * Small shapes that have a cheaper equal. All the places of one shape are tried together.
 *
 *     x < 0 ? 0 : x > 255 ? 255 : x   →   clamp(x, 0, 255)
 *     b < a; min(a, b)                →   b < a; b < a ? b : a
 *     (x * k) >> n, which is 0 or 1   →   x >= t
 *     ((x + 128) >> 8) + 16           →   (x + 4224) >> 8
 *     i == 0                          →   (i == last)@1, starting at 1
 */
import { BOOLEAN, maximum, minimum } from '../../frontend/dataflow/ranges.js';
import type { Term } from '../../frontend/dataflow/terms.js';
import type { Kernel, NodeId, Range } from '../../frontend/graph.js';
import { TABLE_SIZE } from '../lower/tabulate.js';
import { adopt, type Judge } from './judge.js';
import type { Proposal, Rule } from './rebuild.js';
import { Survey } from './survey.js';

type Idiom = (survey: Survey, id: NodeId) => Rule | undefined;

export function rewriteIdioms(kernel: Kernel, judge: Judge): Kernel {
  const survey = new Survey(kernel);
  const everywhere = (idiom: Idiom): Proposal =>
    new Map(
      survey.live.map((id) => [id, idiom(survey, id)] as const).filter((entry): entry is [NodeId, Rule] => !!entry[1]),
    );
  return adopt(
    kernel,
    judge,
    [saturation, sharedComparison, smallQuotient, offsetAfterShift, firstStep].map(everywhere),
  );
}

/** A value that is held within bounds. */
interface Clamped extends Range {
  readonly value: NodeId;
}

function saturation(survey: Survey, id: NodeId): Rule | undefined {
  const { value, lo, hi } = clampedOf(survey, id);
  const { range } = survey.nodes[value];
  const isPlain = survey.nodes[id].op === 'clamp' && survey.nodes[id].args[0] === value;
  if (isPlain || lo <= range.lo || hi >= range.hi) return undefined;
  return (to) => to.graph.clamp(to.term(value), { lo, hi });
}

/** Any node is at least itself within its own range. */
function clampedOf(survey: Survey, id: NodeId, depth = 3): Clamped {
  const { op, args, range } = survey.nodes[id];
  const itself = { value: id, ...range };
  const within = (inner: NodeId, lo: bigint | undefined, hi: bigint | undefined): Clamped => {
    const found = clampedOf(survey, inner, depth - 1);
    const bounds = { lo: maximum(found.lo, lo ?? found.lo), hi: minimum(found.hi, hi ?? found.hi) };
    return bounds.lo <= bounds.hi ? { value: found.value, ...bounds } : itself;
  };
  const [second, third] = [survey.constant(args[1]), survey.constant(args[2])];
  if (depth === 0) return itself;
  if (op === 'clamp') return within(args[0], second, third);
  if (op === 'min' && second !== undefined) return within(args[0], undefined, second);
  if (op === 'max' && second !== undefined) return within(args[0], second, undefined);
  const test = op === 'select' ? survey.argsOf(args[0], 'lt') : undefined;
  const bound = second ?? third;
  if (!test || bound === undefined) return itself;
  // The test, as `tested < limit`, which takes the constant arm if `isFloor` and else the other.
  const [left, right] = test.map((arg) => survey.constant(arg));
  if (left === undefined && right === undefined) return itself;
  const [tested, limit] = right === undefined ? [test[1], left! + 1n] : [test[0], right];
  const isFloor = (right !== undefined) === (second !== undefined);
  const other = args[second === undefined ? 1 : 2];
  const inner = clampedOf(survey, other, depth - 1);
  const testsIt = tested === other || (tested === inner.value && inner.lo <= bound && bound <= inner.hi);
  if (!testsIt || (limit !== bound && limit !== bound + 1n)) return itself;
  return isFloor ? within(other, bound, undefined) : within(other, undefined, bound);
}

function sharedComparison(survey: Survey, id: NodeId): Rule | undefined {
  const { op, args } = survey.nodes[id];
  if (op !== 'min' && op !== 'max') return undefined;
  const isTurned = (reader: NodeId): boolean => {
    const other = survey.nodes[reader];
    const compares = other?.op === 'lt' || (reader < id && (other?.op === 'min' || other?.op === 'max'));
    return compares && other.args[0] === args[1] && other.args[1] === args[0];
  };
  if (!survey.readers[args[0]].some(isTurned)) return undefined;
  return (to) => {
    const [a, b] = args.map((arg) => to.term(arg));
    const less = to.at(id).binary('lt', b, a);
    return op === 'min' ? to.graph.select(less, b, a) : to.graph.select(less, a, b);
  };
}

/** Division by a constant is a product and a shift. The remainder of a sum of two remainders needs neither. */
function smallQuotient(survey: Survey, id: NodeId): Rule | undefined {
  const { op, args, range } = survey.nodes[id];
  const product = op === 'shr' ? survey.argsOf(args[0], 'mul') : undefined;
  const [factor, shift] = [survey.constant(product?.[1]), survey.constant(args[1])];
  if (!product || !factor || factor < 0n || shift === undefined || range.lo < 0n || range.hi - range.lo > 2n) return;
  return (to) => {
    const dividend = to.term(product[0]);
    const graph = to.at(id);
    let total: Term = range.lo;
    for (let quotient = range.lo + 1n; quotient <= range.hi; quotient++) {
      const least = ((quotient << shift) + factor - 1n) / factor;
      total = graph.binary('add', total, graph.not(graph.binary('lt', dividend, least)));
    }
    return total;
  };
}

function offsetAfterShift(survey: Survey, id: NodeId): Rule | undefined {
  const { op, args } = survey.nodes[id];
  const shifted = op === 'add' || op === 'sub' ? survey.argsOf(args[0], 'shr') : undefined;
  const [offset, shift] = [survey.constant(args[1]), survey.constant(shifted?.[1])];
  if (!shifted || offset === undefined || shift === undefined || survey.readers[args[0]].length > 1) return undefined;
  if (survey.constant(survey.argsOf(shifted[0], 'add')?.[1]) === undefined) return undefined;
  return (to) => {
    const inner = to.term(shifted[0]);
    return to.at(id).binary('shr', to.graph.binary(op as 'add' | 'sub', inner, offset << shift), shift);
  };
}

/** A flag's register is free, and a counter that nothing else reads is cheaper too. */
function firstStep(survey: Survey, id: NodeId): Rule | undefined {
  const { op, args } = survey.nodes[id];
  const isZero = op === 'eq' && survey.constant(args[1]) === 0n;
  const isAbove = op === 'lt' && survey.constant(args[0]) === 0n;
  const counter = isZero || isAbove ? survey.nodes[args[Number(isAbove)]] : undefined;
  if (counter?.op !== 'counter' || (counter.count ?? Infinity) <= TABLE_SIZE) return undefined;
  const [enable, restart] = counter.args;
  return (to) => {
    const isFirst = to.register({ op: 'delay', steps: 1 }, BOOLEAN, () => [to.term(restart), to.term(enable), 1n]);
    return isZero ? isFirst : to.graph.not(isFirst);
  };
}
