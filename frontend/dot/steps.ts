/** The nodes that compute, each with its opcode and its operands in their places. */
import { fail, formatCount } from '../diagnostics.js';
import type { Span } from '../graph.js';
import { LIMITS } from '../limits.js';
import type { Assumptions } from './assumptions.js';
import { constantOf, integerOf, type Constant } from './constants.js';
import { hasOperation, isComparison, opcodeOf, type Opcode } from './opcodes.js';
import type { DotEdge, DotNode } from './read.js';

export interface Operand {
  readonly from: Step;
  /** How many steps ago the value was made, and what stands in for it until then. */
  distance: number;
  readonly initial: bigint;
  /** Its edge gave its place by a word, such as `addr`. */
  readonly isNamed: boolean;
  readonly span: Span;
}

export interface Step {
  readonly node: DotNode;
  opcode: Opcode;
  /** Of a `const` that has a value. */
  readonly constant?: Constant;
  /** A selection's are its condition, then its values for true and false; a store's, its address and data. */
  operands: (Operand | undefined)[];
  /** A load, store or output acts only where this is not 0. */
  predicate?: Operand;
}

/** The words that name each place, by kind of operation. */
const PLACES: Readonly<Partial<Record<Opcode['kind'], readonly RegExp[]>>> = {
  load: [/^(addr(ess)?|lhs)$/],
  store: [/^addr(ess)?$/, /^(data|value)$/],
  select: [/^(pred(icate)?|cond(ition)?|branch_cond|sel(ect)?)$/, /^(lhs|(branch_)?true)$/, /^(rhs|(branch_)?false)$/],
};
const SIDES = [/^(lhs|left|a|data)$/, /^(rhs|right|b)$/];
const ANYWHERE = /^any\d*input$/;
const PREDICATE = /^pred(icate)?$/;

export function stepsOf(all: readonly DotNode[], assumptions: Assumptions): Step[] {
  const steps = new Map(
    withoutDrawing(all, assumptions).map((node): [DotNode, Step] => {
      const opcode = opcodeOf(node);
      return [node, { node, opcode, constant: opcode.kind === 'const' ? constantOf(node) : undefined, operands: [] }];
    }),
  );
  for (const step of steps.values()) dropOrdering(step, steps, assumptions);
  dropBranches(steps, assumptions);
  for (const step of steps.values()) placeOperands(step, steps, assumptions);
  return [...steps.values()];
}

function withoutDrawing(nodes: readonly DotNode[], assumptions: Assumptions): DotNode[] {
  const isInvisible = ({ attributes }: DotEdge): boolean =>
    /invis/.test(attributes.get('style') ?? '') && !attributes.has('operand');
  for (const node of nodes) {
    for (const { from } of node.incoming.filter(isInvisible)) assumptions.add('drawing', `${from.id} -> ${node.id}`);
    node.incoming = node.incoming.filter((edge) => !isInvisible(edge));
  }
  const sources = new Set(nodes.flatMap(({ incoming }) => incoming.map(({ from }) => from)));
  const computes = (node: DotNode): boolean => hasOperation(node) || sources.has(node) || node.incoming.length > 0;
  for (const node of nodes) if (!computes(node)) assumptions.add('drawing', node.id);
  return nodes.filter(computes);
}

/** Such an edge says so, or comes from a store to an access that has its operands without it. */
function dropOrdering({ node, opcode }: Step, steps: ReadonlyMap<DotNode, Step>, assumptions: Assumptions): void {
  const isFull = node.incoming.length > ({ load: 1, store: 2 }[opcode.kind as string] ?? Infinity);
  const carriesValue = ({ from, attributes }: DotEdge): boolean =>
    !/^k?alias$/i.test(attributes.get('kind') ?? '') && !(isFull && steps.get(from)!.opcode.kind === 'store');
  for (const edge of node.incoming) if (!carriesValue(edge)) assumptions.add('ordering');
  node.incoming = node.incoming.filter(carriesValue);
}

