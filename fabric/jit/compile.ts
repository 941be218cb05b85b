/** A circuit to WebAssembly: graph, optimised graph, program, module. */
import type { Circuit } from '../circuit.js';
import type { ContextBits, LoadOptions } from '../engine.js';
import { emit } from './code/emit.js';
import { lower } from './code/lower.js';
import type { MemoryMap } from './code/program.js';
import { graphOfCircuit } from './graph/from-circuit.js';
import { optimise } from './graph/optimise.js';

export interface Compiled {
  readonly module: Uint8Array<ArrayBuffer>;
  /** With `recordDemand`, its last output is the demand. */
  readonly map: MemoryMap;
}

export function compileCircuit(circuit: Circuit, context: ContextBits, options: LoadOptions): Compiled {
  const graph = graphOfCircuit(circuit, context, options);
  const outputs = circuit.outputs.map(({ bytes }) => bytes.length);
  const { program, map } = lower(graph, optimise(graph), {
    slots: context.slots.length,
    results: context.results.length,
    inputs: circuit.inputs.map(({ bytes }) => bytes.length),
    outputs: options.recordDemand ? [...outputs, Uint32Array.BYTES_PER_ELEMENT] : outputs,
  });
  return { module: emit(program), map };
}
