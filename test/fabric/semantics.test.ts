import { describe, expect, it } from 'vitest';
import { evaluateBasic, evaluateMultiplier, isEnabled, range, type BasicFunction } from '../../fabric/index.js';
import { basic, multiplier, operand } from './sketch.js';

const BYTES = [0, 1, 2, 15, 85, 127, 128, 129, 200, 254, 255];
const PAIRS = BYTES.flatMap((a) => BYTES.map((b) => [a, b]));
const SIGNED = operand('bypass', 0, { signed: true });
const QUIET = { select: 0, carryFlag: 0, linkCarry: 0, lowerResult: 0, upperResult: 0 };

const signed = (byte: number): number => (byte < 128 ? byte : byte - 256);
const low = (value: number): number => ((value % 256) + 256) % 256;
const run = (fields: Partial<BasicFunction>, a: number, b: number, rest: Partial<typeof QUIET> = {}) =>
  evaluateBasic(basic(fields), { ...QUIET, a, b, ...rest });

describe('the basic cell', () => {
  it('adds, with the carry out of bit 7', () => {
    for (const [a, b] of PAIRS) {
      expect(run({ carryIn: 'one' }, a, b)).toMatchObject({ y: low(a + b + 1), carry: Number(a + b + 1 > 255) });
    }
  });

  it('compares by subtracting: carry is unsigned "at least", and sign is "less"', () => {
    for (const [a, b] of PAIRS) {
      const subtract = { op: 'sub', carryIn: 'one' } as const;
      expect(run(subtract, a, b)).toMatchObject({ y: low(a - b), carry: Number(a >= b), sign: Number(a < b) });
      expect(run({ ...subtract, a: SIGNED, b: SIGNED }, a, b).sign).toBe(Number(signed(a) < signed(b)));
    }
  });

  it('averages exactly, by shifting bit 8 in', () => {
    for (const [a, b] of PAIRS) {
      const halve = { shift: -1, fill: 'sign' } as const;
      expect(run(halve, a, b).y).toBe(Math.floor((a + b) / 2));
      expect(run({ ...halve, a: SIGNED, b: SIGNED }, a, b).y).toBe(low(Math.floor((signed(a) + signed(b)) / 2)));
    }
  });

  it('takes its carry from where it is told', () => {
    const sources = { select: 'select', flag: 'carryFlag', link: 'linkCarry' } as const;
    for (const carryIn of ['zero', 'select', 'flag', 'link'] as const) {
      for (const [mode, input] of Object.entries(sources)) {
        expect(run({ carryIn }, 5, 5, { [input]: 1 }).y).toBe(mode === carryIn ? 11 : 10);
      }
    }
  });

  it('obeys select', () => {
    const outputs = (fields: Partial<BasicFunction>) => [0, 1].map((select) => run(fields, 9, 4, { select }).y);
    expect(outputs({ op: 'mux' })).toEqual([9, 4]);
    expect(outputs({ op: 'addsub', carryIn: 'select' })).toEqual([13, 5]);
    expect(outputs({ clearA: true })).toEqual([13, 4]);
    expect(outputs({ op: 'or', shift: 2, fill: 'select' })).toEqual([0b110100, 0b110111]);
  });

  it('does logic on nine bits, without a carry', () => {
    expect(run({ op: 'and', a: SIGNED, b: SIGNED }, 0xf0, 0x9c)).toMatchObject({ y: 0x90, sign: 1, carry: 0 });
    expect(run({ op: 'and', a: SIGNED }, 0xf0, 0x9c).sign).toBe(0);
    expect(run({ op: 'or', a: SIGNED, carryIn: 'one' }, 0xf0, 0x9c)).toMatchObject({ y: 0xfc, sign: 1, carry: 0 });
  });

  it('shifts as the middle byte of a 24-bit number, by a constant or by B', () => {
    const links = { upperResult: 0xa7, lowerResult: 0x6d };
    for (const shift of range(8, -4)) {
      const expected = low(Math.floor((0xa7_3c_6d * 2 ** shift) / 256));
      expect(run({ op: 'mux', shift, fill: 'link' }, 0x3c, 0, links).y).toBe(expected);
      expect(run({ op: 'mux', shift: 'b', fill: 'link' }, 0x3c, 0x50 + (shift & 7), links).y).toBe(expected);
    }
  });

  it('shows any bit of the unshifted result as shift-out', () => {
    expect(
      range(8)
        .map((shiftOutBit) => run({ shiftOutBit, shift: 2 }, 0x81, 4).shiftOut)
        .join(''),
    ).toBe('10100001');
  });
});

it('multiplies signed and unsigned bytes', () => {
  for (const [a, b] of PAIRS) {
    const product = (value: number): number => (value + 65536) % 65536;
    expect(evaluateMultiplier(multiplier(), a, b)).toBe(a * b);
    expect(evaluateMultiplier(multiplier({ a: SIGNED }), a, b)).toBe(product(signed(a) * b));
    expect(evaluateMultiplier(multiplier({ a: SIGNED, b: SIGNED }), a, b)).toBe(product(signed(a) * signed(b)));
  }
});

it('enables a port always, never, on a flag or on a match', () => {
  const table = (mode: 'always' | 'never' | 'flag' | 'match'): string =>
    [0, 1].flatMap((flag) => [2, 3].map((page) => Number(isEnabled({ mode, value: 3 }, flag, page)))).join('');
  expect([table('always'), table('never'), table('flag'), table('match')]).toEqual(['1111', '0000', '0011', '0101']);
});
