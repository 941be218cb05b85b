import { formatInteger } from '../frontend/diagnostics.js';

export { formatCount } from '../frontend/diagnostics.js';

export type TableCell = string | number;

/** Aligns columns under their headings: to the left if they hold words, and to the right if they hold figures. */
export function formatTable(headings: readonly string[], rows: readonly (readonly TableCell[])[]): string {
  const body = rows.map((row) => row.map((cell) => (typeof cell === 'number' ? formatInteger(cell) : cell)));
  const lines = [headings, ...body];
  const padders = headings.map((_, column) => {
    const width = lines.reduce((widest, line) => Math.max(widest, line[column].length), 0);
    const isFigure = body.every((line) => /^[-\d,.]*%?$/.test(line[column]));
    return (text: string): string => (isFigure ? text.padStart(width) : text.padEnd(width));
  });
  const formatLine = (line: readonly string[]): string => line.map((text, column) => padders[column](text)).join('  ');
  return lines.map((line) => formatLine(line).trimEnd()).join('\n');
}

export function formatPercent(fraction: number): string {
  return `${(100 * fraction).toFixed(1)}%`;
}

export function indent(text: string): string {
  return text.replace(/^(?=.)/gm, '  ');
}
