/** A sweep's results as a plot of area against time. */
import { areaKeyOf, bestOf, type Row, type Sheet } from './sheet.js';

function labelOf({ keys }: Sheet, { values }: Row): string {
  return keys.map((key, index) => `${key}=${values[index]}`).join(' ');
}

export async function drawSheet(sheet: Sheet): Promise<string> {
  const { drawTradeOffs } = await import('../view/trade-offs.js');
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
