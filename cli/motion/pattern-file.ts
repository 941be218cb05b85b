/** Pattern tables by name, or from text files with the columns row, dx, dy, jump and mask. */
import { existsSync } from 'node:fs';
import { InputError, unknownName } from '../../contexts/errors.js';
import { MEGABYTE, readText } from '../../contexts/node/files.js';
import type { Stream } from '../../frontend/graph.js';
import { PATTERN_FIELDS, PATTERNS, type PatternTable } from '../../media/motion/pattern-table.js';
import { underlyingOf } from '../../data/fixed-point.js';
import { parseTextCells } from '../../data/text/table.js';
import { warn } from '../terminal.js';

const WORD = { bits: 32, signed: true, range: { lo: -(2n ** 31n), hi: 2n ** 31n - 1n } };

/** Only its names matter: they choose the columns of a file that has a header. */
const COLUMNS: Stream = {
  name: '--pattern',
  bytes: 4 * PATTERN_FIELDS.length,
  fields: PATTERN_FIELDS.map((name, index) => ({ name, type: WORD, offset: 32 * index })),
};

export function readPattern(nameOrPath: string): PatternTable {
  if (Object.hasOwn(PATTERNS, nameOrPath)) return PATTERNS[nameOrPath as keyof typeof PATTERNS];
  if (/^[\w-]{2,}$/.test(nameOrPath) && !existsSync(nameOrPath)) {
    throw unknownName('there is no file or pattern', nameOrPath, Object.keys(PATTERNS));
  }
  return parsePattern(readText(nameOrPath, MEGABYTE), nameOrPath);
}

export function parsePattern(text: string, file: string): PatternTable {
  const { cells, lines } = parseTextCells(text, file, COLUMNS, { onWarning: warn });
  const byLine = new Map<number, number[]>();
  for (const [index, line] of lines.entries()) {
    if (!byLine.has(line)) byLine.set(line, []);
    byLine.get(line)!.push(Number(underlyingOf(cells[index], WORD, false, () => `${file}:${line}`)));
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
