/** Faults that users report in other placers and routers. */
import { describe, expect, it } from 'vitest';
import { deviceOf, PRESETS, range } from '../../../fabric/index.js';
import { checkFit, layOut, UnroutableError } from '../../../mapper/layout/index.js';
import type { Netlist } from '../../../mapper/netlist.js';
import { ADD, Builder, MULTIPLY, ON } from './builder.js';
import { datapath } from './datapath.js';
import { ARAM, faultsOf, floor, MEDIUM, SMALL } from './judge.js';

function chains(...lengths: number[]): Netlist {
  const builder = new Builder();
  for (const length of lengths) builder.link(range(length).map(() => builder.cell(ADD)));
  return builder.finish();
}

describe('a netlist that cannot be routed', () => {
  /** Three flags enter a cell that has one neighbour, and so one incoming flag line. */
  const attempt = (seed: number): UnroutableError => {
    const builder = new Builder();
    const source = builder.cell(ADD);
    const [select, carryIn, enable] = (['carry', 'sign', 'shiftOut'] as const).map((pin) =>
      builder.output(source, pin),
    );
    builder.cell(ADD, {}, { select, carryIn, enable });
    try {
      layOut(builder.finish(), floor(['BB']), { seed });
    } catch (error) {
      if (error instanceof UnroutableError) return error;
    }
    throw new Error('it should not have routed');
  };

  it('ends on every seed, with the nearest miss', () => {
    for (const seed of range(5))
      expect(attempt(seed).layout.conflicts).toMatchObject([{ kind: 'flag', nets: [0, 1, 2] }]);
  });

  it('names the site, the signals and what to try', () => {
    const error = attempt(1);
    expect(error.userFacing).toBe(true);
    expect(error.message).toMatch(/^sample.ara:2:1: error: `sample` does not route on `custom`/);
    expect(error.message).toMatch(
      /`c0.carry` and `c0.sign` and `c0.shiftOut` compete for the flag line leaving \(\d, 0\)/,
    );
    expect(error.message).toMatch(/help: try another --seed/);
    expect(error.withSources({}).layout).toBe(error.layout);
  });
});

describe('seeds', () => {
  it('give one result each', () => {
    const run = (seed: number): string => JSON.stringify(layOut(datapath(SMALL, 1), ARAM, { seed }));
    const [first, other, again] = [7, 8, 7].map(run);
    expect(again).toBe(first);
    expect(other).not.toBe(first);
  });
});

describe('what is refused before any search', () => {
  const refusal = (netlist: Netlist, device = ARAM, region?: number[]): (() => unknown) => {
    return () => layOut(netlist, device, { region, onProgress: () => expect.unreachable('it began to search') });
  };

  it('a chain that fits nowhere', () => {
    expect(refusal(chains(1, 4), floor(['BBBRB', 'RBRRB']))).toThrow(
      /^sample.ara:2:1: error: `c1` links 4 basic cells/,
    );
    expect(() => checkFit(chains(111), ARAM)).toThrow(/links 111 basic cells/);
  });

  it('chains that fit alone but not together', () => {
    expect(refusal(chains(2, 2), floor(['BBB', 'RBR']))).toThrow(/beside 1 other chain at least as long/);
  });

  it('too many cells of a kind', () => {
    expect(refusal(chains(...Array<number>(113).fill(1)))).toThrow(/needs 113 basic cells, but `aram` has 112/);
    const builder = new Builder();
    builder.cell(MULTIPLY);
    expect(refusal(builder.finish(), floor(['BR']))).toThrow(
      /^sample.ara:1:1: .* needs 1 multiplier cell, but `custom` has 0/,
    );
  });

  it('too many ports or pins', () => {
    const builder = new Builder();
    const bytes = range(5).map(() => builder.net());
    const netlist = builder.finish({
      inputs: [{ name: 'in', bytes, strobe: ON }],
      outputs: [{ name: 'out', bytes, strobe: ON }],
    });
    expect(refusal(netlist, floor(['BB']))).toThrow(
      /need 5 word lines on the left and right edges, but `custom` has 4/,
    );
    expect(refusal(netlist, ARAM, [ARAM.site(5, 5)])).toThrow(/but this region of `aram` has 0/);
    const read = { address: [], data: [undefined], enable: ON };
    expect(refusal(new Builder().finish({ reads: [read, read] }))).toThrow(/needs 2 read ports, but `aram` has 1/);
  });

  it('a combinational loop, in order and with positions', () => {
    const builder = new Builder();
    const cells = range(4).map(() => builder.cell(ADD));
    [2, 0, 1, 2].forEach((source, cell) => (builder.cells[cell].wordIn = { a: builder.output(cells[source]) }));
    expect(refusal(builder.finish())).toThrow(/:1:1: `c0` feeds `c1`/);
    expect(refusal(builder.finish())).not.toThrow(/c3/);
  });
});

describe('a larger array', () => {
  it('routes what the smaller one does, at the same target', () => {
    const netlist = datapath(MEDIUM, 1);
    for (const device of [ARAM, deviceOf(PRESETS['aram-x2'])]) {
      const layout = layOut(netlist, device);
      expect(faultsOf(netlist, layout, device)).toEqual([]);
      expect(layout.fmaxMHz).toBeGreaterThanOrEqual(80);
    }
  });
});
