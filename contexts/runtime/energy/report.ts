/** The energy of a run, as `--energy` reports it. */
import { sumOf } from '../../../mapper/collections.js';

export const ENERGY_KINDS = ['cells', 'wires', 'clock', 'buses', 'configuration', 'memory', 'leakage'] as const;
export type EnergyKind = (typeof ENERGY_KINDS)[number];
/** In nanojoules. */
export type EnergyByKind = Readonly<Record<EnergyKind, number>>;

export interface ContextEnergy {
  readonly name: string;
  readonly energyNJ: number;
  readonly kinds: EnergyByKind;
  /** Bits that changed on routed nets, each net counted once, and enabled accesses of register and memory cells. */
  readonly toggles: number;
  readonly reads: number;
  readonly writes: number;
}

export interface LineEnergy {
  readonly file: string;
  readonly line: number;
  readonly text: string;
  readonly energyNJ: number;
}

/** Three ways to divide the total: `kinds`; `contexts` and `sharedNJ`; `lines` and `unattributedNJ`. */
export interface EnergyReport {
  /** The process that it is an estimate for. */
  readonly process: string;
  readonly kinds: EnergyByKind;
  readonly contexts: readonly ContextEnergy[];
  /** What belongs to no one context: leakage, and the memory system. */
  readonly sharedNJ: number;
  /** The costliest first. An image without debugging information has none. */
  readonly lines: readonly LineEnergy[];
  readonly unattributedNJ: number;
  /** What took energy that is not in the total. */
  readonly unpriced: readonly string[];
}

export interface EnergyFigures {
  readonly energyNJ: number;
  readonly energy: EnergyReport;
}

export function byKind(of: (kind: EnergyKind) => number): Record<EnergyKind, number> {
  return Object.fromEntries(ENERGY_KINDS.map((kind) => [kind, of(kind)])) as Record<EnergyKind, number>;
}

export function addKinds(parts: readonly EnergyByKind[]): EnergyByKind {
  return byKind((kind) => sumOf(parts, (part) => part[kind]));
}

export function addContexts(parts: readonly ContextEnergy[]): ContextEnergy {
  const sum = (field: 'energyNJ' | 'toggles' | 'reads' | 'writes'): number => sumOf(parts, (part) => part[field]);
  const kinds = addKinds(parts.map((part) => part.kinds));
  const counts = { toggles: sum('toggles'), reads: sum('reads'), writes: sum('writes') };
  return { name: parts[0].name, energyNJ: sum('energyNJ'), kinds, ...counts };
}

/** One entry for each line that took any energy, the costliest first. */
export function addLines(parts: readonly LineEnergy[]): LineEnergy[] {
  const lines = new Map<string, LineEnergy>();
  for (const part of parts) {
    const key = `${part.line} ${part.file}`;
    lines.set(key, { ...part, energyNJ: part.energyNJ + (lines.get(key)?.energyNJ ?? 0) });
  }
  return [...lines.values()].filter(({ energyNJ }) => energyNJ > 0).sort((a, b) => b.energyNJ - a.energyNJ);
}

/** The energy of several runs of one program. There is none unless all of them have theirs. */
export function mergeEnergy(runs: readonly Partial<EnergyFigures>[]): Partial<EnergyFigures> {
  const reports = runs.flatMap(({ energy }) => energy ?? []);
  if (reports.length === 0) return {};
  if (reports.length < runs.length) return { energyNJ: undefined, energy: undefined };
  const energy = {
    ...reports[0],
    kinds: addKinds(reports.map(({ kinds }) => kinds)),
    contexts: reports[0].contexts.map((_, index) => addContexts(reports.map(({ contexts }) => contexts[index]))),
    sharedNJ: sumOf(reports, ({ sharedNJ }) => sharedNJ),
    lines: addLines(reports.flatMap(({ lines }) => lines)),
    unattributedNJ: sumOf(reports, ({ unattributedNJ }) => unattributedNJ),
    unpriced: [...new Set(reports.flatMap(({ unpriced }) => unpriced))],
  };
  return { energyNJ: sumOf(runs, ({ energyNJ = 0 }) => energyNJ), energy };
}
