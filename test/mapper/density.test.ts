import { describe, expect, it } from 'vitest';
import { cellsOf, checkMapping, mapSource } from './helpers.js';

const BYTES = [0n, 255n, 1n, 128n, 127n, 200n, 31n, 64n];
const INPUTS = {
  a: BYTES,
  b: BYTES.toReversed(),
  w: [-32768n, 32767n, -1n, 0n, 256n, -257n, 12345n, -300n],
  v: [32767n, -32768n, 77n, -1n, -256n, 255n, 3n, 1000n],
};

/** A kernel of eight steps. Its loop takes one register cell, which is left out of the counts. */
function cellsFor(type: string, body: string, declarations = '') {
  const source = `${declarations}
    kernel k(in a: u8, in b: u8, in w: s16, in v: s16, out y: ${type}, param c: bool = true) {
      loop i in 0..8 { ${body} }
    }`;
  const netlist = checkMapping(source, { inputs: INPUTS });
  expect(netlist.interval).toBe(1);
  const { register, ...others } = cellsOf(netlist);
  return { ...others, ...(register > 1 && { register: register - 1 }) };
}

describe('spends no more cells than the paper does by hand', () => {
  it.each([
    ['an average', 'u8', 'emit y = (a + b + c) >> 1', { basic: 1 }],
    ['an accumulator', 'u8', 'state s: u8 = 0 next s = wrap<u8>((c ? 0 : s) + a) emit y = s', { basic: 1 }],
    ['a mask', 'u8', 'emit y = a & 0x3c', { basic: 1 }],
    ['a conditional negation', 'u8', 'emit y = wrap<u8>(c ? -a : a)', { basic: 1 }],
    ['an up/down counter', 'u8', 'state n: u8 = 0 next n = wrap<u8>(c ? n + 1 : n - 1) emit y = n', { basic: 1 }],
    ['a 16-bit add or subtract', 's16', 'emit y = wrap<s16>(c ? w - v : w + v)', { basic: 2 }],
    ['a 16 × 16 product', 's32', 'emit y = w * v', { basic: 5, multiplier: 4 }],
    ['a 16 × 8 product', 's24', 'emit y = w * b', { basic: 2, multiplier: 2 }],
    ['a delay of 16', 'u8', 'emit y = a@16', { register: 1 }],
    ['a table of 16 bits', 'u16', 'emit y = [for k in 0..256: k * k][a]', { memory: 2 }],
  ])('%s', (_, type, body, cells) => {
    expect(cellsFor(type, body)).toEqual(cells);
  });
});

describe('uses the idle parts of cells', () => {
  it.each([
    ['whole-byte shifts and joins are wiring', 'u24', 'emit y = a << 16 | byte(w, 1) << 8 | b', {}],
    ['a shift joins the add before it', 'u8', 'emit y = bits(w + v, 3, 8)', { basic: 2 }],
    ['delays join the cells beside them', 'u8', 'emit y = wrap<u8>(a@1 + b@1)@1', { basic: 1 }],
    ['any function of four bits is one table', 'u8', 'let n = a & 15 emit y = n > 9 ? n * n : n ^ 5', { register: 1 }],
    ['a factor that only copies bytes is wiring', 'u16', 'emit y = a * 257', {}],
    [
      'exclusive emits share a cycle',
      'u8',
      'let p = a let q = b if c { emit y = p } else { emit y = q }',
      { basic: 1 },
    ],
  ])('%s', (_, type, body, cells) => {
    expect(cellsFor(type, body)).toEqual(cells);
  });
});

describe('macrocells', () => {
  const double = `macrocell halve_difference(p: u8, q: u8) {
    behaviour { return wrap<u8>((p - q) >> 1) ^ 128 }
    cells { return basic(op: "sub", a: p, b: q, carry_in: true, signed_a: false, shift: -1, fill: "select", select: p >= q).y }
  }`;
  const used = (source: string) => new Set(mapSource(source).netlist.cells.map((cell) => cell.macrocell?.name));

  it('finds a user’s macrocell by its pattern, where it saves cells', () => {
    const kernel =
      'kernel k(in a: u8, in b: u8, out y: u8) { loop i in 0..8 { emit y = wrap<u8>((a - b) >> 1) ^ 128 } }';
    expect(used(kernel)).not.toContain('halve_difference');
    expect(used(`${double} ${kernel}`)).toContain('halve_difference');
    checkMapping(`${double} ${kernel}`, { inputs: INPUTS });
  });

  it('leaves a macrocell that costs more', () => {
    const wasteful = `macrocell sum3(p: u8, q: u8) {
      behaviour { return wrap<u8>(p + q) }
      cells { return basic(op: "sub", a: p, b: basic(op: "sub", b: q, carry_in: true).y, carry_in: true).y }
    }`;
    expect(used(`${wasteful} kernel k(in a: u8, in b: u8, out y: u8) { emit y = wrap<u8>(a + b) }`)).not.toContain(
      'sum3',
    );
  });

  it.each([
    ['mismatch_control', 's12', 'mismatch_control(w >> 4, i == 7)'],
    ['bitstream_shifter', 'u8', 'bitstream_shifter(a, b, i)'],
    ['sequencer', 'u4', 'sequencer(a > 100)'],
    ['address_generator', 'u16', 'address_generator(1000, a, i == 2)'],
    ['wide_table', 'u16', 'wide_table(a)'],
    ['word_delay', 'u8', 'word_delay<3, 7>(a, b > 50)'],
    ['flag_delay', 'bool', 'flag_delay<4, true>(a > 100, b > 50)'],
    ['variable_shift_left', 's23', 'w << (a & 7)'],
    ['variable_shift_right', 's16', 'w >> (a & 15)'],
  ])('maps a kernel that uses %s', (name, type, value) => {
    const source = `kernel k(in a: u8, in b: u8, in w: s16, out y: ${type}) { loop i in 0..8 { emit y = ${value} } }`;
    expect(checkMapping(source, { inputs: INPUTS }).cells.map((cell) => cell.macrocell?.name)).toContain(name);
  });

  it('does not match a behaviour that means something else on narrower operands', () => {
    const source = `macrocell fold(p: u8) { behaviour { return (p ^ highest(p)) * 3 } cells { return (highest(p) - p) * 3 } }
      kernel k(in a: u8, out y: u10) { loop i in 0..8 { emit y = ((a >> 2) ^ 255) * 3 } }`;
    checkMapping(source, { inputs: INPUTS });
  });

  it.each([
    ['under a condition', 'loop i in 0..8 { var v = 0 if a > 100 { v = sequencer(b > 50) } emit y = v }'],
    ['in an inner loop', 'loop i in 0..2 { loop j in 0..4 { emit y = sequencer(b > 50) } }'],
  ])('keeps the meaning of a macrocell’s state %s', (_, body) => {
    checkMapping(`kernel k(in a: u8, in b: u8, out y: u4) { ${body} }`, { inputs: INPUTS });
  });

  it('refuses a setting that no cell has, with its place', () => {
    const source = `macrocell m(p: u8) { behaviour { return p } cells { return basic(a: p, shfit: 1).y } }
      kernel k(in a: u8, out y: u8) { emit y = m(a) }`;
    expect(() => mapSource(source)).toThrow(/test\.ara:1:\d+: error: a basic cell has no setting `shfit`[^]*`shift`/);
  });

  it('refuses a macrocell that is built from itself', () => {
    const source = `macrocell m(p: u8) { behaviour { return p + 1 } cells { return m(p) } }
      kernel k(in a: u8, out y: u9) { emit y = m(a) }`;
    expect(() => mapSource(source)).toThrow(/`m`/);
  });
});
