/** The tables of `arac bench`: each decoder by context, then every benchmark in one row. */
import type { RunReport } from '../contexts/index.js';
import { formatInteger } from '../frontend/diagnostics.js';
import type { Measurement, PaperDecoder } from '../media/benchmarks/index.js';
import type { DecodeReport } from '../media/decoders/common/index.js';
import { CELL_HEADINGS, cellColumns } from './report-text.js';
import { formatSystem } from './system-text.js';
import { formatPercent, formatTable, indent, type TableCell } from './table.js';

const NONE = '-';

export function formatMeasurements(measurements: readonly Measurement[]): string {
  const decoders = measurements.flatMap((measurement) =>
    isDecode(measurement.report) ? formatDecoder(measurement, measurement.report) : [],
  );
  const system = measurements.at(0)?.report.system ?? 'ideal';
  const host = system === 'ideal' ? 'Host software is not timed.' : `So do the waits of the system ${system}.`;
  const note = `Cycles count stalls, switches, launches and transfers unless they are called active. ${host}`;
  return [...decoders, formatSummary(measurements), note].join('\n\n');
}

function isDecode(report: RunReport): report is DecodeReport {
  return 'macroblocks' in report;
}

function formatFigure(figure: number): string {
  return figure >= 100 ? formatInteger(Math.round(figure)) : String(Number(figure.toFixed(2)));
}

function formatSummary(measurements: readonly Measurement[]): string {
  const rows = measurements.map(({ name, report, figure, unit, paper }): TableCell[] => [
    name,
    report.arch,
    formatFigure(figure),
    paper?.figure ?? NONE,
    unit,
    Math.max(...report.contexts.map(({ area }) => area)),
    paper?.area ?? NONE,
    report.fmaxMHz.toFixed(1),
    paper?.clockMHz?.toFixed(1) ?? NONE,
    isDecode(report) ? report.fps.toFixed(1) : NONE,
  ]);
  return formatTable(
    ['benchmark', 'array', 'ours', 'paper', '', 'largest area', 'paper', 'MHz', 'paper', 'frames/s'],
    rows,
  );
}

function formatDecoder({ name, workload, paperDecoder }: Measurement, report: DecodeReport): string {
  const together = report.sideBySide ? ', contexts side by side' : '';
  const worst = `${formatFigure(report.worstPictureCyclesPerMacroblock)} in the worst picture`;
  const cycles = `${formatFigure(report.cyclesPerMacroblock)} cycles a macroblock (${worst})`;
  const rate = `${report.fps.toFixed(1)} frames a second`;
  const heading = `${name} on ${report.arch} (${workload}${together}): ${cycles}, ${rate}`;
  const system = report.system === 'ideal' ? [] : [formatSystem(report)];
  const sections = [formatContexts(report), ...system, ...(paperDecoder ? formatPaper(paperDecoder, report) : [])];
  return [heading, ...sections.map(indent)].join('\n');
}

/** The cycles a macroblock of some contexts together. */
function formatCycles(report: DecodeReport, names: readonly string[]): string {
  const cycles = report.contexts
    .filter(({ name }) => names.includes(name))
    .reduce((sum, context) => sum + context.activeCycles + context.stallCycles + context.overheadCycles, 0);
  return formatFigure(cycles / report.macroblocks);
}

function formatContexts(report: DecodeReport): string {
  const headings = [
    'context',
    ...CELL_HEADINGS,
    'area',
    'utilization',
    'wiring only',
    'macrocells',
    'MHz',
    'cycles/MB',
  ];
  const rows = report.contexts.map((context) => [
    context.name,
    ...cellColumns(context.cells),
    context.area,
    formatPercent(context.utilization),
    context.wiringOnly,
    formatPercent(context.macrocellShare),
    context.fmaxMHz.toFixed(1),
    formatCycles(report, [context.name]),
  ]);
  return formatTable(headings, rows);
}

/** The paper's total, then its contexts, each beside those of ours that do its work. */
function formatPaper({ stream, cyclesPerMacroblock, contexts }: PaperDecoder, report: DecodeReport): string[] {
  const cycles = cyclesPerMacroblock ? `${formatInteger(cyclesPerMacroblock)} cycles a macroblock` : 'no cycles given';
  const total = `The paper, on ${stream}: ${cycles}`;
  if (contexts.length === 0) return [total];
  const rows = contexts.map((context) => [
    context.name,
    context.area ?? NONE,
    context.wiringOnly ?? NONE,
    context.macrocellShare === undefined ? NONE : formatPercent(context.macrocellShare),
    context.cyclesPerMacroblock ?? NONE,
    formatCycles(report, context.ours),
  ]);
  return [total, formatTable(['its context', 'area', 'wiring only', 'macrocells', 'cycles/MB', 'ours'], rows)];
}
