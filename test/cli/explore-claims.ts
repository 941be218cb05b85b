/** What the manual's sweeps are said to show, checked in the folders that their pages leave. */
import { expect } from 'vitest';
import { bestOf, mergeSheets, type Row } from '../../explore/index.js';
import type { Workspace } from '../workspace.js';

const namesOf = (rows: Iterable<Row>) => [...rows].map(({ values }) => values.join(' '));

export async function exploreClaims(files: Workspace) {
  const { rows } = mergeSheets([files.path('sweep.csv')]);
  expect(namesOf(bestOf(rows))).toEqual(['6x10 2', '12x10 2', '12x20 2']);
}

export async function cacheStudyClaims(files: Workspace) {
  const rowsOf = (name: string) => mergeSheets([files.path(name)]).rows;
  const [[ideal, uncached], shapes, oneBurst] = ['uncached.csv', 'shapes.csv', 'one-burst.csv'].map(rowsOf);
  const at = (shape: string, sets: number) => shapes.find(({ values }) => values.join() === `${shape},${sets}`)!;
  const ratio = (a: Row, b: Row) => a.cycles! / b.cycles!;
  const siliconOf = ({ siliconMm2, cacheMm2 }: Row) => siliconMm2! + cacheMm2!;

  expect(ratio(uncached, ideal)).toBeGreaterThan(2);
  expect(namesOf(bestOf(shapes))).toEqual(['16:8 2', '32:4 8', '32:4 32']);
  expect(ratio(at('32:4', 32), at('32:4', 8))).toBeGreaterThan(0.9);
  expect(siliconOf(at('32:4', 32)) / siliconOf(at('32:4', 8))).toBeGreaterThan(1.5);
  expect(Math.abs(ratio(at('16:8', 2), uncached) - 1)).toBeLessThan(0.1);
  for (const shape of ['128:1', '64:2', '32:4', '8:16']) expect(ratio(at(shape, 2), uncached)).toBeGreaterThan(1);
  expect(ratio(at('128:1', 8), at('32:4', 8))).toBeGreaterThan(2);
  for (const sets of [2, 8, 32]) expect(at('16:8', sets).memoryWords).toBeLessThan(at('32:4', sets).memoryWords!);
  expect(namesOf(bestOf(oneBurst))).toEqual(['16:8 ideal']);
  expect(ratio(oneBurst[2], oneBurst[1])).toBeLessThan(1.1);
  expect(String(files.read('shapes.svg'))).toContain('Silicon against time');
}
