import { describe, expect, it } from 'vitest';
import { range } from '../../../fabric/index.js';
import { assignMemories, layOut } from '../../../mapper/layout/index.js';
import type { Netlist } from '../../../mapper/netlist.js';
import { Builder, LOOKUP } from './builder.js';
import { datapath } from './datapath.js';
import { ARAM, faultsOf, floor, SMALL } from './judge.js';

const THREE_CELLS = floor(['MMMMMM', 'MMMMMM']);

function using(...keys: string[]): Netlist {
  const builder = new Builder();
  for (const key of keys) builder.holds(builder.cell(LOOKUP), key);
  return builder.finish();
}

describe('assignMemories', () => {
  it('gives each key a cell of its own while there are enough', () => {
    const keys = range(16).map((index) => `table${index}`);
    const assignment = assignMemories([using(...keys.slice(0, 10)), using(...keys.slice(8))], ARAM);
    expect(Object.values(assignment).sort()).toEqual(ARAM.cellsOfKind.memory.map(({ id }) => id).sort());
    expect(assignMemories([using()], ARAM)).toEqual({});
  });

  it('overlays tables before buffers, and distant contexts before neighbours', () => {
    const { buffer, first, second, last } = assignMemories(
      [using('first'), using('second'), using('buffer'), using('last')],
      THREE_CELLS,
    );
    expect(last).toBe(first);
    expect(new Set([buffer, first, second]).size).toBe(3);
  });

  it('never overlays keys that one context uses together', () => {
    const contexts = [
      ['a', 'b', 'buffer'],
      ['c', 'd', 'e'],
      ['a', 'c'],
      ['b', 'd', 'f'],
    ];
    const assignment = assignMemories(
      contexts.map((keys) => using(...keys)),
      THREE_CELLS,
    );
    for (const keys of contexts) expect(new Set(keys.map((key) => assignment[key])).size).toBe(keys.length);
  });

  it('refuses keys that cannot be kept apart', () => {
    const contexts = [using('a', 'b', 'c'), using('a', 'b', 'd'), using('c', 'd')];
    expect(() => assignMemories(contexts, THREE_CELLS)).toThrow(/^sample.ara:\d:1: error: no memory cell is left/);
    expect(() => assignMemories([using('a', 'b', 'c', 'd')], THREE_CELLS)).toThrow(/needs 4 memory cells/);
  });

  it('chooses, reproducibly, cells on which every context routes', () => {
    const netlists = [1, 2].map((seed) => datapath({ ...SMALL, memory: 2 * seed }, seed));
    const memories = assignMemories(netlists, ARAM);
    expect(assignMemories(netlists, ARAM)).toEqual(memories);
    for (const netlist of netlists) expect(faultsOf(netlist, layOut(netlist, ARAM, { memories }), ARAM)).toEqual([]);
  });
});
