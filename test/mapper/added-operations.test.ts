import { describe, expect, it } from 'vitest';
import { range, type Architecture } from '../../fabric/index.js';
import type { Netlist } from '../../mapper/index.js';
import { BEHAVIOURS, kernelFor, randomArchitecture } from '../support/random-architecture.js';
import { Random } from '../support/random-source.js';
import { ARAM, cellsOf, checkMapping } from './helpers.js';

type Name = keyof typeof BEHAVIOURS;

const withOperation = (name: Name, delay = 1.2): Architecture => ({
  ...ARAM,
  operations: { [name]: { behaviour: BEHAVIOURS[name], delay } },
});
const addedCells = ({ cells }: Netlist) => cells.filter(({ fn }) => fn.kind === 'basic' && fn.added).length;

/** Maps a loop on `x` and `y`, and checks its netlist against the interpreter. */
function mapped(architecture: Architecture, type: string, body: string, declarations = '') {
  const random = new Random(1);
  const items = () => range(300).map(() => random.value({ bits: Number(type.slice(1)), signed: type[0] === 's' }));
  const source = `${declarations} kernel k(in x: ${type}, in y: ${type}, out z: ${type}) { loop i in 0..256 { ${body} } }`;
  return checkMapping(source, { inputs: { x: items(), y: items() } }, { architecture });
}

describe('an added operation', () => {
  it.each<[Name, string, string, number]>([
    ['xor', 'u32', 'x ^ y', 4],
    ['xor', 's16', '(x | y) - (x & y)', 2],
    ['xor', 'u8', 'x ^ 0x5a', 1],
    ['xor', 'u8', 'x ^ (bit(y, 7) ? 0x5a : 0)', 1],
    ['xnor', 'u16', 'x ^ y ^ 0xffff', 2],
    ['and_not', 'u32', '~x & y', 4],
    ['min', 's8', 'x > y ? y : x', 1],
    ['min', 'u8', 'x > 200 ? 200 : x', 1],
    ['max', 'u16', 'max(byte(x, 0), byte(x, 1))', 1],
    ['distance', 'u8', 'max(x, y) - min(y, x)', 1],
    ['add_sat', 'u8', 'x > 215 ? 255 : x + 40', 1],
    ['popcount', 'u32', 'sum([for n in 0..32: bit(x, n)])', 4],
    ['reverse', 'u16', 'sum([for n in 0..16: bit(x, 15 - n) << n])', 2],
    ['xtime', 'u16', 'byte(x, 0) >= 128 ? 2 * byte(x, 0) ^ 0x11b : 2 * byte(x, 0)', 1],
  ])('%s does, on %s, %s', (name, type, expression, cells) => {
    expect(addedCells(mapped(withOperation(name), type, `emit z = wrap<${type}>(${expression})`))).toBe(cells);
  });

  it.each<[Name, string, string, string]>([
    ['min', 'u16', 'min(x, y)', 'its operands are wider'],
    ['min', 'u8', 'x == 201 ? 7 : min(x, 200)', 'one value differs'],
    ['average', 'u8', '(x + y + 1) >> 1', 'an adder and its shifter do as well'],
  ])('%s does not stand for all of, on %s, %s, as %s', (name, type, expression) => {
    const [added, plain] = [withOperation(name), ARAM].map((on) => mapped(on, type, `emit z = ${expression}`));
    expect(plain.cells.length - added.cells.length).toBe(expression.includes('201') ? 1 : 0);
  });

  it('is left out where it is too slow for a recurrence, or for the clock', () => {
    const recurrence = 'state s: u8 = 1 next s = wrap<u8>(wrap<u8>((s ^ x) + y) ^ x@1) emit z = s';
    const usedAt = (delay: number, body: string) => addedCells(mapped(withOperation('xor', delay), 'u8', body));
    expect([1.2, 7].map((delay) => usedAt(delay, recurrence))).toEqual([2, 0]);
    expect([7, 13].map((delay) => usedAt(delay, 'emit z = x ^ y'))).toEqual([1, 0]);
  });

  it('is shared by the lanes of a folded kernel', () => {
    const body = 'emit z = sum([for n in 0..8: wrap<u8>(byte(x, n) << 1) ^ (bit(x, 8 * n + 7) ? 0x1b : 0)])';
    const source = `kernel k(in x: u64, out z: u16) { loop i in 0..9 { ${body} } }`;
    const x = range(9).map((at) => new Random(at).value({ bits: 64, signed: false }));
    const netlist = checkMapping(source, { inputs: { x } }, { architecture: withOperation('xtime'), stepCycles: 8 });
    expect(addedCells(netlist)).toBeGreaterThan(0);
  });
});

describe('the depth of cells', () => {
  const cells = (depths: Architecture['depths'], body: string, declarations = '') =>
    cellsOf(mapped({ ...ARAM, depths }, 'u16', body, declarations));

  it('sets how many a delay takes', () => {
    const counts = [4, 16, 64].map((register) => cells({ register, memory: 16 }, 'emit z = byte(x, 0)@60').register);
    expect(counts).toEqual([15, 4, 1]);
  });

  it('sets where a table lies', () => {
    const lookup = (bits: number) => `emit z = [for e in 0..${2 ** bits}: e * e % 251][bits(x, 0, ${bits})]`;
    expect(cells({ register: 256 }, lookup(8))).toEqual({ basic: 1, register: 1 });
    expect([64, 256, 1024].map((memory) => cells({ memory }, lookup(10)).memory)).toEqual([16, 4, 1]);
  });
});

it.each(range(7))('a random kernel maps rightly on random architecture %i', (seed) => {
  const architecture = randomArchitecture(seed);
  const kernel = kernelFor(architecture, seed);
  checkMapping(kernel.source, kernel, { architecture });
});
