import { expect, test } from 'vitest';
import { checkPatternTable, PATTERNS } from '../../../media/motion/pattern-table.js';
import { romRows } from './reference.js';

test('the diamonds, worked out from their geometry, are the printed tables', () => {
  expect(PATTERNS.diamond).toEqual(romRows(0xc1));
  expect(PATTERNS['diamond-printed']).toEqual(romRows(0x3e));
});

test('a move on a circle reuses three of its twelve points', () => {
  const points = PATTERNS.circle.filter(({ dx, dy }) => dx !== 0 || dy !== 0);
  expect(points.map(({ mask }) => mask.toString(2).replaceAll('0', '').length)).toEqual(Array(24).fill(9));
  expect(points.map(({ dx, dy }) => Math.round(Math.hypot(dx, dy)))).toEqual([
    ...Array(12).fill(8),
    ...Array(12).fill(4),
  ]);
});

// prettier-ignore
test.each([
  [[], 'the pattern table has no rows'],
  [[[64, 0, 0, 0, 0]], 'pattern row 64: row is 64, but must be a whole number from 0 to 63'],
  [[[0, 256, 0, 0, 0]], 'pattern row 0: dx is 256, but must be a whole number from -256 to 255'],
  [[[0, 0, 0, 0, 0], [0, 1, 0, 0, 0]], 'pattern row 0: row 0 is given twice'],
  [[[0, 0, 0, 59, 3], [1, 1, 0, 0, 0]], 'pattern row 0: bit 1 of its mask enables row 2, which the table lacks'],
  [[[0, 0, 0, 59, 1], [1, 1, 0, 9, 1]], 'pattern row 1: it jumps to row 9, which the table lacks'],
  [[[0, 0, 0, 59, 1], [1, 1, 0, 63, 1]], 'pattern row 1: bit 0 of its mask enables row 64, which the table lacks'],
  [[[0, 0, 0, 0, 1], [1, 1, 0, 0, 1]], 'pattern row 0: its jumps lead back to it, so the search would never end'],
])('%j is refused', (rows, message) => {
  const table = rows.map(([row, dx, dy, jump, mask]) => ({ row, dx, dy, jump, mask }));
  expect(() => checkPatternTable(table)).toThrow(message);
});
