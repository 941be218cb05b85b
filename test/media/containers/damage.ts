import fc from 'fast-check';
import { expect } from 'vitest';
import { ContainerError } from '../../../media/containers/index.js';
import { asFile, asPipe, extract, join } from './builders.js';

const FAULTS: readonly ((file: Buffer, at: number, amount: number) => Buffer)[] = [
  (file, at) => file.subarray(0, at),
  (file, at) => file.subarray(at),
  (file, at, amount) => join(file.subarray(0, at), file.subarray(at + amount)),
  (file, at, amount) => join(file.subarray(0, at), [amount & 255], file.subarray(at + 1)),
  (file, at) => join(file.subarray(0, at), [0xff, 0xff, 0xff, 0xff], file.subarray(at + 4)),
  (file, at) => join(file.subarray(0, at), [0, 0, 0, 0], file.subarray(at + 4)),
];

/** However a file is damaged, it is refused with a message or gives no more than about its own bytes. */
export async function checkDamage(file: Buffer, numRuns: number): Promise<void> {
  const last = file.length - 1;
  const edge = Math.min(last, 1500);
  const place = fc.oneof(fc.nat(last), fc.nat(edge), fc.integer({ min: last - edge, max: last }));
  const faults = fc.array(fc.tuple(fc.constantFrom(...FAULTS), place, fc.nat(999)), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(faults, fc.boolean(), async (chosen, piped) => {
    const damaged = chosen.reduce((bytes, [fault, at, amount]) => fault(bytes, at, amount), file);
    const result = await extract(piped ? asPipe(damaged, 4096) : asFile(damaged)).catch((error: unknown) => {
      if (!(error instanceof ContainerError)) throw error;
    });
    if (result) expect(result.bytes.length).toBeLessThanOrEqual(2 * damaged.length);
  });
  await fc.assert(property, { seed: 1, numRuns, unbiased: true });
}
