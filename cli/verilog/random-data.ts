/** Seeded data for whatever a test bench's run was not given. */
import { createHash } from 'node:crypto';
import {
  writeField,
  type IntType,
  type KernelInterface,
  type Machine,
  type Param,
  type Stream,
} from '../../contexts/index.js';
import type { Fallbacks, Job } from '../../data/run/job.js';

const ITEMS = 256;
/** Parameters are often counts, and entries of arrays indices, so small ones keep the run short. */
const SMALL = { lo: 1n, hi: 16n };
/** External memory repeats after this many bytes. It is odd, so that rows and planes differ. */
const MEMORY_PERIOD = 2 ** 16 + 1;

type Range = IntType['range'];

export class RandomData implements Fallbacks {
  private draws = 0;

  constructor(private readonly seed: number) {}

  /** As many items as a parameter that counts them allows. */
  input({ params }: KernelInterface, stream: Stream): Uint8Array {
    const counters = params.filter(({ fallback }) => typeof fallback === 'object' && fallback.lengthOf === stream.name);
    const items = Number(counters.reduce((count, { type }) => clamp(count, type.range), BigInt(ITEMS)));
    const bytes = new Uint8Array(items * stream.bytes);
    for (let start = 0; start < bytes.length; start += stream.bytes) {
      for (const field of stream.fields) writeField(bytes, start, field, this.within(field.type.range));
    }
    return bytes;
  }

  param(_: KernelInterface, { type }: Param): bigint {
    return this.within({ lo: clamp(SMALL.lo, type.range), hi: clamp(SMALL.hi, type.range) });
  }

  /** Fills external memory, under what the job loads, and the buffers and arrays that nothing else gives values. */
  complete(job: Job, machine: Machine): Job {
    const empty = machine.buffers
      .map(({ declaration }) => declaration)
      .filter(
        ({ name, initial }) => initial.every((value) => value === 0n) && job.buffers.every(([given]) => given !== name),
      );
    const buffers = empty.map(
      ({ name, length, type }) => [name, Array.from({ length }, () => this.within(type.range))] as const,
    );
    const unfilled = machine.arrays.filter(
      (array) => job.arrays.every(({ name }) => name !== array.declaration.name) && !array.read().some(Boolean),
    );
    const arrays = unfilled.map(({ declaration: { name, type, length = ITEMS } }) => {
      const indices = { lo: clamp(0n, type.range), hi: clamp(SMALL.hi - 1n, type.range) };
      return { name, length, values: Array.from({ length }, () => this.within(indices)) };
    });
    const noise = { address: 0, bytes: Buffer.alloc(machine.memory.length, this.bytes(MEMORY_PERIOD)) };
    return {
      ...job,
      buffers: [...buffers, ...job.buffers],
      arrays: [...arrays, ...job.arrays],
      memory: [noise, ...job.memory],
    };
  }

  private within({ lo, hi }: Range): bigint {
    return lo + (BigInt(`0x${this.bytes(16).toString('hex')}`) % (hi - lo + 1n));
  }

  private bytes(count: number): Buffer {
    return createHash('shake128', { outputLength: count }).update(`${this.seed} ${this.draws++}`).digest();
  }
}

function clamp(value: bigint, { lo, hi }: Range): bigint {
  return value < lo ? lo : value > hi ? hi : value;
}
