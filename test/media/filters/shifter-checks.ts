/** The partitioned shifter against formulas on BigInts, on either engine. */
import { expect, test } from 'vitest';
import { openMachine, type EngineName, type Machine } from '../../../contexts/index.js';
import { Random, saturate } from '../../support/random-source.js';
import { range } from './sound-oracles.js';

type Formula = (x: bigint, other: bigint) => bigint;

const unsignedLane = (word: bigint, bits: number, i: number) => BigInt.asUintN(bits, word >> BigInt(bits * i));
const signedLane = (word: bigint, bits: number, i: number) => BigInt.asIntN(bits, word >> BigInt(bits * i));

function wordOf(count: number, bits: number, lane: (i: number) => bigint): bigint {
  return range(count).reduce((word, i) => word | (BigInt.asUintN(bits, lane(i)) << BigInt(bits * i)), 0n);
}

/** Each program is checked on `words` words for each count and scale. */
export function checkShifter(engine: EngineName, words: number): void {
  const random = new Random(1);
  const open = (defines: Record<string, number>) => openMachine('builtin:shifter', { engine, defines });

  /** Small lanes are common, so that packs do not always saturate. */
  function randomWord(bits: number): bigint {
    const lane = random.pick([16, 32]);
    return wordOf(bits / lane, lane, () => random.value({ bits: 1 + random.below(lane), signed: true }));
  }

  function expectOpcode(machine: Machine, opcode: string, params: Record<string, number>, formula: Formula) {
    const kernel = machine.kernel(opcode);
    const streams = kernel.inputs.map(({ layout }) => [
      layout.name,
      range(words).map(() => randomWord(8 * layout.bytes)),
    ]);
    const inputs: Record<string, bigint[]> = Object.fromEntries(streams);
    const y = kernel.launch({ inputs, params }).outputs.y as (number | bigint)[];
    expect(y.map(BigInt), opcode).toEqual(inputs.x.map((x, i) => formula(x, inputs.other?.[i])));
  }

  test.each([8, 16, 32, 64])('shifts of %i-bit lanes', async (bits) => {
    const machine = await open({ LANE: bits });
    for (const low of range(64)) {
      const params = { low, high: random.below(64) };
      const count = (i: number) => BigInt((i * bits < 32 ? low : params.high) % bits);
      const each = (lane: (i: number) => bigint) => wordOf(64 / bits, bits, lane);
      expectOpcode(machine, 'sll', params, (x) => each((i) => unsignedLane(x, bits, i) << count(i)));
      expectOpcode(machine, 'srl', params, (x) => each((i) => unsignedLane(x, bits, i) >> count(i)));
      expectOpcode(machine, 'sra', params, (x) => each((i) => signedLane(x, bits, i) >> count(i)));
    }
  });

  test.each([0, 1])('packs with SATURATE = %i', async (saturating) => {
    const machine = await open({ SATURATE: saturating });
    for (const scale of range(16)) {
      const narrow = (lane: bigint, drop: bigint, bits: number) => {
        const value = (lane << BigInt(scale)) >> drop;
        return BigInt.asUintN(bits, saturating ? saturate(value, { bits, signed: bits === 16 }) : value);
      };
      expectOpcode(machine, 'pack16', { scale }, (x) => wordOf(4, 8, (i) => narrow(signedLane(x, 16, i), 7n, 8)));
      expectOpcode(machine, 'packfix', { scale }, (x) => wordOf(2, 16, (i) => narrow(signedLane(x, 32, i), 16n, 16)));
      expectOpcode(machine, 'pack32', { scale }, (x, other) =>
        wordOf(2, 32, (i) => (unsignedLane(other, 32, i) << 8n) | narrow(signedLane(x, 32, i), 23n, 8)),
      );
    }
  });

  test('pack64, expand and merge', async () => {
    const machine = await open({});
    for (const offset of range(32)) {
      expectOpcode(machine, 'pack64', { offset }, (x) => unsignedLane(x << BigInt(offset), 32, 1));
    }
    expectOpcode(machine, 'expand', {}, (x) => wordOf(4, 16, (i) => unsignedLane(x, 8, i) << 4n));
    expectOpcode(machine, 'merge', {}, (x, other) => wordOf(8, 8, (i) => unsignedLane(i % 2 ? x : other, 8, i >> 1)));

    const pixels = [0x00ff7f80, 0x12345678];
    const x = machine.kernel('expand').launch({ inputs: { x: pixels } }).outputs.y;
    expect(machine.kernel('pack16').launch({ inputs: { x }, params: { scale: 3 } }).outputs.y).toEqual(pixels);
  });
}
