import { aligned, type BufferPool } from '../buffer-pool.js';
import type { Work, WorkArray } from '../codec.js';

type ArrayKind = new (buffer: SharedArrayBuffer, offset: number, length: number) => WorkArray;

/** A copy of the work whose arrays all lie in one buffer from the pool, where other threads can read them. */
export function pooledCopy<T extends Work>(work: T, pool: BufferPool): { work: T; buffer: SharedArrayBuffer } {
  const entries = Object.entries(work.arrays);
  let end = entries.reduce((sum, [, array]) => sum + aligned(array.byteLength), 0);
  const buffer = pool.take(end);
  const copies = entries.map(([name, array]) => {
    end -= aligned(array.byteLength);
    const copy = new ((array instanceof Uint8Array ? Uint8Array : array.constructor) as ArrayKind)(
      buffer,
      end,
      array.length,
    );
    copy.set(array);
    return [name, copy] as const;
  });
  return { work: { ...work, arrays: Object.fromEntries(copies) }, buffer };
}
