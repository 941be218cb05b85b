/** Runs a random context in both engines, and returns all that each lets a host observe. */
import { createHash } from 'node:crypto';
import {
  CycleLimitError,
  deviceOf,
  encode,
  ENGINES,
  EXTERNAL_BYTES,
  Storage,
  type EngineName,
} from '../../fabric/index.js';
import { Random, randomContext, ROOMY, type Shape } from './random-context.js';

/** Both storages start alike, and stay so while the engines agree. */
const storages = { step: new Storage(deviceOf(ROOMY)), jit: new Storage(deviceOf(ROOMY)) };
const noise = createHash('shake128', { outputLength: 2 ** 16 + 1 }).digest();
for (const { external } of Object.values(storages))
  Buffer.from(external.buffer, external.byteOffset, EXTERNAL_BYTES).fill(noise);

export function externalMemoriesAgree(): boolean {
  return Buffer.compare(storages.step.external, storages.jit.external) === 0;
}

export function observeBoth(seed: number, architecture = ROOMY, shape: Shape = 'any'): Record<EngineName, object[]> {
  const { sketch, slots, results } = randomContext(seed, architecture, shape);
  const bits = encode(sketch.device, sketch);
  const observe = (engine: EngineName): object[] => {
    const random = new Random(~seed);
    const storage = architecture === ROOMY ? storages[engine] : new Storage(sketch.device);
    const memories = sketch.device.cellsOfKind.memory.map(({ id }) => storage.memoryCell(id));
    memories.forEach((memory) => memory.set(random.bytes(memory.length)));
    const context = ENGINES[engine](storage, { bits, slots, results }, { recordDemand: seed % 2 === 0 });
    const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex');
    const launch = (cycleLimit: number) => {
      const inputs = sketch.inputs.map(() => {
        const bytes = Uint8Array.from(random.bytes(random.pick([5, 300, 2000])));
        return { bytes, start: random.below(3), end: bytes.length - random.below(3) };
      });
      const outcome = context.launch({ inputs, values: random.bytes(slots.length), cycleLimit });
      return {
        cycles: [outcome.activeCycles, outcome.stallCycles],
        itemsTaken: [...outcome.itemsTaken],
        outputs: outcome.outputs.map(({ bytes, length }) => hex(bytes.subarray(0, length))),
        results: hex(outcome.results),
        demand: outcome.demand().join(),
        memories: memories.map(hex),
      };
    };
    const whole = [launch(2000), launch(2000)];
    // A limit that is just enough, one that is just too few, or one that cuts the launch anywhere.
    const [cycles] = whole[0].cycles;
    try {
      return [...whole, launch([cycles, cycles - 1, random.below(cycles)][seed % 3])];
    } catch (error) {
      if (!(error instanceof CycleLimitError)) throw error;
      return [...whole, { memories: memories.map(hex) }];
    }
  };
  return { step: observe('step'), jit: observe('jit') };
}
