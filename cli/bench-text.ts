/** The tables of `arac bench`: each decoder by context, then every benchmark in one row. */
import type { RunReport } from '../contexts/index.js';
import { formatInteger } from '../frontend/diagnostics.js';
import type { Measurement } from '../media/benchmarks/index.js';
import type { DecodeReport } from '../media/video/index.js';
import { CELL_HEADINGS, cellColumns } from './report-text.js';
import { formatPercent, formatTable, indent, type TableCell } from './table.js';

const NONE = '-';

export function formatMeasurements(measurements: readonly Measurement[]): string {
  const decoders = measurements.flatMap((measurement) =>
    isDecode(measurement.report) ? formatDecoder(measurement, measurement.report) : [],
  );
  const note =
    'Cycles count stalls, switches, launches and transfers unless they are called active. Host software is not timed.';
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
    paper?.clockMHz.toFixed(1) ?? NONE,
    isDecode(report) ? report.fps.toFixed(1) : NONE,
  ]);
  return formatTable(
    ['benchmark', 'array', 'ours', 'paper', '', 'largest area', 'paper', 'MHz', 'paper', 'frames/s'],
    rows,
  );
}

function formatDecoder({ name, workload, paperDecoder }: Measurement, report: DecodeReport): string {
  const cyclesOf = (names: readonly string[]): string => {
    const contexts = report.contexts.filter((context) => names.includes(context.name));
    return formatFigure(
      contexts.reduce((sum, c) => sum + c.activeCycles + c.stallCycles + c.overheadCycles, 0) / report.macroblocks,
    );
  };
  const ours = report.contexts.map((context) => [
    context.name,
    ...cellColumns(context.cells),
    context.area,
    formatPercent(context.utilization),
    context.wiringOnly,
    formatPercent(context.macrocellShare),
    context.fmaxMHz.toFixed(1),
    cyclesOf([context.name]),
  ]);
  const theirs = (paperDecoder?.contexts ?? []).map((context) => [
    context.name,
    context.area ?? NONE,
    context.wiringOnly ?? NONE,
    context.macrocellShare === undefined ? NONE : formatPercent(context.macrocellShare),
    context.cyclesPerMacroblock ?? NONE,
    cyclesOf(context.ours),
  ]);
  const together = report.sideBySide ? ', contexts side by side' : '';
  const paper =
    paperDecoder &&
    `The paper, on ${paperDecoder.stream}: ${paperDecoder.cyclesPerMacroblock ? `${formatInteger(paperDecoder.cyclesPerMacroblock)} cycles a macroblock` : 'no cycles given'}`;
  return [
    `${name} on ${report.arch} (${workload}${together}): ${formatFigure(report.cyclesPerMacroblock)} cycles a macroblock, ${report.fps.toFixed(1)} frames a second`,
    indent(
      formatTable(
        ['context', ...CELL_HEADINGS, 'area', 'utilization', 'wiring only', 'macrocells', 'MHz', 'cycles/MB'],
        ours,
      ),
    ),
    ...(paper ? [indent(paper)] : []),
    ...(theirs.length > 0
      ? [indent(formatTable(['its context', 'area', 'wiring only', 'macrocells', 'cycles/MB', 'ours'], theirs))]
      : []),
  ].join('\n');
}
