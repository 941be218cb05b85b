/** A kernel's dataflow graph, laid out in layers by ELK. */
import { alg, Graph } from '@dagrejs/graphlib';
import type { ELK, ElkExtendedEdge, ElkNode } from 'elkjs';
import { InputError } from '../contexts/index.js';
import { formatCount, formatInteger } from '../frontend/diagnostics.js';
import type { Kernel, NodeId } from '../frontend/graph.js';
import { rounded } from './array/cells.js';
import { wireSwatch } from './array/legend.js';
import { arrowhead, centreOf, path, SWATCH, towards, type Drawing, type LegendEntry, type Point } from './drawing.js';
import { typeName, verticesOf, type Role, type Vertex } from './graph-nodes.js';
import { classes, element, type Markup } from './markup.js';
import { shorten, sourceLine } from './text.js';

const MAX_GRAPH_NODES = 1500;

const LABEL_LENGTH = 40;
const CORNER = 8;
const LAYOUT_OPTIONS = {
  'elk.algorithm': 'layered',
  'elk.direction': 'DOWN',
  'elk.randomSeed': '1',
  'elk.spacing.nodeNode': '18',
  'elk.spacing.edgeEdge': '7',
  'elk.layered.spacing.nodeNodeBetweenLayers': '22',
  'elk.layered.spacing.edgeEdgeBetweenLayers': '7',
  'elk.layered.thoroughness': '3',
  'elk.layered.cycleBreaking.strategy': 'MODEL_ORDER',
  'elk.layered.nodePlacement.bk.fixedAlignment': 'BALANCED',
};
const ROLE_LABELS: Readonly<Record<Role, string>> = {
  port: 'port',
  basic: 'arithmetic',
  multiplier: 'multiply',
  register: 'state',
  memory: 'table or buffer',
};

interface Edge {
  readonly from: NodeId;
  readonly to: Vertex;
  readonly operand: number;
  /** It closes a recurrence, and so runs upwards. */
  readonly feedback: boolean;
}

/** The edges, and the vertices in an order in which only feedback goes backwards. */
function connect(vertices: readonly Vertex[]): { ordered: Vertex[]; edges: Edge[] } {
  const uses = vertices.flatMap((to) => to.operands.map((from, operand) => ({ from, to, operand })));
  const graph = new Graph().setNodes(vertices.map(({ id }) => id));
  for (const { from, to } of uses) graph.setEdge(String(from), to.id);
  const components = alg.tarjan(graph);
  const componentOf = new Map(components.flatMap((ids, component) => ids.map((id) => [id, component])));
  const edges = uses.map((use) => {
    const onCycle = componentOf.get(String(use.from)) === componentOf.get(use.to.id);
    return { ...use, feedback: onCycle && use.from >= Number(use.to.id) };
  });
  // Tarjan's algorithm gives the components last first, and inside one the graph's own order holds.
  return { ordered: vertices.toSorted((a, b) => componentOf.get(b.id)! - componentOf.get(a.id)!), edges };
}

/** Operands enter at the top, from left to right. */
function elkNode({ id, operation, note, operands }: Vertex): ElkNode {
  const textWidth = Math.max(6.6 * shorten(operation, LABEL_LENGTH).length, 5.3 * shorten(note, LABEL_LENGTH).length);
  const width = Math.ceil(Math.max(44, textWidth + 16, 12 * operands.length));
  const height = note ? 36 : 26;
  const port = (name: string | number, x: number, y: number, side: string): NonNullable<ElkNode['ports']>[number] => {
    return { id: `${id}:${name}`, x, y, layoutOptions: { 'elk.port.side': side } };
  };
  const inputs = operands.map((_, operand) =>
    port(operand, (width * (operand + 1)) / (operands.length + 1), 0, 'NORTH'),
  );
  const ports = [...inputs, port('value', width / 2, height, 'SOUTH')];
  return { id, width, height, ports, layoutOptions: { 'elk.portConstraints': 'FIXED_POS' } };
}

