/** The reports of compiling and running, for people. */
import type { CellCounts, CompileReport, ContextReport, RunReport, SplitReport } from '../contexts/index.js';
import { formatInteger } from '../frontend/diagnostics.js';
import { formatEnergy } from './energy-text.js';
import { formatSystem } from './system-text.js';
import { formatCount, formatPercent, formatTable, indent, type TableCell } from './table.js';

export const CELL_HEADINGS = ['B', 'X', 'R', 'M'];

export function cellColumns({ basic, multiplier, register, memory }: CellCounts): number[] {
  return [basic, multiplier, register, memory];
}

const SIZE_HEADINGS = ['context', ...CELL_HEADINGS, 'area', 'utilization'];

function sizeColumns({ name, cells, area, utilization }: ContextReport): TableCell[] {
  return [name, ...cellColumns(cells), area, formatPercent(utilization)];
}

export function formatCompileReport(report: CompileReport): string {
  const rows = report.contexts.map((context) => [
    ...sizeColumns(context),
    context.wiringOnly,
    formatPercent(context.macrocellShare),
    context.fmaxMHz.toFixed(1),
  ]);
  return [
    formatAssumptions(report) + formatTable([...SIZE_HEADINGS, 'wiring only', 'macrocells', 'MHz'], rows),
    '',
    ...report.splits.map(formatSplit),
    ...formatOperations(report),
    ...report.procedures.map(formatProcedure),
    `${report.program} runs at up to ${report.fmaxMHz.toFixed(1)} MHz on ${report.arch}.`,
    formatSilicon(report),
  ].join('\n');
}

/** Lines to append to a context's explanation, with the most used macrocell first. */
export function formatMacrocells({ macrocells }: ContextReport): string {
  const uses = Object.entries(macrocells).sort(([, a], [, b]) => b - a);
  const names = uses.map(([name, count]) => (count === 1 ? name : `${name} × ${count}`));
  const list = names.join(', ').replace(/(.{80,}?,) /g, '$1\n    ');
  return uses.length === 0 ? '' : `\n  macrocells: ${list}`;
}

export function formatRunReport(report: RunReport): string {
  const format = report.emulator.engine === 'dataflow' ? formatUntimedRun : formatTimedRun;
  const procedures = report.procedures.filter(({ contexts }) => contexts.length > 0).map(formatProcedure);
  return formatAssumptions(report) + [...procedures, format(report)].join('\n') + formatEnergy(report);
}

function formatSilicon({
  siliconMm2,
  siliconProcess,
  cacheMm2,
}: CompileReport & { readonly cacheMm2?: number }): string {
  const cache = cacheMm2 ? `, and the cache ${cacheMm2.toFixed(1)} more` : '';
  return `The array takes about ${siliconMm2.toFixed(1)} mm²${cache}: an estimate for ${siliconProcess}.`;
}

/** One line, if the architecture adds any to the basic cell. */
function formatOperations({ contexts }: CompileReport): string[] {
  const uses = Object.keys(contexts[0]?.operations ?? {}).map((name) => {
    const cells = contexts.reduce((sum, { operations }) => sum + (operations?.[name] ?? 0), 0);
    return cells > 0 ? `${name} in ${formatCount(cells, 'cell')}` : `${name} unused`;
  });
  return uses.length > 0 ? [`Added operations: ${uses.join('; ')}.`] : [];
}

function formatSplit({ name, reason, contexts, cuts, stepCycles, overheadCycles }: SplitReport): string {
  const rows = cuts.map((cut) => [cut.after, cut.name, `${cut.file}:${cut.line}`, cut.bytes, cut.through]);
  const table = formatTable(['cut after', 'value', 'line', 'bytes a step', 'through'], rows);
  return [
    `${reason}, so it runs as ${contexts.length} contexts in turn.`,
    ...(stepCycles === undefined
      ? []
      : [`A step takes ${formatCount(stepCycles, 'cycle')} through them all, waits for the buses included.`]),
    `Each makes every step of \`${name}\`, and the switches add ${formatCount(overheadCycles, 'cycle')} to a launch.`,
    `${cuts.length > 0 ? indent(table) : 'No value crosses a cut.'}\n`,
  ].join('\n');
}

function formatProcedure({ name, contexts, arrays }: CompileReport['procedures'][number]): string {
  const rows = arrays.map(({ name, place }) => [name, place]);
  const places = rows.length > 0 ? `\n${indent(formatTable(['array', 'lies in'], rows))}` : '';
  return `\`${name}\` runs as ${formatCount(contexts.length, 'context')}.${places}\n`;
}

function formatAssumptions({ assumptions }: CompileReport): string {
  return assumptions.length === 0 ? '' : `Assumed:\n${indent(assumptions.join('\n'))}\n\n`;
}

function formatTimedRun(report: RunReport): string {
  const { contexts, cycles, hostTransferCycles, hostWorkCycles, clockMHz, arch, emulator, sideBySide } = report;
  const rows = contexts.map((context) => [
    ...sizeColumns(context),
    context.fmaxMHz.toFixed(1),
    context.launches,
    context.activeCycles,
    context.stallCycles,
    context.overheadCycles,
  ]);
  const hostShares = [
    ...(hostTransferCycles > 0 ? [`${formatInteger(hostTransferCycles)} for the host's buffers`] : []),
    ...(hostWorkCycles > 0 ? [`${formatInteger(hostWorkCycles)} for the host's work on samples`] : []),
  ];
  const transfers = hostShares.length > 0 ? ` (${hostShares.join(', ')})` : '';
  return [
    formatTable([...SIZE_HEADINGS, 'MHz', 'launches', 'active', 'stalled', 'overhead'], rows),
    '',
    `${formatCount(cycles, 'cycle')}${transfers}: ${formatDuration(cycles / clockMHz)} at ${clockMHz.toFixed(1)} MHz ` +
      `on ${arch}${sideBySide ? ', with the contexts side by side' : ''}. ${formatSystem(report)}`,
    formatSilicon(report),
    `The ${emulator.engine} engine took ${emulator.seconds.toFixed(2)} s.`,
  ].join('\n');
}

function formatUntimedRun({ contexts, cycles, emulator }: RunReport): string {
  const rows = contexts.map(({ name, launches, activeCycles }) => [name, launches, activeCycles]);
  return [
    formatTable(['kernel', 'launches', 'steps'], rows),
    '',
    `${formatCount(cycles, 'step')} in ${emulator.seconds.toFixed(2)} s. The dataflow engine has no cells or timing.`,
  ].join('\n');
}

function formatDuration(microseconds: number): string {
  if (microseconds < 1e3) return `${microseconds.toFixed(2)} µs`;
  return microseconds < 1e6 ? `${(microseconds / 1e3).toFixed(2)} ms` : `${(microseconds / 1e6).toFixed(2)} s`;
}
