/** Says which operations equal a fragment. A proof may take 65,536 cases, so it is made only on demand, and once. */
import type { AddedOperation } from '../../fabric/index.js';
import type { Fragment } from '../../frontend/graph.js';
import { signatureOf } from './cones.js';
import { proveBitwise, type BitwiseUse } from './prove-bitwise.js';
import { proveBytes, type BytesUse } from './prove-bytes.js';

export type AddedUse = BytesUse | BitwiseUse;

const SAMPLES = 64;

export class Prover {
  private readonly guesses = new Map<string, readonly AddedUse[]>();
  private readonly proofs = new Map<AddedUse, AddedUse | undefined>();

  constructor(private readonly operations: readonly AddedOperation[]) {}

  /** The uses that give a fragment's low `bits` bits in the first few cases. */
  likely(fragment: Fragment, bits: number): readonly AddedUse[] {
    const key = `${bits} ${signatureOf(fragment)}`;
    if (!this.guesses.has(key)) {
      const bitwise = proveBitwise(fragment, bits, this.operations);
      const others = this.operations.filter((operation) => !bitwise.some((use) => use.operation === operation));
      this.guesses.set(key, [...bitwise, ...(others.length > 0 ? proveBytes(fragment, bits, others, SAMPLES) : [])]);
    }
    return this.guesses.get(key)!;
  }

  /** A use of the same operation that holds in every case, if there is one. */
  proved(fragment: Fragment, likely: AddedUse): AddedUse | undefined {
    if (likely.kind === 'bitwise') return likely;
    if (!this.proofs.has(likely))
      this.proofs.set(likely, proveBytes(fragment, likely.bits, [likely.operation], Infinity)[0]);
    return this.proofs.get(likely);
  }
}
