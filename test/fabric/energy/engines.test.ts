import { expect, it } from 'vitest';
import { Meter } from '../../../fabric/energy/meter.js';
import { deviceOf, encode, ENGINES, range, Storage, type EngineName } from '../../../fabric/index.js';
import { loadCircuit } from '../../../fabric/loading.js';
import { Random, randomContext, ROOMY } from '../random-context.js';
import { only } from './units.js';

/** All that two launches of a random context give, and what was counted meanwhile. */
function observe(seed: number, engine: EngineName, isWatched: boolean) {
  const { sketch, slots, results } = randomContext(seed, ROOMY, seed < 6 ? 'any' : 'pipeline');
  const bits = { bits: encode(sketch.device, sketch), slots, results };
  const random = new Random(~seed);
  const storage = new Storage(deviceOf(ROOMY));
  storage.external.set(random.bytes(1024));
  for (const { id } of sketch.device.cellsOfKind.memory) storage.memoryCell(id).set(random.bytes(256));
  const counter = new Meter(loadCircuit(sketch.device, bits), only()).watch;
  const options = { recordDemand: seed % 2 === 0, watch: isWatched ? counter : undefined };
  const context = ENGINES[engine](storage, bits, options);
  const launches = range(2).map(() => {
    const inputs = sketch.inputs.map(() => ({ bytes: Uint8Array.from(random.bytes(600)), start: 0, end: 600 }));
    const outcome = context.launch({ inputs, values: random.bytes(slots.length), cycleLimit: 2000 });
    const outputs = outcome.outputs.map(({ bytes, length }) => bytes.subarray(0, length).join());
    return [outcome.activeCycles, outcome.stallCycles, outcome.results.join(), outcome.demand().join(), ...outputs];
  });
  return { launches, cycles: counter.cycles, counts: [...counter.counts.subarray(0, counter.probes.length)] };
}

it('both engines count the same on random contexts, and counting changes nothing', () => {
  let total = 0;
  for (const seed of range(10)) {
    const step = observe(seed, 'step', true);
    expect(observe(seed, 'jit', true), `seed ${seed}`).toEqual(step);
    expect(observe(seed, 'step', false).launches, `seed ${seed}`).toEqual(step.launches);
    total += step.counts.reduce((sum, count) => sum + count);
  }
  expect(total).toBeGreaterThan(20_000);
});
