import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { LIMITS, formatInteger } from '../../frontend/index.js';
import { elaborate } from './helpers.js';

const page = readFileSync(new URL('../../docs/reference/language.md', import.meta.url), 'utf8');
const blocks = [...page.matchAll(/^```ara\n([^]*?)^```/gm)].map(([, block]) => block);

test('every example of the language reference elaborates', () => {
  expect(blocks.length).toBeGreaterThan(5);
  for (const block of blocks) {
    const { kernels, procedures = [], macrocells, warnings } = elaborate(block);
    const implementations = macrocells.flatMap((macrocell) =>
      macrocell.implementations(macrocell.inputs.map(({ range }) => range)),
    );
    expect(warnings, block).toEqual([]);
    expect(kernels.length + procedures.length + implementations.length, block).toBeGreaterThan(0);
  }
});

test('the reference gives every limit', () => {
  const stated = page.slice(page.indexOf('## Limits')).match(/\d[\d,]*/g);
  expect(stated).toEqual(expect.arrayContaining(Object.values(LIMITS).map(formatInteger)));
});