/** Removes the branches, and then each node whose only users have been removed. */
function dropBranches(steps: Map<DotNode, Step>, assumptions: Assumptions): void {
  const users = new Map<DotNode, number>();
  for (const node of steps.keys()) for (const { from } of node.incoming) users.set(from, (users.get(from) ?? 0) + 1);
  const dropped = new Set([...steps.values()].filter(({ opcode }) => opcode.kind === 'branch').map(({ node }) => node));
  for (const node of dropped) {
    assumptions.add('branch', node.id);
    for (const { from } of node.incoming) {
      users.set(from, users.get(from)! - 1);
      if (users.get(from) === 0 && !['output', 'store'].includes(steps.get(from)!.opcode.kind)) dropped.add(from);
    }
  }
  for (const node of dropped) steps.delete(node);
  for (const node of steps.keys()) node.incoming = node.incoming.filter(({ from }) => !dropped.has(from));
}

/** Edges with an `operand` take that place, and the others fill the free places in order. */
function placeOperands(step: Step, steps: ReadonlyMap<DotNode, Step>, assumptions: Assumptions): void {
  const { node } = step;
  const isPredicate = (edge: DotEdge): boolean => PREDICATE.test(tagOf(edge));
  const hasCondition = node.incoming.some(isPredicate);
  if ((step.opcode.kind === 'phi' && hasCondition) || (step.opcode.kind === 'sel' && node.incoming.length > 2)) {
    step.opcode = { kind: 'select' };
  }
  const { opcode } = step;
  const predicate =
    ['load', 'store', 'output'].includes(opcode.kind) && node.incoming.length > 1
      ? node.incoming.find(isPredicate)
      : undefined;
  step.predicate = predicate && operandOf(predicate, steps);
  const edges = node.incoming.filter((edge) => edge !== predicate);
  const count = arityOf(opcode, edges.length);
  const places = edges.map((edge) => statedPlace(edge, step, count));
  step.operands = Array<Operand | undefined>(count).fill(undefined);
  let free = 0;
  for (const index of [...edges.keys()].sort(
    (a, b) => Number(places[a] === undefined) - Number(places[b] === undefined),
  )) {
    while (places[index] === undefined && step.operands[free]) free++;
    const [place, { span }] = [places[index] ?? free, edges[index]];
    if (place >= count) fail(span, `\`${node.id}\` has ${formatCount(count, 'operand')}, and no place for this edge`);
    if (step.operands[place]) fail(span, `operand ${place} of \`${node.id}\` is given twice`);
    step.operands[place] = operandOf(edges[index], steps);
  }
  const isOrdered = opcode.kind === 'arithmetic' ? opcode.ordered : ['select', 'sel'].includes(opcode.kind);
  if (isOrdered && edges.length > 0 && places.every((place) => place === undefined)) assumptions.add('order');
  if (opcode.kind === 'select' && !step.operands.some((operand) => operand?.isNamed)) findCondition(step, assumptions);
}

function tagOf({ attributes }: DotEdge): string {
  return attributes.get('operand')?.toLowerCase() ?? '';
}

function arityOf(opcode: Opcode, edges: number): number {
  if (opcode.kind === 'arithmetic') return opcode.arity === 1 ? 1 : Math.max(2, edges);
  if (opcode.kind === 'pass') return edges > 1 ? 2 : 1;
  const { kind } = opcode;
  return {
    input: 0,
    const: 0,
    counter: 0,
    branch: 0,
    output: 1,
    load: 1,
    zext: 1,
    store: 2,
    sel: 2,
    phi: 2,
    select: 3,
  }[kind];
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

function operandOf(edge: DotEdge, steps: ReadonlyMap<DotNode, Step>): Operand {
  const { attributes, span } = edge;
  const distance = integerOf(attributes.get('distance') ?? attributes.get('dist') ?? '0', 'a distance', span);
  if (distance < 0n || distance > LIMITS.length) fail(span, `a distance is from 0 to ${LIMITS.length} steps`);
  const initial = integerOf(attributes.get('init') ?? '0', '`init`', span);
  const isNamed = [...PLACES.store!, ...PLACES.select!.slice(0, 1)].some((words) => words.test(tagOf(edge)));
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
