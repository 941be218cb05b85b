/** Expected periods are worked out from the table of delays. Each floor plan leaves the placer no real choice. */
import { describe, expect, it } from 'vitest';
import { range, type BasicFunction } from '../../../fabric/index.js';
import { layOut } from '../../../mapper/layout/index.js';
import { ADD, Builder, DELAY_LINE, LATCHED, LOOKUP, MULTIPLY, NEVER, ON, REGISTERED } from './builder.js';
import { datapath } from './datapath.js';
import { ARAM, floor, SMALL } from './judge.js';

function period(builder: Builder, ...tile: string[]): number {
  return layOut(builder.finish(), floor(tile), { clockMHz: 1000, effort: 0.05 }).periodNs;
}

describe('static timing', () => {
  it('charges a link less than a line', () => {
    const builder = new Builder();
    builder.link(range(4).map(() => builder.cell({ ...ADD, carryIn: 'link' })));
    expect(period(builder, 'BBBB')).toBeCloseTo(0.3 + 1.2 + 3 * 0.4);
  });

  it('lets shifted-in bits reach Y alone, so an add and a right shift are no loop', () => {
    const builder = new Builder();
    const halve: BasicFunction = { ...ADD, carryIn: 'link', shift: -1, fill: 'link' };
    builder.link([builder.cell(halve), builder.cell(halve)]);
    expect(period(builder, 'BB')).toBeCloseTo(0.3 + 1.2 + 0.4 + 0.4);
  });

  it('charges each switch box that a word or a flag passes', () => {
    const word = new Builder();
    word.cell(ADD, { a: word.output(word.cell(MULTIPLY), 'lo') });
    expect(period(word, 'XB')).toBeCloseTo(0.3 + 3 + 1.2);
    expect(period(word, 'XRRRB')).toBeCloseTo(0.3 + 3 + 3 * 0.3 + 1.2);
    const flag = new Builder();
    flag.cell({ ...ADD, op: 'mux' }, {}, { select: flag.output(flag.cell(DELAY_LINE), 'q5') });
    expect(period(flag, 'RXXB')).toBeCloseTo(0.3 + 1.5 + 2 * 0.3 + 1.2);
  });

  it('ends paths at registers, enables and write ports', () => {
    const after = (add: (builder: Builder, net: number) => void, ...tile: string[]): number => {
      const builder = new Builder();
      add(builder, builder.output(builder.cell(MULTIPLY), 'hi'));
      return period(builder, ...tile) - 3.3;
    };
    expect(after((builder, a) => builder.cell({ ...ADD, a: LATCHED }, { a }), 'XB')).toBeCloseTo(0);
    expect(after((builder, data) => builder.cell(DELAY_LINE, { data }), 'XR')).toBeCloseTo(0);
    expect(after((builder, data) => builder.cell(LOOKUP, { data }), 'XMM', 'RMM')).toBeCloseTo(0);
    expect(after((builder, address) => builder.cell(LOOKUP, { address }), 'XMM', 'RMM')).toBeCloseTo(2.5);
    const table = { ...DELAY_LINE, write: NEVER, readAtCounter: false };
    expect(after((builder, readAddress) => builder.cell(table, { readAddress }), 'XR')).toBeCloseTo(1.5);
    const enabled = new Builder();
    enabled.cell(ADD, {}, { enable: enabled.output(enabled.cell(DELAY_LINE), 'q0') });
    expect(period(enabled, 'RB')).toBeCloseTo(0.3 + 1.5);
  });

  it('times each output by its own register', () => {
    const through = (pin: 'lo' | 'hi'): number => {
      const builder = new Builder();
      builder.cell(ADD, { a: builder.output(builder.cell({ ...MULTIPLY, lo: REGISTERED }), pin) });
      return period(builder, 'XB');
    };
    expect(through('lo')).toBeCloseTo(0.3 + 3);
    expect(through('hi')).toBeCloseTo(0.3 + 3 + 1.2);
  });

  it('starts and ends paths at ports', () => {
    const builder = new Builder();
    const a = builder.net('word', 'sample');
    const bytes = [builder.output(builder.cell(ADD, { a }))];
    const netlist = builder.finish({
      inputs: [{ name: 'in', bytes: [a], strobe: ON }],
      outputs: [{ name: 'out', bytes, strobe: ON }],
    });
    const { criticalPath } = layOut(netlist, floor(['RRBRR']));
    expect(criticalPath.map(({ name, delayNs }) => `${name} ${delayNs}`)).toEqual([
      'register 0.3',
      'sample 0.6',
      'c0 1.2',
      'c0.y 0.6',
    ]);
  });

  it('lists a critical path that adds up to the period', () => {
    const { criticalPath, periodNs, fmaxMHz } = layOut(datapath(SMALL, 1), ARAM);
    expect(criticalPath.reduce((sum, { delayNs }) => sum + delayNs, 0)).toBeCloseTo(periodNs);
    expect(fmaxMHz * periodNs).toBeCloseTo(1000);
  });
});
