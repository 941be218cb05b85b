/** The energy of a run, for people. */
import { ENERGY_KINDS, type EnergyByKind, type EnergyReport } from '../contexts/runtime/energy/report.js';
import type { RunReport } from '../contexts/index.js';
import { formatPercent, formatTable, indent } from './table.js';

const MAX_LINES = 8;
const MAX_TEXT = 60;
const UNITS = [
  { name: 'J', nanojoules: 1e9 },
  { name: 'mJ', nanojoules: 1e6 },
  { name: 'µJ', nanojoules: 1e3 },
  { name: 'nJ', nanojoules: 1 },
];

type Unit = (typeof UNITS)[number];

/** Paragraphs to append to a run's report, or nothing if its energy was not counted. */
export function formatEnergy({ energyNJ: total, energy, cycles, clockMHz, system }: RunReport): string {
  if (total === undefined || !energy) return '';
  const unit = UNITS.find(({ nanojoules }) => total >= 10 * nanojoules) ?? UNITS.at(-1)!;
  const power = cycles > 0 ? `, or ${((total * clockMHz) / cycles).toFixed(1)} mW` : '';
  const memory = energy.kinds.memory > 0 ? `, with memory at the prices of ${system} and` : ',';
  return [
    '',
    `Energy: ${amount(total, unit)} ${unit.name}${power}: an estimate for ${energy.process}${memory} ` +
      `without ${energy.unpriced.join(' or ')}.`,
    indent(formatContexts(energy, unit)),
    ...(energy.lines.length > 0 ? [indent(formatLines(energy, total, unit))] : []),
  ].join('\n\n');
}

function amount(nanojoules: number, unit: Unit): string {
  return (nanojoules / unit.nanojoules).toFixed(2);
}

function formatContexts({ contexts, kinds }: EnergyReport, unit: Unit): string {
  const shown = ENERGY_KINDS.filter((kind) => kinds[kind] > 0);
  const row = (name: string, parts: EnergyByKind): string[] => [
    name,
    ...shown.map((kind) => (parts[kind] > 0 ? amount(parts[kind], unit) : '')),
    amount(
      shown.reduce((sum, kind) => sum + parts[kind], 0),
      unit,
    ),
  ];
  const own = contexts.length > 1 ? contexts.map((context) => row(context.name, context.kinds)) : [];
  return formatTable([unit.name, ...shown, 'total'], [...own, row('all', kinds)]);
}

function formatLines({ lines }: EnergyReport, total: number, unit: Unit): string {
  const rows = lines.slice(0, MAX_LINES).map(({ file, line, text, energyNJ }) => {
    const plain = [...text.replace(/[\s\p{Cc}]+/gu, ' ')];
    const excerpt = plain.length > MAX_TEXT ? `${plain.slice(0, MAX_TEXT - 1).join('')}…` : plain.join('');
    return [`${file}:${line}`, amount(energyNJ, unit), formatPercent(energyNJ / total), excerpt];
  });
  return formatTable(['costliest lines', unit.name, 'share', 'source'], rows);
}
