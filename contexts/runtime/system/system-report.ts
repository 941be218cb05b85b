/** What a run's report says of the system around the array. */
import {
  MEMORY_COUNTS,
  type MemoryCounts,
  type MemoryTotals,
  periodOf,
  STALL_CAUSES,
  type StallCause,
  type System,
} from '../../../fabric/system/index.js';
import type { SystemAccounts } from './host-clock.js';

export interface BusReport {
  readonly periods: Readonly<Record<'address' | 'turnaround' | 'data' | 'release', number>>;
  /** The share of its periods that moved data, from 0 to 1. */
  readonly efficiency: number;
  /** Those periods, and the memory's latency. */
  readonly busyCycles: number;
}

export interface MemoryReport {
  /** The 32-bit words that crossed the bus, to or from external memory. */
  readonly words: number;
  /** The aligned words that the array's ports read or wrote. They are the same in every system. */
  readonly accesses: number;
  /** Of those, the ones that went to a cache. */
  readonly hits: number;
  readonly misses: number;
  /** The dirty blocks that went back to memory. */
  readonly writeBacks: number;
  /** What ports waited beyond the stalls of the `ideal` system, in all and by cause. */
  readonly stallCycles: number;
  readonly stalls: Readonly<Record<StallCause, number>>;
  readonly bus: BusReport;
}

export interface SystemReport {
  readonly system: string;
  /** The part of `cycles` in which the array waited for the host's launches, header fields and jobs. */
  readonly hostCycles: number;
  /** What the host produced, and its cycles for those and for launches, whether or not the array waited. */
  readonly host: { readonly fields: number; readonly jobs: number; readonly busyCycles: number };
  readonly memory: MemoryReport;
}

const ACCOUNT_FIELDS = ['hostWaits', 'hostBusy', 'fields', 'jobs', 'accesses'] as const;
export const SYSTEM_TALLY_LENGTH = ACCOUNT_FIELDS.length + MEMORY_COUNTS.length;

/** Without a model, each word crosses the bus as it is asked for. */
export function systemTally(accounts: SystemAccounts, counts?: MemoryCounts): number[] {
  const memory: Partial<MemoryTotals> = counts?.totals() ?? { readPeriods: accounts.accesses };
  return [...ACCOUNT_FIELDS.map((field) => accounts[field]), ...MEMORY_COUNTS.map((field) => memory[field] ?? 0)];
}

export function systemReport({ name, bus }: System, tally: readonly number[]): SystemReport {
  const [hostCycles, hostBusy, fields, jobs, accesses, ...rest] = tally;
  const counts = fieldsOf(MEMORY_COUNTS, (_, at) => rest[at]);
  const { hits, misses, writeBacks, readBursts, writeBursts } = counts;
  const data = counts.readPeriods + counts.writePeriods;
  const [reads, bursts] = bus.kind === 'ideal' ? [0, 0] : [readBursts, readBursts + writeBursts];
  const periods = { address: bursts, turnaround: reads, data, release: bursts };
  const stalls = fieldsOf(STALL_CAUSES, (cause) => counts[cause]);
  const busyCycles = sumOf(periods) * periodOf(bus) + readBursts * bus.latency;
  return {
    system: name,
    hostCycles,
    host: { fields, jobs, busyCycles: hostBusy },
    memory: {
      ...{ words: data * bus.words, accesses, hits, misses, writeBacks, stallCycles: sumOf(stalls), stalls },
      bus: { periods, efficiency: efficiencyOf(periods), busyCycles },
    },
  };
}

export function mergeSystemReports(reports: readonly SystemReport[]): SystemReport {
  const memory = added(reports.map((report) => report.memory));
  return {
    system: reports[0].system,
    hostCycles: reports.reduce((sum, { hostCycles }) => sum + hostCycles, 0),
    host: added(reports.map((report) => report.host)),
    memory: { ...memory, bus: { ...memory.bus, efficiency: efficiencyOf(memory.bus.periods) } },
  };
}

/** Adds numbers, or records of them field by field. */
function added<T>(parts: readonly T[]): T {
  if (typeof parts[0] === 'number') return (parts as readonly number[]).reduce((sum, part) => sum + part, 0) as T;
  const fields = Object.keys(parts[0] as object) as (keyof T & string)[];
  return fieldsOf(fields, (field) => added(parts.map((part) => part[field]))) as T;
}

function fieldsOf<Key extends string, T>(keys: readonly Key[], valueOf: (key: Key, at: number) => T): Record<Key, T> {
  return Object.fromEntries(keys.map((key, at) => [key, valueOf(key, at)])) as Record<Key, T>;
}

function sumOf(counts: Readonly<Record<string, number>>): number {
  return Object.values(counts).reduce((sum, count) => sum + count, 0);
}

function efficiencyOf(periods: BusReport['periods']): number {
  return periods.data === 0 ? 1 : periods.data / sumOf(periods);
}
