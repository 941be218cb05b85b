/** The parts of a cache that are built of the array's own cells. */
import { expect, test } from 'vitest';
import { LOOKUP_CYCLES } from '../fabric/system/index.js';
import { openMachine, type Machine } from '../index.js';
import { seededRandom } from '../media/hosts/random.js';
import { upTo } from './media/hosted.js';

const activeCyclesOf = (machine: Machine, name: string) =>
  machine.report().contexts.find((context) => context.name === name)!.activeCycles;

test('the look-up finds what a map of blocks finds, one a cycle, and as late as a system prices it', async () => {
  const random = seededRandom(5);
  const near = [0, 8, 120, 128, 1024, 2024];
  const coordinate = () => near[Math.floor(6 * random())] + Math.floor(16 * random());
  const gray = (n: number) => n ^ (n >> 1);
  const [held, filled] = [Array(32).fill(''), Array(8).fill(0)];
  const [place, found]: Record<string, number>[][] = [[], []];
  for (const [x, y] of upTo(600).map(() => [coordinate(), coordinate()])) {
    const [block, set] = [`${x >> 3},${y >> 3}`, (gray(x >> 3) + gray(y >> 3)) % 8];
    const hit = held.includes(block);
    place.push({ x, y, fill: 0, way: 0 });
    found.push({ offset: 8 * (y % 8) + (x % 8), slot: hit ? held.indexOf(block) : 4 * set, hit: Number(hit) });
    if (hit) continue;
    const way = filled[set]++ % 4;
    held[4 * set + way] = block;
    place.push({ x, y, fill: 1, way });
  }
  const machine = await openMachine('examples/cache-lookup.ara');
  expect(machine.kernel('look_up').launch({ inputs: { place } }).outputs).toEqual({ found });
  expect(2 * found.length - place.length).toBeGreaterThan(100);
  expect(activeCyclesOf(machine, 'look_up')).toBe(place.length + LOOKUP_CYCLES.macrocell);
});

test('no row or column of the Latin square meets a bank twice, and each is read in a cycle', async () => {
  const machine = await openMachine('examples/latin-square.ara');
  const rows = upTo(4).map((row) => upTo(4).map((column) => 10 * (row + 1) + column));
  const lines = [...rows, ...upTo(4).map((column) => rows.map((row) => row[column]))];
  machine.kernel('write_rows').launch({ inputs: { row: rows } });
  const entries = Array.from(machine.buffer('square').read(), Number);
  for (const line of lines) expect(line.map((byte) => entries.indexOf(byte) % 4).sort()).toEqual([0, 1, 2, 3]);

  const wanted = upTo(8).map((line) => ({ number: line % 4, is_column: line >> 2 }));
  expect(machine.kernel('read_lines').launch({ inputs: { wanted } }).outputs).toEqual({ bytes: lines });
  expect(machine.report().contexts).toMatchObject(Array(2).fill({ interval: 1, stallCycles: 0, cells: { memory: 4 } }));
});
