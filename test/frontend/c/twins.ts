/** Runs a function of examples/c/ and its twin in the language, on the same data. */
import { readFileSync } from 'node:fs';
import { openMachine, type Machine } from '../../../index.js';
import { casesIn, dataFor, open, run, type Outcome } from './cases.js';

export const TWINS = ['fir', 'sad', 'sobel', 'histogram', 'matmul'];

export interface Measured {
  readonly outcome: Outcome;
  /** Of each context, its area times all its cycles, and the host's transfers at the largest area. */
  readonly cost: number;
  readonly summary: string;
}

function measured(machine: Machine, outcome: Outcome): Measured {
  const { contexts, hostTransferCycles, cycles } = machine.report();
  const used = contexts.filter(({ launches }) => launches > 0);
  const own = used.map((each) => each.area * (each.activeCycles + each.stallCycles + each.overheadCycles));
  const cost = own.reduce((a, b) => a + b) + hostTransferCycles * Math.max(...used.map(({ area }) => area));
  return { outcome, cost, summary: `area ${used.map(({ area }) => area).join(' + ')}, ${cycles} cycles` };
}

export async function measureTwins(name: string): Promise<{ c: Measured; ara: Measured }> {
  const text = readFileSync(new URL(`../../../examples/c/${name}.c`, import.meta.url), 'utf8');
  const [sample] = casesIn(`${name}.c`, text.replace(new RegExp(`^.* ${name}\\(`, 'm'), '// run\n$&'));
  const machine = await open(sample, 'jit');
  const data = dataFor(sample, machine);
  const c = measured(machine, run(sample, machine, data));

  const source = `${readFileSync(new URL('twins.ara', import.meta.url), 'utf8')}program twin { ${name} }`;
  const twin = await openMachine({ source });
  const kernel = twin.kernel(name);
  const placed = data.slice(0, kernel.params.length).map((array, position) => {
    const Entries = { 8: [Uint8Array, Int8Array], 16: [Uint16Array, Int16Array], 32: [Uint32Array, Int32Array] }[
      array.type.bits
    ]![Number(array.type.signed)];
    const entries = new Entries(
      twin.memory.buffer as ArrayBuffer,
      twin.memory.byteOffset + (position << 16),
      array.length,
    );
    entries.set(array.values.map(Number));
    kernel.params[position].set(position << 16);
    return { name: array.name, entries };
  });
  kernel.run();
  const outcome = Object.fromEntries([
    ...placed.map(({ name, entries }) => [name, entries.join(' ')]),
    ...kernel.results.map((result) => ['return', String(result.get())]),
    ...(name === 'histogram' ? [['counts', twin.buffer('counts').read().join(' ')]] : []),
  ]);
  return { c, ara: measured(twin, outcome) };
}
