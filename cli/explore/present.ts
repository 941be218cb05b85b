/** A sweep's results as a plot, as JSON, and as a table for the terminal. */
import { formatTable } from '../table.js';
import { areaKeyOf, bestOf, type Row, type Sheet } from './sheet.js';

function labelOf({ keys }: Sheet, { values }: Row): string {
  return keys.map((key, index) => `${key}=${values[index]}`).join(' ');
}

export async function drawSheet(sheet: Sheet): Promise<string> {
  const { drawTradeOffs } = await import('../../view/trade-offs.js');
  const [area, best] = [areaKeyOf(sheet.rows), bestOf(sheet.rows)];
  const working = sheet.rows.filter(({ status }) => status === 'ok');
  const points = working.map((row) => ({
    area: row[area]!,
    microseconds: row.microseconds!,
    label: labelOf(sheet, row),
    isBest: best.has(row),
  }));
  const areaName = area === 'arrayArea' ? 'area of the array' : 'area used';
  return drawTradeOffs(points, areaName, sheet.rows.length - working.length);
}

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
