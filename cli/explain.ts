/** Why a context is as large and as fast as it is, in terms of its source. */
import { areaOf, countCells, type CellCounts } from '../fabric/cell-counts.js';
import type { DebugContext, DebugInfo } from '../contexts/index.js';
import type { Span } from '../frontend/graph.js';
import type { Cell } from '../mapper/netlist.js';
import { CELL_HEADINGS, cellColumns } from './report-text.js';
import { formatCount, formatTable, indent } from './table.js';

export interface LineCost {
  readonly file: string;
  readonly line: number;
  readonly cells: CellCounts;
  readonly area: number;
}

export interface PathElement {
  readonly kind: string;
  readonly name: string;
  readonly file?: string;
  readonly line?: number;
  readonly delayNs: number;
}

export interface Explanation {
  /** The costliest first. */
  readonly cellsByLine: readonly LineCost[];
  readonly criticalPath: readonly PathElement[];
}

const BRIEF_LINES = 5;
const SOURCE_WIDTH = 72;

export function explainContext({ netlist, layout }: DebugContext): Explanation {
  const byLine = new Map<string, Cell[]>();
  for (const cell of netlist.cells) byLine.set(place(cell.span), [...(byLine.get(place(cell.span)) ?? []), cell]);
  const costs = [...byLine.values()].map((group) => {
    const cells = countCells(group);
    return { file: group[0].span.file, line: group[0].span.line, cells, area: areaOf(cells) };
  });
  return {
    cellsByLine: costs.sort((a, b) => b.area - a.area || a.line - b.line),
    criticalPath: layout.criticalPath.map(({ kind, name, span, delayNs }) => {
      return { kind, name, file: span?.file, line: span?.line, delayNs: Number(delayNs.toFixed(3)) };
    }),
  };
}

/** In brief, the costliest lines and the path's names; in `full`, every line and every delay. */
export function formatExplanation(context: DebugContext, sources: DebugInfo['sources'], full: boolean): string {
  const { netlist, layout } = context;
  const { cellsByLine, criticalPath } = explainContext(context);
  const rate = netlist.interval === 1 ? 'one step a cycle' : `one step in ${netlist.interval} cycles`;
  const limit = netlist.limitedBy ? `, limited by ${netlist.limitedBy}` : '';
  const path = `critical path, ${layout.periodNs.toFixed(1)} ns:`;
  return [
    `${context.kernel.name}: ${rate}${limit}; latency ${formatCount(netlist.latency, 'cycle')}`,
    indent(full ? `${path}\n${indent(formatPath(criticalPath))}` : `${path} ${pathNames(criticalPath)}`),
    ...(cellsByLine.length > 0 ? [indent(formatLines(cellsByLine, sources, full ? Infinity : BRIEF_LINES))] : []),
  ].join('\n');
}

/** Each cell of a context, with its site. */
export function formatPlacement({ netlist, layout }: DebugContext, cellName: (cell: number) => string): string {
  const rows = netlist.cells.map(({ name, span }, cell) => [cellName(layout.placement[cell]), name, place(span)]);
  return formatTable(['cell', 'name', 'line'], rows);
}

function formatLines(costs: readonly LineCost[], sources: DebugInfo['sources'], count: number): string {
  const rows = costs.slice(0, count).map(({ file, line, cells }) => {
    const text = (sources[file]?.split('\n')[line - 1] ?? '').replace(/\p{Cc}/gu, ' ').trim();
    const shown = text.length > SOURCE_WIDTH ? `${text.slice(0, SOURCE_WIDTH - 1)}…` : text;
    return [...cellColumns(cells), place({ file, line }), shown];
  });
  const table = formatTable([...CELL_HEADINGS, 'line', ''], rows);
  const hidden = costs.length - rows.length;
  return hidden > 0 ? `${table}\nand ${formatCount(hidden, 'more line')}, which --explain lists` : table;
}

function formatPath(path: readonly PathElement[]): string {
  const rows = path.map((element) => [element.delayNs.toFixed(1), element.kind, element.name, place(element)]);
  return formatTable(['ns', 'through', 'name', 'line'], rows);
}

function pathNames(path: readonly PathElement[]): string {
  const names = path.map(({ name }) => name);
  return names.filter((name, index) => name !== names[index - 1]).join(' → ') || 'none';
}

function place({ file, line }: Partial<Pick<Span, 'file' | 'line'>>): string {
  return file === undefined ? '' : `${file}:${line}`;
}
