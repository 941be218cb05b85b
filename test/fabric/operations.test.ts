import { describe, expect, it } from 'vitest';
import { loadArchitecture, type Architecture } from '../../contexts/index.js';
import { bitLayout, deviceOf, PRESETS, range } from '../../fabric/index.js';
import { pairIndex } from '../../fabric/operations/behaviour.js';
import { parseBehaviour } from '../../fabric/operations/parse.js';
import { elaborateProgram, interpretKernel, packItems } from '../../frontend/index.js';
import { BEHAVIOURS, randomArchitecture, randomBehaviour } from '../support/random-architecture.js';
import { Random } from '../support/random-source.js';
import { observeBoth } from './compare-engines.js';
import { ROOMY } from './random-context.js';

const extended = (changes: object) => loadArchitecture({ extends: 'aram', ...changes } as unknown as Architecture);
const withBehaviour = (behaviour: string) => extended({ operations: { mine: { behaviour, delay: 1 } } });

describe('a behaviour', () => {
  it('means what the same expression means in the language', () => {
    const random = new Random(1);
    const operands = [-128, -77, -1, 0, 1, 2, 7, 100, 127, 128, 200, 255];
    const pairs = operands.flatMap((a) => operands.map((b) => [a, b]));
    for (const behaviour of [...Object.values(BEHAVIOURS), ...range(5).map(() => randomBehaviour(random))]) {
      const text = `kernel k(in a: -128..256, in b: -128..256, out y: u16) {
        loop i in 0..${pairs.length} { emit y = wrap<u9>(${behaviour}) } }`;
      const [kernel] = elaborateProgram('k.ara', { library: [], readSource: (name) => ({ name, text }) }).kernels;
      const streams = kernel.inputs.map((stream, at) => [
        stream.name,
        packItems(
          stream,
          pairs.map((pair) => [BigInt(pair[at])]),
        ),
      ]);
      const { outputs } = interpretKernel(kernel).launch({
        params: {},
        inputs: Object.fromEntries(streams),
        buffers: {},
        memory: new Uint8Array(),
      });
      const { results } = parseBehaviour(behaviour);
      const expected = [...new Uint16Array(Uint8Array.from(outputs.y).buffer)];
      expect(
        pairs.map(([a, b]) => results[pairIndex(a, b)]),
        behaviour,
      ).toEqual(expected);
    }
  });

  it.each([
    ['', '1: expected a value, but found the end'],
    ['a ^', '4: expected a value, but found the end'],
    ['a b', '3: expected an operator, or the end, but found `b`'],
    ['a + c', '5: `c` is unknown; the operands are a and b'],
    ['constructor(a)', '1: `constructor` is unknown'],
    ['3 + 4', '1: this reads neither `a` nor `b`'],
    ['a + 12x', '5: `12x` is not a number'],
    ['a / b', '3: a divisor must be a constant power of two'],
    ['a % 0', '3: a divisor must be a constant power of two'],
    ['a << b', '3: this shift can be by 255, but must be by 0 to 23; mask it'],
    ['a ? a : b', '1: this condition can be 255, but must be 0 or 1'],
    ['a < b < 3', '7: comparisons do not chain'],
    ['a * a * b', '7: this value can reach 16581375, but must fit s24'],
    ['abs(a, b)', '1: `abs` is written as in `abs(x)`'],
    ['sat<u99>(a)', '1: `sat` is written as in `sat<u8>(x)`'],
    ['sum([for i in 0..a: i])', "18: a list's bounds must be constants"],
    ['sum([for i in 0..99: sum([for j in 0..99: a])])', "31: a behaviour's lists have at most 256 items"],
    [`${'('.repeat(40)}a`, '34: nested more than 32 deep'],
    [`a${'+b'.repeat(300)}`, '514: a behaviour has at most 256 operators'],
  ])('%j is refused, with its place', (behaviour, message) => {
    expect(() => withBehaviour(behaviour)).toThrow(`operations.mine.behaviour: at character ${message}`);
  });
});

describe('an architecture', () => {
  const xor = { behaviour: 'a ^ b', delay: 1.2 };
  const named = (count: number) => Object.fromEntries(range(count).map((at) => [`op${at}`, xor]));
  const bits = (changes: object) =>
    bitLayout(deviceOf(extended(changes))).size - bitLayout(deviceOf(PRESETS.aram)).size;

  it.each([
    [{ operations: named(11) }, 'operations: there are 11, and the limit is 10'],
    [{ operations: { add: xor } }, 'operations.add: the basic cell has that operation already'],
    [{ operations: { 'a; b': xor } }, 'operations: "a; b" is not a name'],
    [{ operations: { xor: { behaviour: 'a' } } }, 'operations.xor.delay: missing'],
    [{ depths: { register: 24 } }, 'depths.register: expected a power of two from 4 to 256'],
    [{ depths: { memory: 8192 } }, 'depths.memory: expected a power of two from 16 to 4096'],
  ])('with %j is refused', (changes, message) => {
    expect(() => extended(changes)).toThrow(message);
  });

  it('is the preset that its fields make it', () => {
    expect(extended({ name: 'aram-xor', operations: { xor } })).toEqual(PRESETS['aram-xor']);
    const undone = { extends: 'aram-xor', name: 'aram', operations: { xor: null }, depths: { register: 16 } };
    expect(extended(undone)).toStrictEqual(PRESETS.aram);
  });

  it('has the configuration bits that its operations and depths need', () => {
    expect([2, 3, 10].map((count) => bits({ operations: named(count) }))).toEqual([0, 112, 112]);
    // 16 more bytes and a longer count, but two shorter constants to match.
    expect(bits({ depths: { register: 32 } })).toBe(48 * (128 + 1 - 2));
    expect(bits({ depths: { memory: 1024 } })).toBe(16 * -4);
  });

  it('runs alike in step and jit', () => {
    for (const seed of range(3)) {
      const { step, jit } = observeBoth(seed, randomArchitecture(seed, ROOMY));
      expect(jit, `seed ${seed}`).toEqual(step);
    }
  });
});
