/** A sweep's results as a plot of one cost against another. */
import { bestOf, costsOf } from './costs.js';
import type { Sheet } from './sheet.js';

export async function drawSheet({ keys, rows, axes }: Sheet): Promise<string> {
  const { drawTradeOffs } = await import('../view/trade-offs.js');
  const [[across, up], best] = [costsOf(rows, axes), bestOf(rows, axes)];
  const working = rows.filter(({ status }) => status === 'ok');
  return drawTradeOffs({
    title: `${across.title.replace(/^./, (letter) => letter.toUpperCase())} against ${up.title}`,
    axes: [across.axis, up.axis],
    keys,
    points: working.map((row) => ({
      number: row.number,
      costs: [across.of(row)!, up.of(row)!],
      values: row.values,
      isBest: best.has(row),
    })),
    failed: rows.length - working.length,
  });
}
