/** A sweep's results as JSON, and as a table for the terminal. */
import { COSTS } from '../../explore/costs.js';
import { bestOf, type Row, type Sheet } from '../../explore/index.js';
import { figureTexts } from '../../view/plot/scale.js';
import { formatPercent, formatTable, type TableCell } from '../table.js';

const MOST_REASONS = 5;
const DIGITS = 5;

type Column = (rows: readonly Row[]) => (TableCell | undefined)[];

function each(cellOf: (row: Row) => TableCell | undefined): Column {
  return (rows) => rows.map(cellOf);
}

function aligned(field: 'microseconds' | 'energyNJ'): Column {
  return (rows) => {
    const texts = figureTexts(
      rows.map((row) => row[field] ?? 0),
      DIGITS,
    );
    return rows.map((row, at) => (row[field] === undefined ? undefined : texts[at]));
  };
}

/** A column that no point fills is left out. */
const COLUMNS: Readonly<Record<string, Column>> = {
  array: each(({ arrayArea }) => arrayArea),
  'mm²': each((row) => COSTS.silicon.of(row)?.toFixed(2)),
  used: each(({ usedArea }) => usedArea),
  contexts: each(({ contexts }) => contexts),
  MHz: each(({ fmaxMHz }) => fmaxMHz?.toFixed(1)),
  cycles: each(({ cycles }) => cycles),
  µs: aligned('microseconds'),
  nJ: aligned('energyNJ'),
  words: each(({ memoryWords }) => memoryWords || undefined),
  hits: each(({ hits = 0, misses = 0 }) => (hits + misses > 0 ? formatPercent(hits / (hits + misses)) : undefined)),
  dB: each(({ psnr }) => psnr?.toFixed(2)),
};

export function describeRows({ keys, rows, axes }: Sheet): object[] {
  const best = bestOf(rows, axes);
  return rows.map((row) => {
    const { status, arrayArea, usedArea, contexts, fmaxMHz, cycles, microseconds, reason } = row;
    const { siliconMm2, cacheMm2, energyNJ, stallCycles, memoryWords, hits, misses, psnr } = row;
    const values = Object.fromEntries(keys.map((key, index) => [key, row.values[index]]));
    const figures = { arrayArea, usedArea, contexts, fmaxMHz, cycles, microseconds };
    const further = { siliconMm2, cacheMm2, energyNJ, stallCycles, memoryWords, hits, misses, psnr };
    return { point: row.number, values, status, ...figures, ...further, best: best.has(row), reason };
  });
}

export function summarize({ keys, rows, axes }: Sheet): string {
  const best = bestOf(rows, axes);
  const columns = Object.entries(COLUMNS)
    .map(([heading, column]) => ({ heading, cells: column(rows) }))
    .filter(({ cells }) => cells.some((cell) => cell !== undefined));
  const lines = rows.map((row, at) => {
    const verdict = best.has(row) ? 'best' : row.status === 'ok' ? '' : row.status;
    return [row.number, ...row.values, ...columns.map(({ cells }) => cells[at] ?? '-'), verdict];
  });
  const table = formatTable(['point', ...keys, ...columns.map(({ heading }) => heading), ''], lines);
  return [table, ...reasonsOf(rows)].join('\n');
}

/** Each once, with the first point that it is for. */
function reasonsOf(rows: readonly Row[]): string[] {
  const firsts = new Map(
    rows.toReversed().flatMap(({ number, reason }) => (reason ? [[reason, number] as const] : [])),
  );
  const lines = [...firsts].sort((a, b) => a[1] - b[1]).map(([reason, number]) => `point ${number}: ${reason}`);
  return lines.length === 0 ? [] : ['', ...lines.slice(0, MOST_REASONS)];
}
