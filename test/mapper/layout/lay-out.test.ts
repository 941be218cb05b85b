import { describe, expect, it } from 'vitest';
import { deviceOf, PRESETS, range } from '../../../fabric/index.js';
import { layOut, toConfiguration, type Layout, type LayoutProgress } from '../../../mapper/layout/index.js';
import type { Netlist } from '../../../mapper/netlist.js';
import { ADD, Builder, DELAY_LINE, LATCHED, ON, REGISTERED } from './builder.js';
import { datapath } from './datapath.js';
import { ARAM, DENSE, faultsOf, floor, SMALL } from './judge.js';

describe('layOut', () => {
  it('routes a datapath of area 141 at 80 MHz', () => {
    const netlist = datapath(DENSE, 1);
    const layout = layOut(netlist, ARAM);
    expect(faultsOf(netlist, layout, ARAM)).toEqual([]);
    expect(layout.fmaxMHz).toBeGreaterThanOrEqual(80);
    expect(JSON.parse(JSON.stringify(layout))).toStrictEqual(layout);
  });

  it.each([
    ['aram-x6', deviceOf(PRESETS['aram-x6'])],
    ['aram-wide', deviceOf(PRESETS['aram-wide'])],
    [
      'three same-track lines',
      floor(['BBRX', 'BBMM', 'BRMM'], { repeats: { x: 2, y: 3, mirror: false }, tracks: { word: 3, flag: 2 } }),
    ],
  ])('routes on %s', (_, device) => {
    const netlist = datapath(SMALL, 2);
    expect(faultsOf(netlist, layOut(netlist, device), device)).toEqual([]);
  });

  it('folds a long pipeline onto a large array with no long wire', () => {
    const builder = new Builder();
    let net = builder.output(builder.cell(DELAY_LINE), 'q');
    for (let stage = 0; stage < 400; stage++) net = builder.output(builder.cell({ ...ADD, a: LATCHED }, { a: net }));
    const [netlist, device] = [builder.finish(), deviceOf(PRESETS['aram-x6'])];
    const layout = layOut(netlist, device);
    expect(faultsOf(netlist, layout, device)).toEqual([]);
    expect(Math.max(...layout.routes.map(({ steps }) => steps.length))).toBeLessThan(12);
  });

  it('routes with a single word track', () => {
    const device = deviceOf({ ...PRESETS.aram, tracks: { word: 1, flag: 1 } });
    const netlist = datapath({ basic: 12, multiplier: 0, register: 4, memory: 1 }, 1);
    expect(faultsOf(netlist, layOut(netlist, device), device)).toEqual([]);
  });

  it('routes a cell to itself, a port to a port, and nothing to an unread net', () => {
    const builder = new Builder();
    const [through, unread, address, loaded] = range(4).map(() => builder.net());
    const serial = builder.cell({ ...ADD, carryIn: 'flag', carry: REGISTERED });
    builder.cells[serial].flagIn = { carryIn: { net: builder.output(serial, 'carry'), invert: true } };
    const ring = builder.cell(DELAY_LINE);
    builder.cells[ring].wordIn = { data: builder.output(ring, 'q') };
    const netlist = builder.finish({
      inputs: [{ name: 'in', bytes: [through, unread, undefined, address], strobe: ON }],
      outputs: [{ name: 'out', bytes: [through, through, undefined, loaded], strobe: ON }],
      reads: [{ address: [address, undefined, undefined], data: [loaded], enable: ON }],
    });
    const layout = layOut(netlist, ARAM);
    expect(faultsOf(netlist, layout, ARAM)).toEqual([]);
    expect(layout.routes.map(({ steps }) => steps.length).slice(0, 2)).toEqual([1, 0]);
    expect(layout.routes.slice(4).map(({ steps }) => steps.length)).toEqual([2, 1]);
    expect(layout.ports.filter(({ net }) => net === through).map(({ name }) => name)).toEqual([
      'in[0]',
      'out[0]',
      'out[1]',
    ]);
  });

  it('lays out a netlist without cells', () => {
    expect(layOut(new Builder().finish(), ARAM)).toMatchObject({ placement: [], wiringOnly: [], periodNs: 0.3 });
  });

  it('snakes a chain through the only row that there is', () => {
    const device = floor(['BBB', 'RRB', 'BBB', 'BRR']);
    const builder = new Builder();
    builder.link(range(8).map(() => builder.cell({ ...ADD, carryIn: 'link' })));
    const netlist = builder.finish();
    expect(faultsOf(netlist, layOut(netlist, device), device)).toEqual([]);
  });

  it('counts the idle sites that a net passes through', () => {
    const builder = new Builder();
    builder.cell(DELAY_LINE, { data: builder.output(builder.cell({ ...ADD, a: LATCHED })) });
    const layout = layOut(builder.finish(), floor(['BXXR']));
    expect(layout.wiringOnly).toEqual([1, 2]);
    expect(layout.congestion).toEqual([1 / 8, 2 / 8, 2 / 8, 1 / 8]);
  });

  it('keeps pinned memories where they are', () => {
    const netlist = datapath(SMALL, 3);
    const memories = { buffer1: ARAM.cellsOfKind.memory[15].id, buffer2: ARAM.cellsOfKind.memory[8].id };
    const layout = layOut(netlist, ARAM, { memories });
    const found = netlist.cells.flatMap(({ memory }, cell) => (memory ? [[memory, layout.placement[cell]]] : []));
    expect(Object.fromEntries(found)).toEqual(memories);
    expect(faultsOf(netlist, layout, ARAM)).toEqual([]);
    expect(() => layOut(netlist, ARAM, { memories: { buffer1: 0 } })).toThrow(/not a memory cell/);
    expect(() => layOut(netlist, ARAM, { memories: { buffer1: 1, buffer2: 1 } })).toThrow(/both need memory cell/);
  });

  it('shares nothing between disjoint regions', () => {
    const resources = (netlist: Netlist, layout: Layout): string[] => [
      ...layout.placement.map((cell) => `cell ${cell}`),
      ...[...toConfiguration(netlist, layout, ARAM).switches].map((id) => `switch ${id}`),
      ...layout.routes.flatMap(({ steps }, net) => steps.map(({ line }) => `${netlist.nets[net].kind} ${line}`)),
    ];
    const used = [0, 1].flatMap((half) => {
      const netlist = datapath(SMALL, 4 + half);
      const region = range(ARAM.siteCount).filter((site) => Math.floor(ARAM.siteX(site) / 6) === half);
      const layout = layOut(netlist, ARAM, { region });
      expect(faultsOf(netlist, layout, ARAM)).toEqual([]);
      expect(region).toEqual(expect.arrayContaining([...layout.wiringOnly]));
      return resources(netlist, layout);
    });
    expect(new Set(used).size).toBe(used.length);
  });

  it('refuses a region that is empty, off the array or in pieces', () => {
    const builder = new Builder();
    builder.cell(DELAY_LINE, { data: builder.output(builder.cell(ADD)) });
    const within = (region: number[]) => () => layOut(builder.finish(), floor(['BXR']), { region });
    expect(within([])).toThrow(/has no sites/);
    expect(within([0, 3])).toThrow(/site 3 of the region/);
    expect(within([0, 2])).toThrow(/no lines of this region of `custom` join the pins of `c0.y`/);
  });

  it('returns the fastest legal layout when the clock is out of reach', () => {
    const netlist = datapath(SMALL, 6);
    const layout = layOut(netlist, ARAM, { clockMHz: 1000, effort: 0.2 });
    expect(faultsOf(netlist, layout, ARAM)).toEqual([]);
    expect(layout.fmaxMHz).toBeLessThan(1000);
    expect(layout.fmaxMHz).toBeGreaterThanOrEqual(layOut(netlist, ARAM).fmaxMHz);
  });

  it('reports both phases', () => {
    const events: LayoutProgress[] = [];
    layOut(datapath(SMALL, 1), ARAM, { onProgress: (event) => events.push(event) });
    expect([...new Set(events.map(({ phase }) => phase))]).toEqual(['place', 'route']);
    expect(events.every(({ fraction }) => fraction >= 0 && fraction <= 1)).toBe(true);
  });
});
