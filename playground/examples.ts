/** The playground's examples: files of examples/, each with data to run on. */
import { readFileSync } from 'node:fs';
import type { Example } from './messages.js';

const read = (name: string): string => readFileSync(new URL(`../examples/${name}`, import.meta.url), 'utf8');

/** The numbers of a text file, without its comments and the first `skipped` words. */
function numbers(name: string, skipped = 0): string {
  return read(`data/${name}`).replace(/#.*/g, '').trim().split(/\s+/).slice(skipped).join(' ');
}

/** A plain PGM file has four words before its pixels. */
const picture = (port: string, name: string): string => `${port} = ${numbers(name, 4)}\n${port}.width = 16`;

export function listExamples(): Record<string, Example> {
  const data: Record<string, string> = {
    'fir.ara': `x = ${numbers('square-wave.txt')}`,
    'blur.ara': `${picture('pixel', 'current.pgm')}\nblurred.width = 14`,
    'sad.ara': `${picture('cur', 'current.pgm')}\n${picture('ref', 'reference.pgm')}`,
    'suite/insertion_sort.ara': '',
    'c/blur.c': `n = 16\n${picture('image', 'current.pgm')}\nresult.width = 16`,
    'c/fir.c': '',
  };
  const exampleOf = (name: string): Example => ({
    language: name.endsWith('.c') ? 'c' : 'ara',
    source: read(name),
    data: data[name],
  });
  return Object.fromEntries(Object.keys(data).map((name) => [name, exampleOf(name)]));
}
