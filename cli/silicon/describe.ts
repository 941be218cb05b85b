/** What `arac silicon` reports, as JSON and for people. */
import type { Architecture, System } from '../../contexts/index.js';
import { addedOperations } from '../../fabric/operations/added.js';
import {
  cacheMm2,
  siliconOf,
  type Silicon,
  type SiliconReport,
  type SiliconTable,
} from '../../fabric/silicon/index.js';
import { formatPercent, formatTable } from '../table.js';
import type { Comparison, MeasuredArchitecture } from './measure.js';
import type { Retimed } from './retime.js';

export interface Estimate extends SiliconReport, Pick<Silicon, 'breakdown' | 'leakageMW' | 'flipFlops'> {
  readonly arch: string;
  readonly system?: string;
  readonly cacheMm2?: number;
}

export interface Synthesis {
  readonly files: readonly string[];
  readonly loadFF: number;
  readonly delays: readonly { readonly name: string; readonly givenNs: number; readonly measuredNs: number }[];
  readonly comparisons: readonly Comparison[];
}

export interface Clocks extends Omit<Retimed, 'name'> {
  /** The architecture on whose tiles the delays were measured. */
  readonly timedArch: string;
  readonly contexts: readonly Retimed[];
}

const LABELS: Readonly<Record<keyof Silicon['breakdown'], string>> = {
  basic: 'basic cells',
  multiplier: 'multipliers',
  register: 'register cells',
  memory: 'memory cells',
  operations: 'added operations',
  pins: "pins' multiplexers",
  switches: 'switch boxes',
  ports: 'ports and buses',
  configuration: 'configuration',
  metal: 'further room for metal',
};

export function estimateOf(architecture: Architecture, table: SiliconTable, system?: System): Estimate {
  const { mm2, process, breakdown, leakageMW, flipFlops } = siliconOf(architecture, table);
  const cache = system && { system: system.name, cacheMm2: cacheMm2(system, table) };
  return {
    arch: architecture.name,
    siliconMm2: mm2,
    siliconProcess: process,
    ...cache,
    breakdown,
    leakageMW,
    flipFlops,
  };
}

export function synthesisOf(
  given: Architecture,
  { loadFF }: SiliconTable,
  { architecture, comparisons }: MeasuredArchitecture,
  files: readonly string[],
): Synthesis {
  const delaysOf = (of: Architecture): [string, number][] => [
    ...Object.entries(of.delays),
    ...addedOperations(of).map(({ name, delay }): [string, number] => [`operations.${name}`, delay]),
  ];
  const measured = new Map(delaysOf(architecture));
  const delays = delaysOf(given).map(([name, givenNs]) => ({ name, givenNs, measuredNs: measured.get(name)! }));
  return { files, loadFF, delays, comparisons };
}

export function clocksOf(contexts: readonly Retimed[], timedArch: string): Clocks {
  const slowest = (field: 'fmaxMHz' | 'retimedMHz'): number => Math.min(...contexts.map((context) => context[field]));
  return { fmaxMHz: slowest('fmaxMHz'), retimedMHz: slowest('retimedMHz'), timedArch, contexts };
}

export function formatEstimate({ arch, siliconMm2, siliconProcess, breakdown, system, cacheMm2 }: Estimate): string {
  const rows = Object.entries(LABELS).flatMap(([group, label]) => {
    const mm2 = breakdown[group as keyof typeof LABELS];
    return mm2 > 0 ? [[label, formatMm2(mm2), formatPercent(mm2 / siliconMm2)]] : [];
  });
  const cache = cacheMm2 ? `, and the cache of ${system} ${formatMm2(cacheMm2)} more` : '';
  return [
    formatTable(['part', 'mm²', 'share'], rows),
    '',
    `${arch} takes about ${formatMm2(siliconMm2)} mm²${cache}: an estimate for ${siliconProcess}, with memories of flip-flops.`,
  ].join('\n');
}

export function formatSynthesis({ files, loadFF, delays, comparisons }: Synthesis): string {
  const areas = comparisons.map(({ part, synthesisedUm2, estimatedUm2 }) => {
    return [
      part,
      Math.round(synthesisedUm2),
      Math.round(estimatedUm2),
      formatPercent(estimatedUm2 / synthesisedUm2 - 1),
    ];
  });
  const times = delays.map(({ name, givenNs, measuredNs }) => [name, givenNs.toFixed(3), measuredNs.toFixed(3)]);
  return [
    formatTable(['µm²', 'synthesised', 'estimated', 'error'], areas),
    '',
    formatTable(['ns', 'given', 'measured'], times),
    '',
    `Each output drove ${loadFF} fF, and its wire if it leaves the site. Wrote ${files.join(' and ')}`,
  ].join('\n');
}

export function formatClocks({ contexts, retimedMHz, timedArch }: Clocks): string {
  const rows = contexts.map(({ name, fmaxMHz, retimedMHz }) => [name, fmaxMHz.toFixed(1), retimedMHz.toFixed(1)]);
  return [
    formatTable(['context', 'MHz', 'timed again'], rows),
    '',
    `With the delays measured for the tiles of ${timedArch}, the same routes run at up to ${retimedMHz.toFixed(1)} MHz.`,
  ].join('\n');
}

function formatMm2(mm2: number): string {
  return mm2.toFixed(mm2 < 0.1 ? 4 : 2);
}
