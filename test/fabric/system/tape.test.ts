import { expect, test } from 'vitest';
import { deviceOf, encode, ENGINES, range, Storage, TAPE_ENABLED, type EngineName } from '../../../fabric/index.js';
import { Random, randomContext, ROOMY } from '../random-context.js';

const storages = { step: new Storage(deviceOf(ROOMY)), jit: new Storage(deviceOf(ROOMY)) };

/** Each cycle is made to wait for 2 more. */
function observe(engine: EngineName, seed: number) {
  const { sketch, slots, results } = randomContext(seed, ROOMY, seed < 6 ? 'any' : 'pipeline');
  const stride = 1 + sketch.reads.length + sketch.writes.length;
  const random = new Random(~seed);
  const tape: number[] = [];
  let ideal = 0;
  const readTape = (words: Int32Array, from: number, to: number, idealCycles: number) => {
    tape.push(...words.subarray(from, to));
    ideal += idealCycles;
    return (2 * (to - from)) / stride;
  };
  const context = ENGINES[engine](
    storages[engine],
    { bits: encode(sketch.device, sketch), slots, results },
    { readTape },
  );
  const inputs = sketch.inputs.map(() => ({ bytes: Uint8Array.from(random.bytes(300)), start: 0, end: 300 }));
  const outcome = context.launch({ inputs, values: random.bytes(slots.length), cycleLimit: 2000 });
  const { activeCycles, stallCycles, memoryWords } = outcome;
  expect(tape).toHaveLength(stride * activeCycles);
  expect(activeCycles + stallCycles).toBe(ideal + 2 * activeCycles);
  const entries = tape.map((entry, at) => (at % stride === 0 || entry & TAPE_ENABLED ? entry : 0));
  return { entries, stallCycles, memoryWords };
}

test('both engines give the same tape, and add the waits that its reader finds', () => {
  let words = 0;
  for (const seed of range(9)) {
    const stepped = observe('step', seed);
    expect(observe('jit', seed), `seed ${seed}`).toEqual(stepped);
    words += stepped.memoryWords;
  }
  expect(words).toBeGreaterThan(20);
});
