import { describe, expect, it } from 'vitest';
import { ARAM, cellsOf, checkMapping, mapSource } from './helpers.js';

const x = [3n, -70n, 32767n, -32768n, 0n, 1n, 555n, -1n, 12n, 900n];
const kernel = (body: string, declarations = '') =>
  `${declarations} kernel k(in x: s16, out y: s16, param n: 1..100 = len(x)) { loop i in 0..n { ${body} } }`;

describe('pipelining', () => {
  const cubic = kernel('state s: s16 = 7 next s = wrap<s16>(s + wrap<s16>(wrap<s16>(x * x) * x)) emit y = s');

  it('cuts a long path more often for a faster clock, and still makes a step a cycle', () => {
    const [slow, fast] = [40, 150].map((clockMHz) => checkMapping(cubic, { inputs: { x } }, { clockMHz }));
    expect([slow.interval, fast.interval]).toEqual([1, 1]);
    expect(fast.latency).toBeGreaterThan(slow.latency + 1);
  });

  it('ends on data that is worked out late, and lets no later step act', () => {
    const source = `buffer seen: u8[4]
      kernel k(in x: s16, out y: u8, result last: s16) {
        loop { seen[0] = wrap<u8>(seen[0] + 1) emit y = seen[0] result last = x until wrap<s16>(x * x) * x < -5 }
      }`;
    checkMapping(source, { inputs: { x } }, { clockMHz: 150 });
  });

  it('gives a slow recurrence more cycles, and names it', () => {
    const source = kernel('state power: s16 = 3 next power = wrap<s16>(wrap<s16>(power * power) * x) emit y = power');
    const netlist = checkMapping(source, { inputs: { x } });
    expect(netlist.interval).toBe(2);
    expect(netlist.limitedBy).toMatch(/the recurrence .*power/);
  });

  it('gives a busy port more cycles, and names it', () => {
    const body = 'b[wrap<u4>(i)] = x emit y = wrap<s16>(b[wrap<u4>(i - 1)] + b[wrap<u4>(i - 3)])';
    const netlist = checkMapping(kernel(body, 'buffer b: s16[16]'), { inputs: { x } });
    expect([netlist.interval, netlist.limitedBy]).toEqual([3, 'the port of `b`, which a step uses 3 times']);
  });

  it('makes a read and a write of one entry a single access, and keeps banks apart', () => {
    const body = 'for k in 0..2 { b[2 * (i & 3) + k] = x } emit y = wrap<s16>(b[2 * (i & 3)] - b[2 * (i & 3) + 1] + 1)';
    expect(checkMapping(kernel(body, 'buffer b: s16[8] banks 2'), { inputs: { x } }).interval).toBe(1);
  });

  it('handles steps of more than 16 cycles', () => {
    expect(checkMapping(kernel('for k in 0..19 { emit y = wrap<s16>(x + k) }'), { inputs: { x } }).interval).toBe(19);
  });

  it('refuses a step past the limit', () => {
    expect(() => mapSource(kernel('for k in 0..257 { emit y = x }'))).toThrow(
      /more than 256 cycles, because of the port of `y`/,
    );
  });

  it('cuts stores of different widths to the port’s one width', () => {
    const source = kernel('store<4>(8 * i, wrap<u32>(x)) store<2>(8 * i + 5, wrap<u16>(x)) emit y = x');
    expect(checkMapping(source, { inputs: { x }, memory: new Uint8Array(96) }).writes[0].data).toHaveLength(2);
  });
});

describe('multipliers', () => {
  const withoutMultipliers = { ...ARAM, tile: ARAM.tile.map((row) => row.replaceAll('X', 'B')) };

  it('lowers a product to adds where the array has none', () => {
    const netlist = checkMapping(
      kernel('emit y = (x >> 8) * byte(x, 0)'),
      { inputs: { x } },
      { architecture: withoutMultipliers },
    );
    expect(Object.keys(cellsOf(netlist))).not.toContain('multiplier');
  });

  it('turns constant products into shifts and adds where it has too few', () => {
    const body = 'emit y = wrap<s16>(sum([for k in 0..9: (x@k * (77 + 32 * (k % 2))) >> 8]))';
    expect(cellsOf(checkMapping(kernel(body), { inputs: { x } })).multiplier).toBe(16);
  });
});
