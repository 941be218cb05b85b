import { expect, test } from 'vitest';
import { runTextbook, TEXTBOOK } from './textbook.js';

test.each(TEXTBOOK)('$name means what its model does', async (each) => {
  const { found, report } = await runTextbook(each, 'dataflow');
  expect(found).toEqual(each.expected);
  expect(report.warnings ?? []).toEqual([]);
});
