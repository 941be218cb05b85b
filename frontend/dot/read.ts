/** DOT text as nodes with attributes and incoming edges, as Graphviz builds them. */
import { fail, wholeFile } from '../diagnostics.js';
import type { Span } from '../graph.js';
import { LimitError, LIMITS } from '../limits.js';
import { parseDot, type End, type Settings, type Statement } from './parser.js';

/** Keys are in lower case, and no value is empty. */
export type Attributes = Map<string, string>;

export interface DotEdge {
  readonly from: DotNode;
  readonly attributes: Attributes;
  readonly span: Span;
}

export interface DotNode {
  readonly id: string;
  /** Its place in the order in which the file first mentions nodes. */
  readonly order: number;
  readonly attributes: Attributes;
  /** In the order of the file. */
  incoming: DotEdge[];
  span: Span;
}

export interface DotGraph {
  readonly nodes: readonly DotNode[];
  /** The edges that were written again, in a strict graph or with one `key`. */
  readonly mergedEdges: number;
  /** The graphs that follow the first in the file. */
  readonly furtherGraphs: number;
}

/** Attributes given to nodes and edges, and nodes entered in subgraphs. A short file can ask for very many. */
const MAX_WORK = 5_000_000;

/** A subgraph keeps its nodes and defaults when its name is used again. */
class Scope {
  readonly nodes = new Set<DotNode>();
  readonly defaults = { node: new Map<string, string>(), edge: new Map<string, string>() };
  private readonly children = new Map<string, Scope>();

  constructor(readonly parent?: Scope) {}

  child(name: string | undefined): Scope {
    const scope = (name === undefined ? undefined : this.children.get(name)) ?? new Scope(this);
    if (name !== undefined) this.children.set(name, scope);
    return scope;
  }

  defaultsOf(kind: 'node' | 'edge'): Settings {
    return [...(this.parent?.defaultsOf(kind) ?? []), ...this.defaults[kind]];
  }
}

export function readDot(file: string, text: string): DotGraph {
  const [graph, ...others] = parseDot(file, text);
  if (!graph?.isDirected) fail(graph?.span ?? wholeFile(file), 'a dataflow graph must be a `digraph`');
  const reader = new Reader(graph.isStrict, graph.span);
  reader.read(graph.statements, new Scope());
  return { nodes: [...reader.nodes.values()], mergedEdges: reader.mergedEdges, furtherGraphs: others.length };
}

class Reader {
  readonly nodes = new Map<string, DotNode>();
  mergedEdges = 0;
  /** Those that a later statement can name again. */
  private readonly edges = new Map<string, { readonly edge: DotEdge; readonly key?: string }>();
  private edgeCount = 0;
  private work = 0;

  constructor(
    private readonly isStrict: boolean,
    private readonly span: Span,
  ) {}

  read(statements: readonly Statement[], scope: Scope): void {
    for (const statement of statements) {
      if (statement.kind === 'defaults') {
        for (const [key, value] of statement.settings) scope.defaults[statement.of].set(key, value);
        continue;
      }
      const { settings, span } = statement;
      const ends = statement.ends.map((end) => this.enter(end, scope, span));
      if (ends.length > 1) this.connect(ends, settings, scope, span);
      else if (Array.isArray(ends[0])) for (const node of ends[0]) this.declare(node, settings, span);
    }
  }

  private enter(end: End, scope: Scope, span: Span): DotNode[] | Scope {
    if (!('statements' in end)) return end.map((id) => this.mention(id, scope, span));
    const inner = scope.child(end.name);
    this.read(end.statements, inner);
    return inner;
  }

  private mention(id: string, scope: Scope, span: Span): DotNode {
    const { nodes } = this;
    if (!nodes.has(id)) {
      if (nodes.size >= LIMITS.nodes) throw new LimitError(span, 'this graph has too many nodes', LIMITS.nodes);
      const attributes = this.apply(new Map(), scope.defaultsOf('node'));
      nodes.set(id, { id, order: nodes.size, attributes, incoming: [], span });
    }
    const node = nodes.get(id)!;
    for (let outer: Scope | undefined = scope; outer && !outer.nodes.has(node); outer = outer.parent) {
      outer.nodes.add(node);
      this.spend(1);
    }
    return node;
  }

  /** A node is shown at the statement that gives it attributes, and not where a rank lists it. */
  private declare(node: DotNode, settings: Settings, span: Span): void {
    this.apply(node.attributes, settings);
    if (settings.length > 0) node.span = span;
  }

  /** `a -> { b c } -> d` joins each node of an end to each of the next. */
  private connect(ends: readonly (DotNode[] | Scope)[], settings: Settings, scope: Scope, span: Span): void {
    const groups = ends.map((end) => (end instanceof Scope ? [...end.nodes].sort((a, b) => a.order - b.order) : end));
    const key = settings.findLast(([name]) => name === 'key')?.[1];
    const defaults = scope.defaultsOf('edge');
    this.spend(defaults.length + groups.flat().length);
    groups.slice(1).forEach((heads, index) => {
      this.edgeCount += heads.length * groups[index].length;
      if (this.edgeCount > LIMITS.nodes) throw new LimitError(span, 'this graph has too many edges', LIMITS.nodes);
      for (const from of groups[index]) {
        for (const to of heads) {
          const edge = this.edge(from, to, key, defaults, span);
          if (edge) this.apply(edge.attributes, settings);
        }
      }
    });
  }

  /** A strict graph drops an edge that would be a second one by its `key`. */
  private edge(
    from: DotNode,
    to: DotNode,
    key: string | undefined,
    defaults: Settings,
    span: Span,
  ): DotEdge | undefined {
    const name = `${from.order} ${to.order} ${this.isStrict ? '' : key}`;
    const earlier = this.edges.get(name);
    if (earlier && (this.isStrict || key !== undefined)) {
      this.mergedEdges++;
      return key === undefined || key === earlier.key ? earlier.edge : undefined;
    }
    const edge = { from, attributes: this.apply(new Map(), defaults), span };
    to.incoming.push(edge);
    if (this.isStrict || key !== undefined) this.edges.set(name, { edge, key });
    return edge;
  }

  private apply(attributes: Attributes, settings: Settings): Attributes {
    this.spend(settings.length);
    for (const [key, value] of settings) {
      if (value.trim() === '') attributes.delete(key.toLowerCase());
      else attributes.set(key.toLowerCase(), value.trim());
    }
    return attributes;
  }

  private spend(work: number): void {
    this.work += work;
    if (this.work > MAX_WORK)
      throw new LimitError(this.span, 'this graph has too many attributes and members', MAX_WORK);
  }
}
