import { describe, expect, it } from 'vitest';
import { range, type Architecture } from '../../fabric/index.js';
import type { Netlist } from '../../mapper/index.js';
import { cellArcs } from '../../mapper/layout/arcs.js';
import { BEHAVIOURS } from '../support/random-architecture.js';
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
    ['distance', 'u6', 'max(x, y) - min(y, x)', 1],
    ['add_sat', 'u8', 'x > 215 ? 255 : x + 40', 1],
    ['popcount', 'u8', 'sum([for n in 0..8: bit(x, 7 - n)])', 1],
    ['xtime', 'u32', '(x & 0x7f7f7f7f) << 1 ^ (x >> 7 & 0x01010101) * 27', 4],
    ['xtime', 'u16', 'byte(x, 0) >= 128 ? 2 * byte(x, 0) ^ 0x11b : 2 * byte(x, 0)', 1],
  ])('%s does, on %s, %s', (name, type, expression, cells) => {
    expect(addedCells(mapped(withOperation(name), type, `emit z = wrap<${type}>(${expression})`))).toBe(cells);
  });

  it.each<[Name, string, string, string, number]>([
    ['min', 'u16', 'min(x, y)', 'its operands are wider', 0],
    ['min', 'u8', 'x == 200 && y == 78 ? 7 : min(x, y)', 'one case in 65,536 differs', 1],
    ['xtime', 'u16', '(x & 0x7fff) + (x & 0x7fff) ^ (x >> 7 & 0x0101) * 27', 'a carry may cross', 0],
    ['average', 'u8', '(x + y + 1) >> 1', 'an adder and its shifter do as well', 0],
  ])('%s does not stand for all of, on %s, %s, as %s', (name, type, expression, _, saved) => {
    const [added, plain] = [withOperation(name), ARAM].map((on) =>
      mapped(on, type, `emit z = wrap<${type}>(${expression})`),
    );
    expect(plain.cells.length - added.cells.length).toBe(saved);
  });

  it('has its own delay on the paths through its cell', () => {
    const { cells } = mapped(withOperation('xor', 3.3), 'u8', 'emit z = x ^ y');
    const arcs = cells.flatMap(({ fn }) => (fn.kind === 'basic' && fn.added ? cellArcs(fn, ARAM.delays) : []));
    expect([...new Set(arcs.map(({ ns }) => ns))]).toEqual([3.3]);
  });

  it('is left out where it is too slow for a recurrence, or for the clock', () => {
    const recurrence = 'state s: u8 = 1 next s = wrap<u8>(wrap<u8>((s ^ x) + y) ^ x@1) emit z = s';
    const usedAt = (delay: number, body: string) => addedCells(mapped(withOperation('xor', delay), 'u8', body));
    expect([1.2, 7].map((delay) => usedAt(delay, recurrence))).toEqual([2, 0]);
    expect([7, 13].map((delay) => usedAt(delay, 'emit z = x ^ y'))).toEqual([1, 0]);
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