function drawVertex(
  { id, role, operation, note, range, span }: Vertex,
  { x = 0, y = 0, width = 0, height = 0 }: ElkNode,
): Markup {
  const centre = centreOf({ x, y, width, height });
  return element(
    'g',
    { class: `cell ${role}`, 'data-cell': id, 'data-line': sourceLine(span) },
    element(
      'title',
      {},
      [operation, note, range && `${range.lo}..=${range.hi}`, `from ${sourceLine(span)}`].filter(Boolean).join('\n'),
    ),
    rounded({ x, y, width, height }),
    element(
      'text',
      { class: 'operation', x: centre.x, y: centre.y + (note ? -2.5 : 4) },
      shorten(operation, LABEL_LENGTH),
    ),
    note && element('text', { x: centre.x, y: centre.y + 10.5 }, shorten(note, LABEL_LENGTH)),
    '\n',
  );
}

function roundedOutline(points: readonly Point[]): string {
  const turns = points.slice(1, -1).map((corner, index) => {
    const neighbours = [points[index], points[index + 2]];
    const radius = Math.min(CORNER, ...neighbours.map(({ x, y }) => Math.hypot(x - corner.x, y - corner.y) / 2));
    const [before, after] = neighbours.map((point) => towards(corner, point, radius));
    return path`L${before}Q${corner} ${after}`;
  });
  return path`M${points[0]}` + turns.join('') + path`L${points.at(-1)!}`;
}

function drawEdge({ from, to, feedback }: Edge, { sections = [] }: ElkExtendedEdge, { nodes }: Kernel): Markup {
  const points = sections.flatMap(({ startPoint, bendPoints = [], endPoint }) => [startPoint, ...bendPoints, endPoint]);
  const { range, span, name = nodes[from].op } = nodes[from];
  return element(
    'g',
    {
      class: classes('net edge', typeName(range) === 'bool' && 'flag', feedback && 'feedback'),
      'data-net': from,
      'data-line': sourceLine(span),
      'data-cells': `${from} ${to.id}`,
    },
    element('title', {}, `${name}\nfrom ${sourceLine(span)}`),
    element('path', { class: 'wire', d: roundedOutline(points) }),
    element('path', { class: 'pins', d: arrowhead(points.at(-2)!, points.at(-1)!, 6) }),
  );
}

function graphLegend(): LegendEntry[] {
  return [
    ...Object.entries(ROLE_LABELS).map(([role, label]) => ({ label, swatch: rounded(SWATCH, role) })),
    { label: 'integer', swatch: wireSwatch('edge') },
    { label: 'condition', swatch: wireSwatch('edge flag') },
    { label: 'recurrence', swatch: wireSwatch('edge feedback') },
  ];
}

export async function drawGraph(kernel: Kernel): Promise<Drawing> {
  const vertices = verticesOf(kernel);
  if (vertices.length > MAX_GRAPH_NODES) {
    const limit = `at most ${formatInteger(MAX_GRAPH_NODES)} can be drawn`;
    throw new InputError(`the graph of \`${kernel.name}\` has ${formatInteger(vertices.length)} nodes, and ${limit}`);
  }
  const { ordered, edges } = connect(vertices);
  const { default: Elk } = (await import('elkjs/lib/elk.bundled.js')) as unknown as { default: new () => ELK };
  const laidOut = await new Elk().layout<ElkNode>({
    id: 'graph',
    layoutOptions: LAYOUT_OPTIONS,
    children: ordered.map(elkNode),
    edges: edges.map(({ from, to, operand }, index) => {
      return { id: `edge ${index}`, sources: [`${from}:value`], targets: [`${to.id}:${operand}`] };
    }),
  });
  return {
    title: kernel.name,
    captions: [`one step: ${formatCount(vertices.length, 'node')}, ${formatCount(edges.length, 'edge')}`],
    bounds: { x: 0, y: 0, width: laidOut.width!, height: laidOut.height! },
    content: [
      edges.map((edge, index) => drawEdge(edge, laidOut.edges![index], kernel)),
      ordered.map((vertex, index) => drawVertex(vertex, laidOut.children![index])),
    ],
    legend: graphLegend(),
  };
}
