/** DOT text as nodes with attributes and incoming edges. Subgraphs are flattened. */
import {
  DotSyntaxError,
  parse,
  type ASTNode,
  type ClusterStatementASTNode,
  type EdgeTargetASTNode,
  type FileRange,
} from '@ts-graphviz/ast';
import { fail, wholeFile } from '../diagnostics.js';
import type { Span } from '../graph.js';
import { LimitError, LIMITS } from '../limits.js';

/** Keys are in lower case. */
export type Attributes = ReadonlyMap<string, string>;

export interface DotEdge {
  readonly from: DotNode;
  readonly attributes: Attributes;
  readonly span: Span;
}

export interface DotNode {
  readonly id: string;
  readonly attributes: Map<string, string>;
  /** In the order of the file. */
  readonly incoming: DotEdge[];
  span: Span;
}

interface Defaults {
  readonly Node: Attributes;
  readonly Edge: Attributes;
}

/** The nodes of a directed graph, in the order in which the file first mentions them. */
export function readDot(file: string, text: string): DotNode[] {
  const graph = parseText(file, text).children.find((child) => child.type === 'Graph');
  if (!graph?.directed) {
    fail(graph ? spanOf(file, graph.location) : wholeFile(file), 'a dataflow graph must be a `digraph`');
  }
  const reader = new Reader(file);
  reader.read(graph.children, { Node: new Map(), Edge: new Map() });
  return [...reader.nodes.values()];
}

function parseText(file: string, text: string): Extract<ASTNode, { type: 'Dot' }> {
  if (text.length > LIMITS.sourceCharacters) {
    throw new LimitError(wholeFile(file), 'this file has too many characters', LIMITS.sourceCharacters);
  }
  checkNesting(file, text);
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    const location =
      error instanceof DotSyntaxError ? (error.cause as { location?: FileRange } | undefined)?.location : undefined;
    fail(spanOf(file, location), `this is not valid DOT: ${error.message}`);
  }
}

/** The parser backtracks, so its time grows steeply with the depth of subgraphs. */
function checkNesting(file: string, text: string): void {
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:[^"\\]|\\.)*"|\/\/.*|#.*|[{}]/g)) {
    depth += Number(token === '{') - Number(token === '}');
    if (depth > LIMITS.dotNesting) {
      throw new LimitError(wholeFile(file), 'subgraphs are nested too deeply', LIMITS.dotNesting);
    }
  }
}

function spanOf(file: string, location?: FileRange): Span {
  if (!location) return wholeFile(file);
  const { start, end } = location;
  return { file, line: start.line, column: start.column, length: end.offset - start.offset };
}

function withAttributes(base: Attributes, { children }: { children: readonly ASTNode[] }): Map<string, string> {
  const own = children.flatMap((child) =>
    child.type === 'Attribute' ? [[child.key.value.toLowerCase(), child.value.value.trim()] as const] : [],
  );
  return new Map([...base, ...own]);
}

class Reader {
  readonly nodes = new Map<string, DotNode>();
  private edges = 0;

  constructor(private readonly file: string) {}

  read(statements: readonly ClusterStatementASTNode[], inherited: Defaults): void {
    let defaults = inherited;
    for (const statement of statements) {
      const span = spanOf(this.file, statement.location);
      if (statement.type === 'Subgraph') this.read(statement.children, defaults);
      if (statement.type === 'AttributeList' && statement.kind !== 'Graph') {
        defaults = { ...defaults, [statement.kind]: withAttributes(defaults[statement.kind], statement) };
      }
      if (statement.type === 'Node') {
        const node = this.node(statement.id.value, defaults, span);
        withAttributes(node.attributes, statement).forEach((value, key) => node.attributes.set(key, value));
        node.span = span;
      }
      if (statement.type === 'Edge') {
        this.connect(statement.targets, withAttributes(defaults.Edge, statement), defaults, span);
      }
    }
  }

  private node(id: string, defaults: Defaults, span: Span): DotNode {
    if (!this.nodes.has(id)) this.nodes.set(id, { id, attributes: new Map(defaults.Node), incoming: [], span });
    return this.nodes.get(id)!;
  }

  /** `a -> { b c } -> d` joins each node of a group to each of the next. */
  private connect(targets: readonly EdgeTargetASTNode[], attributes: Attributes, defaults: Defaults, span: Span): void {
    const groups = targets.map((target) =>
      (target.type === 'NodeRef' ? [target] : target.children).map(({ id }) => this.node(id.value, defaults, span)),
    );
    groups.slice(1).forEach((group, index) => {
      this.edges += group.length * groups[index].length;
      if (this.edges > LIMITS.nodes) throw new LimitError(span, 'this graph has too many edges', LIMITS.nodes);
      for (const to of group) to.incoming.push(...groups[index].map((from) => ({ from, attributes, span })));
    });
  }
}
