import { deepStrictEqual } from 'node:assert';
import { preset } from '../../fabric/index.js';
import type { Architecture } from '../../fabric/index.js';
import { createBufferStorage, elaborateProgram, interpretKernel, packItems } from '../../frontend/index.js';
import { openLibrary } from '../../contexts/compiler/library.js';
import { mapKernel } from '../../mapper/index.js';
import type { MapOptions, Netlist } from '../../mapper/index.js';
import { runNetlist } from './netlist-runner.js';

export const ARAM = preset('aram') as Architecture;

export function mapSource(text: string, options: Partial<MapOptions> = {}) {
  const { macrocells } = openLibrary();
  const program = elaborateProgram('test.ara', { library: macrocells, readSource: (name) => ({ name, text }) });
  const [kernel] = program.kernels;
  const all = [...macrocells, ...program.macrocells];
  return { kernel, netlist: mapKernel(kernel, { architecture: ARAM, clockMHz: 80, macrocells: all, ...options }) };
}

export function cellsOf({ cells }: Netlist) {
  const counts: Record<string, number> = {};
  for (const { fn } of cells) counts[fn.kind] = (counts[fn.kind] ?? 0) + 1;
  return counts;
}

export interface Data {
  params?: Record<string, bigint>;
  inputs?: Record<string, bigint[]>;
  memory?: Uint8Array;
}

/** Maps a kernel, and throws unless its netlist does what the interpreter does, in the cycles that it states. */
export function checkMapping(text: string, data: Data, options: Partial<MapOptions> = {}): Netlist {
  const { kernel, netlist } = mapSource(text, options);
  const items = (name: string) => data.inputs?.[name] ?? [];
  const inputs = Object.fromEntries(
    kernel.inputs.map((stream) => [
      stream.name,
      packItems(
        stream,
        items(stream.name).map((item) => [item]),
      ),
    ]),
  );
  const fallbacks = kernel.params.map(({ name, fallback }) => [
    name,
    typeof fallback === 'object' ? BigInt(items(fallback.lengthOf).length) : fallback,
  ]);
  const params = { ...Object.fromEntries(fallbacks), ...data.params };
  const buffers = Object.fromEntries(kernel.buffers.map((buffer) => [buffer.name, createBufferStorage(buffer)]));
  const [memory, expectedMemory] = [0, 1].map(() => Uint8Array.from(data.memory ?? []));
  const expected = interpretKernel(kernel).launch({ params, inputs, buffers, memory: expectedMemory });
  const actual = runNetlist(kernel, netlist, {
    params,
    inputs,
    memory,
    memoryDepth: options.architecture?.depths?.memory,
  });
  deepStrictEqual(actual, {
    cycles: (expected.steps - 1) * netlist.interval + netlist.latency + 1,
    results: { ...expected.results },
    outputs: Object.fromEntries(
      Object.entries(expected.outputs).map(([name, bytes]) => [name, Uint8Array.from(bytes)]),
    ),
  });
  deepStrictEqual(memory, expectedMemory);
  return netlist;
}
