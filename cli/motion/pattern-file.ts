/** Pattern tables by name, or from text files with the columns row, dx, dy, jump and mask. */
import { existsSync } from 'node:fs';
import { InputError, unknownName } from '../../contexts/errors.js';
import { MEGABYTE, readText } from '../../contexts/node/files.js';
import type { Stream } from '../../frontend/graph.js';
import { PATTERN_FIELDS, PATTERNS, type PatternTable } from '../../media/motion/pattern-table.js';
import { parseTextValues } from '../../data/text-table.js';

const WORD = { bits: 16, signed: true, range: { lo: -0x8000n, hi: 0x7fffn } };

/** Only its names matter: they choose the columns of a file that has a header. */
const COLUMNS: Stream = {
  name: '--pattern',
  bytes: 2 * PATTERN_FIELDS.length,
  fields: PATTERN_FIELDS.map((name, index) => ({ name, type: WORD, offset: 16 * index })),
};

export function readPattern(nameOrPath: string): PatternTable {
  if (Object.hasOwn(PATTERNS, nameOrPath)) return PATTERNS[nameOrPath as keyof typeof PATTERNS];
  if (/^[\w-]{2,}$/.test(nameOrPath) && !existsSync(nameOrPath)) {
    throw unknownName('there is no file or pattern', nameOrPath, Object.keys(PATTERNS));
  }
  return parsePattern(readText(nameOrPath, MEGABYTE), nameOrPath);
}

export function parsePattern(text: string, file: string): PatternTable {
  const { values, lines } = parseTextValues(text, file, COLUMNS);
  const byLine = new Map<number, number[]>();
  for (const [index, line] of lines.entries()) {
    if (!byLine.has(line)) byLine.set(line, []);
    byLine.get(line)!.push(Number(values[index]));
  }
  if (byLine.size === 0) throw new InputError(`${file} holds no rows`);
  return [...byLine].map(([line, numbers]) => {
    const place = `${file}:${line}`;
    if (numbers.length !== PATTERN_FIELDS.length) {
      throw new InputError(`${place}: a row needs ${PATTERN_FIELDS.join(', ')}, and this has ${numbers.length} values`);
    }
    const [row, dx, dy, jump, mask] = numbers;
    return { row, dx, dy, jump, mask, place };
  });
}
