import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { ENGINES, openMachine } from '../../../index.js';

/** Compiled from version-2.c, and never again. */
const IMAGE = fileURLToPath(new URL('version-2.arx', import.meta.url));

it.each(ENGINES)('an image of version 2 runs on the %s engine', async (engine) => {
  expect(readFileSync(IMAGE, 'latin1')).toMatch(/^ARX 2 /);
  const machine = await openMachine(IMAGE, { engine });
  machine.array('a').set([1, -2, 3, -4, 5, -1]);
  expect(machine.kernel('tally').launch({ params: { n: 6 } }).results).toEqual({ return: 3 });
  expect(machine.array('counts').read()).toEqual([1, 2, 1, 2]);
  if (engine !== 'dataflow') expect(machine.cycles).toBe(135);
});

it('a loop that makes no iteration changes nothing', async () => {
  const machine = await openMachine(IMAGE);
  machine.array('a').set([-1]);
  expect(machine.kernel('tally').launch({ params: { n: -5 } }).results).toEqual({ return: 0 });
  expect(machine.array('counts').read()).toEqual([0, 0, 0, 0]);
});

it('an array with no length is refused by name', async () => {
  const machine = await openMachine(IMAGE);
  expect(() => machine.kernel('tally').launch({ params: { n: 1 } })).toThrow('array `a` of `tally` has no length');
});
