/** A circuit to WebAssembly: a graph, optimised; its cycles, cut out and forked; a program; a function. */
import type { Circuit } from '../circuit.js';
import { rowBytes } from '../energy/watch.js';
import type { ContextBits, LoadOptions } from '../engine.js';
import { emit } from './code/emit.js';
import { lower } from './code/lower.js';
import { Placement } from './code/placement.js';
import { CELL_BYTES, type MemoryMap } from './code/program.js';
import type { FunctionBody } from './code/wasm.js';
import { planForks, unforked } from './graph/forks.js';
import { findNoise } from './graph/noise.js';
import { graphOfCircuit } from './graph/from-circuit.js';
import { optimise } from './graph/optimise.js';
import { choosePhases, mapCourse } from './graph/phases.js';

export interface Compiled {
  readonly body: FunctionBody;
  /** The demand or the tape follows its outputs, if one is asked for. A watch's rows come last of all. */
  readonly map: MemoryMap;
}

export function compileCircuit(circuit: Circuit, context: ContextBits, options: LoadOptions): Compiled {
  const whole = graphOfCircuit(circuit, context, options);
  const nodes = optimise(whole);
  const cut = choosePhases(whole, nodes);

  const outputs = circuit.outputs.map(({ bytes }) => bytes.length);
  const sizes = {
    slots: context.slots.length,
    results: context.results.length,
    inputs: circuit.inputs.map(({ bytes }) => bytes.length),
    outputs: options.recordDemand ? [...outputs, Uint32Array.BYTES_PER_ELEMENT] : outputs,
  };
  if (options.readTape) sizes.outputs.push(CELL_BYTES * (1 + circuit.reads.length + circuit.writes.length));
  if (options.watch) sizes.outputs.push(rowBytes(options.watch.probes));
  const warmUp = cut.warmUp.reduce((sum, { count }) => sum + count, 0);
  const placement = new Placement(whole, nodes, sizes, cut.phases, warmUp);
  const noisy = findNoise(whole, nodes, cut.phases);
  const plans = mapCourse(cut, unforked, (period) => planForks(period, noisy, cut.periods.length));
  const body = emit(lower({ whole, nodes, cut, plans }, placement));
  return { body, map: placement.map };
}
