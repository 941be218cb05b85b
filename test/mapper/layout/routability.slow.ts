import { describe, expect, it } from 'vitest';
import { range } from '../../../fabric/index.js';
import { layOut } from '../../../mapper/layout/index.js';
import { datapath } from './datapath.js';
import { ARAM, DENSE, faultsOf } from './judge.js';

describe('datapaths of area 141', () => {
  it.each(range(20))('route at 80 MHz with seed %i', (seed) => {
    const netlist = datapath(DENSE, seed % 5);
    const layout = layOut(netlist, ARAM, { seed });
    expect(faultsOf(netlist, layout, ARAM)).toEqual([]);
    expect(layout.fmaxMHz).toBeGreaterThanOrEqual(80);
  });
});
