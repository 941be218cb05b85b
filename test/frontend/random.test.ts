import { expect, test } from 'vitest';
import { randomKernel } from '../support/random-kernel.js';
import { elaborate, runKernel } from './helpers.js';
import { randomOrdered, runOrdered } from './random-ordered.js';

const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex');

test('random kernels agree with a BigInt model of their source, and every node keeps to its range', () => {
  for (let seed = 0; seed < Number(process.env.RANDOM_KERNELS ?? 150); seed++) {
    const { source, params, inputs, memory, expected } = randomKernel(seed, { size: 10 + (seed % 60) });
    const ran = runKernel(elaborate(source).kernels[0], { params, inputs, memory });
    expect({ ...ran, memory: hex(memory) }, `seed ${seed}\n${source}`).toEqual({
      ...expected,
      memory: hex(expected.memory),
    });
  }
});

test('random kernels that run in order agree with their models', async () => {
  for (let seed = 0; seed < Number(process.env.RANDOM_KERNELS ?? 30); seed++) {
    const made = randomOrdered(seed, 4 + (seed % 20));
    const found = await runOrdered(made, 'dataflow').catch((error: Error) => error.stack);
    expect(found, `seed ${seed}\n${made.source}`).toEqual(made.expected);
  }
});
