/** Finds a macrocell's behaviour in a graph. */
import { bitLength, BOOLEAN, contains } from '../../frontend/dataflow/ranges.js';
import type { Fragment, GraphNode, Macrocell, NodeId, Range } from '../../frontend/graph.js';
import { evaluateFragment } from '../../frontend/interpreter/fragment.js';

/** A node that feeds a match; a condition may feed it inverted. */
export interface Leaf {
  readonly node: NodeId;
  readonly invert: boolean;
}

export interface Pattern {
  readonly macrocell: Macrocell;
  readonly fragment: Fragment;
  /** Its last operation. */
  readonly op: GraphNode['op'];
  /** How many operations it covers. */
  readonly size: number;
}

export interface Subject {
  readonly nodes: readonly GraphNode[];
  /** How many readers each node has. */
  readonly readers: readonly number[];
}

type Binding = readonly (Leaf | undefined)[];

const COMMUTATIVE = new Set(['add', 'mul', 'and', 'or', 'xor', 'eq', 'min', 'max']);
const MATCHABLE = new Set([...COMMUTATIVE, 'sub', 'shl', 'shr', 'lt', 'abs', 'select', 'clamp', 'wrap', 'lookup']);

/** The pattern of a macrocell that has no compile-time parameters and no state, and that uses all its inputs. */
export function patternOf(macrocell: Macrocell): Pattern | undefined {
  if (macrocell.generics.length > 0) return undefined;
  const fragment = macrocell.behaviour();
  const count = (test: (op: string) => boolean): number => fragment.nodes.filter(({ op }) => test(op)).length;
  const size = count((op) => MATCHABLE.has(op));
  const inputs = count((op) => op === 'argument');
  const isPattern = size > 0 && size + inputs + count((op) => op === 'const') === fragment.nodes.length;
  return isPattern && inputs === macrocell.inputs.length
    ? { macrocell, fragment, op: fragment.nodes[fragment.result].op, size }
    : undefined;
}

/** A behaviour that asks for its operands' ranges may mean something else on narrower ones than its pattern does. */
export function holdsFor({ macrocell, fragment }: Pattern, ranges: readonly Range[]): boolean {
  const corner = ({ lo, hi }: Range, choice: number): bigint => [lo, hi, (lo + hi) / 2n][choice % 3];
  const cases = Array.from({ length: 27 }, (_, mix) =>
    ranges.map((range, at) => corner(range, Math.floor(mix / 3 ** (at % 3)))),
  );
  return evaluateFragment(fragment, cases).join() === evaluateFragment(macrocell.behaviour(ranges), cases).join();
}

/** Each way in which the pattern computes node `root`, as the nodes that feed the macrocell's inputs. */
export function* matches(pattern: Pattern, subject: Subject, root: NodeId): Generator<readonly Leaf[]> {
  const { nodes, result } = pattern.fragment;
  const readers = countReaders(nodes, [result]);

  function* bind(index: number, leaf: Leaf, binding: Binding): Generator<Binding> {
    const { range, constant } = pattern.macrocell.inputs[index];
    const node = subject.nodes[leaf.node];
    const bound = binding[index];
    if (bound && (bound.node !== leaf.node || bound.invert !== leaf.invert)) return;
    if (!contains(range, leaf.invert ? BOOLEAN : node.range) || (constant && node.op !== 'const')) return;
    yield binding.with(index, leaf);
  }

  function* all(wanted: readonly NodeId[], found: readonly NodeId[], binding: Binding): Generator<Binding> {
    if (wanted.length === 0) yield binding;
    else for (const next of one(wanted[0], found[0], binding)) yield* all(wanted.slice(1), found.slice(1), next);
  }

  function* one(wantedId: NodeId, id: NodeId, binding: Binding): Generator<Binding> {
    const [wanted, node] = [nodes[wantedId], subject.nodes[id]];
    if (wanted.op === 'argument') return yield* bind(wanted.index, { node: id, invert: false }, binding);
    const isShared = id !== root && node.op !== 'const' && subject.readers[id] > readers[wantedId];
    if (isShared || !sameOperation(wanted, node)) return;
    yield* all(wanted.args, node.args, binding);
    if (COMMUTATIVE.has(node.op)) yield* all(wanted.args, node.args.toReversed(), binding);
    const condition = nodes[wanted.args[0]];
    if (node.op !== 'select' || condition.op !== 'argument') return;
    for (const next of bind(condition.index, { node: node.args[0], invert: true }, binding)) {
      yield* all(wanted.args.slice(1), node.args.slice(1).reverse(), next);
    }
  }

  const unbound = pattern.macrocell.inputs.map(() => undefined);
  for (const binding of one(result, root, unbound)) yield binding as readonly Leaf[];
}

function sameOperation(a: GraphNode, b: GraphNode): boolean {
  if (a.op === 'const') return b.op === 'const' && a.value === b.value;
  if (a.op === 'wrap') return b.op === 'wrap' && a.bits === b.bits && a.signed === b.signed;
  if (a.op === 'lookup') return b.op === 'lookup' && a.table.join() === b.table.join();
  return a.op === b.op;
}

/** The arguments that the mapper reads: all but a macrocell's inlined behaviour. */
export function argumentsOf(node: GraphNode): readonly NodeId[] {
  return node.op === 'macro' ? node.args.slice(1) : node.args;
}

/** How often each node is read, by `roots` and by the nodes that they need. */
export function countReaders(nodes: readonly GraphNode[], roots: readonly NodeId[]): number[] {
  const readers = nodes.map(() => 0);
  const pending = [...roots];
  for (let id = pending.pop(); id !== undefined; id = pending.pop()) {
    if (readers[id]++ === 0) pending.push(...argumentsOf(nodes[id]));
  }
  return readers;
}

/** Whether the host works a node out when it launches: a constant, a parameter, or a parameter and a small constant. */
export function isFixedAtLaunch(nodes: readonly GraphNode[], { op, args }: GraphNode): boolean {
  if (op !== 'add' && op !== 'sub') return op === 'const' || op === 'param';
  const [base, offset] = args.map((arg) => nodes[arg]);
  return base.op === 'param' && offset.op === 'const' && bitLength(offset.value) < 31;
}
