/** What a run's report says of the memory and the host around the array, for people. */
import type { MemoryReport, RunReport } from '../contexts/index.js';
import type { StallCause } from '../fabric/system/index.js';
import { formatInteger } from '../frontend/diagnostics.js';
import { formatCount, formatPercent, formatTable, indent, type TableCell } from './table.js';

const CAUSES: Readonly<Record<StallCause, string>> = {
  lookup: 'looking blocks up',
  busBusy: 'a busy bus',
  latency: 'the first word',
  wordNotReady: 'later words',
  arrayConflict: "the cache's one port",
  writeBack: 'writing back',
};

/** The sentence that follows a run's cycles. Under a system other than `ideal`, lines follow it. */
export function formatSystem(report: RunReport): string {
  if (report.system === 'ideal') return 'Host software is not timed.';
  const { host, memory } = report;
  const launches = report.contexts.reduce((sum, context) => sum + context.launches, 0);
  const products = [
    formatCount(launches, 'launch', 'launches'),
    formatCount(host.fields, 'header field'),
    formatCount(host.jobs, 'job'),
  ];
  const lines = [`Host: ${formatCount(host.busyCycles, 'cycle')} for ${products.join(', ')}.`];
  if (memory.accesses > 0) lines.push(...formatMemory(memory));
  return `The system is ${report.system}.\n${indent([...lines, ...formatWaits(report)].join('\n'))}`;
}

function formatMemory({ accesses, hits, misses, writeBacks, words, bus }: MemoryReport): string[] {
  const cache = [
    `${formatCount(hits, 'hit')} (${formatPercent(hits / (hits + misses))})`,
    formatCount(misses, 'miss', 'misses'),
    `${formatCount(writeBacks, 'block')} written back`,
  ];
  return [
    ...(hits + misses > 0 ? [`Cache: ${cache.join(', ')}.`] : []),
    `Bus: ${formatCount(words, 'word')} for the ${formatInteger(accesses)} that the array asked for, ` +
      `with data in ${formatPercent(bus.efficiency)} of its periods.`,
  ];
}

function formatWaits({ cycles, hostCycles, memory }: RunReport): string[] {
  const causes = Object.entries(CAUSES).map(([cause, text]) => [text, memory.stalls[cause as StallCause]] as const);
  const waits = [['the host', hostCycles] as const, ...causes].filter(([, count]) => count > 0);
  const rows = waits.map(([text, count]): TableCell[] => [text, count, formatPercent(count / cycles)]);
  return rows.length > 0 ? [formatTable(['waiting for', 'cycles', 'of the run'], rows)] : [];
}
