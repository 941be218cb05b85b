/** Runs a random context in both engines, and returns all that each lets a host observe. */
import { createHash } from 'node:crypto';
import { deviceOf, encode, ENGINES, EXTERNAL_BYTES, range, Storage, type EngineName } from '../../fabric/index.js';
import { Random, randomContext, ROOMY } from './random-context.js';

/** Both storages start alike, and stay so while the engines agree. */
const storages = { step: new Storage(deviceOf(ROOMY)), jit: new Storage(deviceOf(ROOMY)) };
const noise = createHash('shake128', { outputLength: 2 ** 16 + 1 }).digest();
for (const { external } of Object.values(storages))
  Buffer.from(external.buffer, external.byteOffset, EXTERNAL_BYTES).fill(noise);

export function externalMemoriesAgree(): boolean {
  return Buffer.compare(storages.step.external, storages.jit.external) === 0;
}

export function observeBoth(seed: number, architecture = ROOMY): Record<EngineName, object[]> {
  const { sketch, slots, results } = randomContext(seed, architecture);
  const bits = encode(sketch.device, sketch);
  const observe = (engine: EngineName): object[] => {
    const random = new Random(~seed);
    const storage = architecture === ROOMY ? storages[engine] : new Storage(sketch.device);
    const memories = sketch.device.cellsOfKind.memory.map(({ id }) => storage.memoryCell(id));
    memories.forEach((memory) => memory.set(random.bytes(memory.length)));
    const context = ENGINES[engine](storage, { bits, slots, results }, { recordDemand: seed % 2 === 0 });
    return range(2).map(() => {
      const inputs = sketch.inputs.map(() => {
        const bytes = Uint8Array.from(random.bytes(random.pick([5, 300, 2000])));
        return { bytes, start: random.below(3), end: bytes.length - random.below(3) };
      });
      const outcome = context.launch({ inputs, values: random.bytes(slots.length), cycleLimit: 2000 });
      const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex');
      return {
        cycles: [outcome.activeCycles, outcome.stallCycles],
        itemsTaken: [...outcome.itemsTaken],
        outputs: outcome.outputs.map(({ bytes, length }) => hex(bytes.subarray(0, length))),
        results: hex(outcome.results),
        demand: outcome.demand().join(),
        memories: memories.map(hex),
      };
    });
  };
  return { step: observe('step'), jit: observe('jit') };
}
