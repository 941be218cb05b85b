/** A sweep's results as JSON, and as a table for the terminal. */
import { bestOf, type Sheet } from '../../explore/index.js';
import { formatTable } from '../table.js';

export function describeRows({ keys, rows }: Sheet): object[] {
  const best = bestOf(rows);
  return rows.map((row) => {
    const { status, arrayArea, usedArea, contexts, fmaxMHz, cycles, microseconds, reason } = row;
    const values = Object.fromEntries(keys.map((key, index) => [key, row.values[index]]));
    const figures = { arrayArea, usedArea, contexts, fmaxMHz, cycles, microseconds };
    return { point: row.number, values, status, ...figures, best: best.has(row), reason };
  });
}

export function summarize({ keys, rows }: Sheet): string {
  const best = bestOf(rows);
  const lines = rows.map((row) => {
    const { status, arrayArea, usedArea, contexts, fmaxMHz, cycles, microseconds } = row;
    const figures = [arrayArea, usedArea, contexts, fmaxMHz?.toFixed(1), cycles, microseconds?.toFixed(4)];
    const failure = status === 'ok' ? '' : status;
    return [...row.values, ...figures.map((figure) => figure ?? '-'), best.has(row) ? 'best' : failure];
  });
  return formatTable([...keys, 'array', 'used', 'contexts', 'MHz', 'cycles', 'µs', ''], lines);
}
