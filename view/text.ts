/** Labels and figures, the same in every locale. */
import type { Span } from '../frontend/graph.js';

/** At most `length` characters. The end stays, as it tells the bytes and lanes of one value apart. */
export function shorten(text: string, length: number): string {
  const characters = [...text];
  if (characters.length <= length) return text;
  const tail = Math.floor(length / 3);
  return `${characters.slice(0, length - tail - 1).join('')}…${characters.slice(-tail).join('')}`;
}

export function percent(share: number): string {
  return `${Math.round(100 * share)}%`;
}

/** Also the key by which the page joins drawings to source lines. */
export function sourceLine({ file, line }: Pick<Span, 'file' | 'line'>): string {
  return `${file}:${line}`;
}
