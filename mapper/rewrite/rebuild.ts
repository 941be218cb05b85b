/** Makes a kernel anew, with some of its nodes worked out in another way. */
import { Builder } from '../../frontend/dataflow/builder.js';
import { numberNodes } from '../../frontend/dataflow/numbering.js';
import { isPure } from '../../frontend/dataflow/operations.js';
import { nameTerm, type Term } from '../../frontend/dataflow/terms.js';
import type { Effect, GraphNode, Kernel, NodeId, Operation, Range } from '../../frontend/graph.js';

/** Gives a term that equals a node in every step. */
export type Rule = (rebuilder: Rebuilder) => Term;

/** The rules for some nodes. */
export type Proposal = ReadonlyMap<NodeId, Rule>;

/** What an effect reads a node as. */
type Role = 'enable' | 'address' | 'value';

export class Rebuilder {
  readonly graph: Builder;
  private readonly terms = new Map<unknown, Term>();
  private readonly deferred: (() => void)[] = [];

  constructor(
    private readonly kernel: Kernel,
    private readonly rules: Proposal,
  ) {
    this.graph = new Builder(kernel.span);
  }

  /** The new term for a node. */
  term(id: NodeId): Term {
    return this.once(id, () => {
      const { range, name } = this.kernel.nodes[id];
      const rule = this.rules.get(id);
      this.at(id);
      const term = this.graph.narrow(rule ? rule(this) : this.copy(id), range);
      nameTerm(term, name);
      return term;
    });
  }

  /** The builder, with the source position of a node. */
  at(id: NodeId): Builder {
    return this.graph.at(this.kernel.nodes[id].span);
  }

  /** Makes a term once for each key. Numbers are the nodes' own. */
  once(key: unknown, make: () => Term): Term {
    if (!this.terms.has(key)) this.terms.set(key, make());
    return this.terms.get(key)!;
  }

  /** A delay or a counter, whose arguments may depend on itself. */
  register(operation: Operation, range: Range, args: (self: Term) => readonly Term[]): Term {
    const signal = this.graph.fresh(operation, [], range);
    this.deferred.push(() => (signal.args = args(signal)));
    return signal;
  }

  /** A node's own operation, on the new terms for its arguments or else on `given` ones. */
  copy(id: NodeId, given?: () => readonly Term[]): Term {
    const node = this.kernel.nodes[id];
    const operation = operationOf(node);
    const args = (): readonly Term[] => given?.() ?? node.args.map((arg) => this.term(arg));
    if (node.op === 'const') return node.value;
    if (node.op === 'delay' || node.op === 'counter') return this.register(operation, node.range, args);
    const terms = args();
    if (node.op === 'load') return this.at(id).fresh(operation, terms, node.range);
    return this.at(id).make(operation, terms, given && isPure(node) ? undefined : node.range);
  }

  /** The new kernel. `operandOf` gives what its effects and its end read. Checks take no cells, and are left out. */
  finish(operandOf: (id: NodeId, role: Role) => Term = (id) => this.term(id)): Kernel {
    const { kernel } = this;
    // In order, so that a long chain of operations makes no deep descent.
    kernel.nodes.forEach((_, id) => this.term(id));
    const roots: Term[] = [];
    const add = (term: Term): number => roots.push(term) - 1;
    const effects = kernel.effects.map((effect) => renumbered(effect, (id, role) => add(operandOf(id, role))));
    const results = kernel.results.map(({ value }) => add(this.term(value)));
    const done = add(operandOf(kernel.done, 'enable'));
    for (const connect of this.deferred) connect();
    const { nodes, ids } = numberNodes(roots, kernel.span);
    return {
      ...kernel,
      nodes,
      effects: effects.map((effect) => renumbered(effect, (at) => ids[at])),
      results: kernel.results.map((result, at) => ({ ...result, value: ids[results[at]] })),
      done: ids[done],
      checks: undefined,
    };
  }
}

export function rebuild(kernel: Kernel, rules: Proposal): Kernel {
  return new Rebuilder(kernel, rules).finish();
}

const NODE_FIELDS = new Set(['args', 'range', 'name', 'span']);

export function operationOf(node: GraphNode): Operation {
  return Object.fromEntries(Object.entries(node).filter(([key]) => !NODE_FIELDS.has(key))) as Operation;
}

function renumbered(effect: Effect, map: (id: NodeId, role: Role) => NodeId): Effect {
  const enable = map(effect.enable, 'enable');
  switch (effect.op) {
    case 'take':
      return { ...effect, enable };
    case 'emit':
      return { ...effect, enable, fields: effect.fields.map((id) => map(id, 'value')) };
    case 'write':
      return { ...effect, enable, index: map(effect.index, 'value'), value: map(effect.value, 'value') };
    case 'store':
      return { ...effect, enable, address: map(effect.address, 'address'), value: map(effect.value, 'value') };
  }
}
