/** Gives each edge its place among the operands of the node that it enters. */
import { fail, formatCount } from '../diagnostics.js';
import { LIMITS } from '../limits.js';
import type { Assumptions } from './assumptions.js';
import { integerOf } from './constants.js';
import { isComparison, type Opcode } from './opcodes.js';
import type { DotEdge, DotNode } from './read.js';
import type { Operand, Step } from './types.js';

type Steps = ReadonlyMap<DotNode, Step>;

// prettier-ignore
const ARITIES: Readonly<Partial<Record<Opcode['kind'], number>>> = {
  output: 1, load: 1, zext: 1, store: 2, sel: 2, phi: 2, select: 3,
};

/** The words that name each place, by kind of operation. */
const PLACES: Readonly<Partial<Record<Opcode['kind'], readonly RegExp[]>>> = {
  load: [/^(addr(ess)?|lhs)$/],
  store: [/^addr(ess)?$/, /^(data|value)$/],
  select: [/^(pred(icate)?|cond(ition)?|branch_cond|sel(ect)?)$/, /^(lhs|(branch_)?true)$/, /^(rhs|(branch_)?false)$/],
};
const SIDES = [/^(lhs|left|a|data)$/, /^(rhs|right|b)$/];
const ANYWHERE = /^any\d*input$/;
const PREDICATE = /^pred(icate)?$/;

export function placeOperands(step: Step, steps: Steps, assumptions: Assumptions): void {
  const { incoming } = step.node;
  const condition = incoming.length > 1 ? incoming.find((edge) => PREDICATE.test(tagOf(edge))) : undefined;
  if ((step.opcode.kind === 'phi' && condition) || (step.opcode.kind === 'sel' && incoming.length > 2)) {
    step.opcode = { kind: 'select' };
  }
  const { opcode } = step;
  const predicate = ['load', 'store', 'output'].includes(opcode.kind) ? condition : undefined;
  const edges = incoming.filter((edge) => edge !== predicate);
  step.predicate = predicate && operandOf(predicate, steps);
  step.operands = inPlaces(edges, step).map((edge) => edge && operandOf(edge, steps));
  const isOrdered = opcode.kind === 'arithmetic' ? opcode.ordered : ['select', 'sel'].includes(opcode.kind);
  const isStated = edges.some((edge) => statedPlace(edge, step, step.operands.length) !== undefined);
  if (isOrdered && edges.length > 0 && !isStated) assumptions.add('order');
  if (opcode.kind === 'select') findCondition(step, assumptions);
}

/** Edges with an `operand` take that place, and the others fill the free places in order. */
function inPlaces(edges: readonly DotEdge[], step: Step): (DotEdge | undefined)[] {
  const { id } = step.node;
  const count = arityOf(step.opcode, edges.length);
  const places = Array<DotEdge | undefined>(count).fill(undefined);
  const put = (edge: DotEdge, place: number): void => {
    if (place >= count) fail(edge.span, `\`${id}\` has ${formatCount(count, 'operand')}, and no place for this edge`);
    if (places[place]) fail(edge.span, `operand ${place} of \`${id}\` is given twice`);
    places[place] = edge;
  };
  const stated = edges.map((edge) => statedPlace(edge, step, count));
  edges.forEach((edge, index) => stated[index] !== undefined && put(edge, stated[index]));
  let free = 0;
  for (const edge of edges.filter((_, index) => stated[index] === undefined)) {
    while (places[free]) free++;
    put(edge, free);
  }
  return places;
}

function tagOf({ attributes }: DotEdge): string {
  return attributes.get('operand')?.toLowerCase() ?? '';
}

function arityOf(opcode: Opcode, edges: number): number {
  if (opcode.kind === 'arithmetic') return opcode.arity === 1 ? 1 : Math.max(2, edges);
  if (opcode.kind === 'pass') return edges > 1 ? 2 : 1;
  return ARITIES[opcode.kind] ?? 0;
}

function statedPlace(edge: DotEdge, { node, opcode }: Step, count: number): number | undefined {
  const tag = tagOf(edge);
  const [, digits] = /^(?:gep_input|in|input)?(\d+)$/.exec(tag) ?? [];
  if (digits !== undefined) return Number(digits);
  if (tag === '' || ANYWHERE.test(tag) || (count === 1 && PREDICATE.test(tag))) return undefined;
  const isStoreSide = opcode.kind === 'store' && /^[lr]hs$/.test(tag);
  const place = (isStoreSide ? SIDES : (PLACES[opcode.kind] ?? SIDES)).findIndex((words) => words.test(tag));
  if (place >= 0) return place;
  const help = 'write a number from 0, LHS, RHS or any2input; addr or data for memory; pred for a condition';
  return fail(edge.span, `\`${node.id}\` has no operand \`${edge.attributes.get('operand')}\``, help);
}

function operandOf(edge: DotEdge, steps: Steps): Operand {
  const { attributes, span } = edge;
  const distance = integerOf(attributes.get('distance') ?? attributes.get('dist') ?? '0', 'a distance', span);
  if (distance < 0n || distance > LIMITS.length) fail(span, `a distance is from 0 to ${LIMITS.length} steps`);
  const initial = integerOf(attributes.get('init') ?? '0', '`init`', span);
  const isNamed = PLACES.store!.some((words) => words.test(tagOf(edge)));
  return { from: steps.get(edge.from)!, distance: Number(distance), initial, isNamed, span };
}

/** LLVM puts the condition first, and some arrays last. */
function findCondition(step: Step, assumptions: Assumptions): void {
  const comparisons = step.operands.filter((operand) => isComparison(operand?.from.opcode));
  const hasSides = step.node.incoming.some((edge) => PLACES.select!.some((words) => words.test(tagOf(edge))));
  if (hasSides) return;
  assumptions.add('condition', step.node.id);
  if (comparisons.length === 1)
    step.operands = [...comparisons, ...step.operands.filter((one) => one !== comparisons[0])];
}
