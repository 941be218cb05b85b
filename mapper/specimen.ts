/** A macrocell on its own, on sample operands: what it costs, and a kernel to time and draw it in. */
import type { CellCounts } from '../fabric/cell-counts.js';
import { BOOLEAN, exactly, hull, typeOfRange } from '../frontend/dataflow/ranges.js';
import type { GraphNode, Kernel, Macrocell, Range, Stream } from '../frontend/graph.js';
import { usableOperations } from './added/operations.js';
import { printCircuit } from './circuit/print.js';
import { cellsIn } from './circuit/properties.js';
import { bytesFor } from './lower/bits.js';
import { Library } from './lower/library.js';
import { trialCircuit } from './lower/trial.js';
import type { MapOptions } from './options.js';

export interface Specimen {
  readonly cells: CellCounts;
  /** Its cells and their wiring, one a line. */
  readonly circuit: string;
  /** Feeds it from streams, and emits its result. */
  readonly kernel: Kernel;
}

export function specimenOf(macrocell: Macrocell, operands: readonly Range[], options: MapOptions): Specimen {
  const operations = usableOperations(options.architecture, options.clockMHz);
  const library = new Library(options.macrocells, options.architecture, { operations });
  const circuit = trialCircuit(library, macrocell, operands, (builder, inputs) =>
    library.expand(builder, macrocell, inputs),
  );
  return { cells: cellsIn(circuit), circuit: printCircuit(circuit), kernel: kernelAround(macrocell, operands) };
}

function streamOf(name: string, range: Range): Stream {
  const type = typeOfRange(hull(range, BOOLEAN));
  return { name, fields: [{ name: 'value', type, offset: 0 }], bytes: bytesFor(type.bits) };
}

function kernelAround(macrocell: Macrocell, operands: readonly Range[]): Kernel {
  const { name, span, generics } = macrocell;
  const constant = (value: bigint): GraphNode => ({ op: 'const', value, args: [], range: exactly(value), span });
  const inputs: Stream[] = [];
  const leaves = operands.map((range, index): GraphNode => {
    if (range.lo === range.hi) return constant(range.lo);
    const stream = inputs.push(streamOf(macrocell.inputs[index].name, range)) - 1;
    return { op: 'input', stream, field: 0, args: [], range, span };
  });
  const behaviour = macrocell.behaviour(operands);
  const { range } = behaviour.nodes[behaviour.result];
  const [one, result] = [leaves.length, leaves.length + 1];
  const call: GraphNode = { op: 'macro', macrocell: name, generics, args: [one, ...leaves.keys()], range, name, span };
  return {
    name,
    span,
    nodes: [...leaves, constant(1n), call],
    effects: [
      ...inputs.map((_, stream) => ({ op: 'take', stream, enable: one, span }) as const),
      { op: 'emit', stream: 0, fields: [result], enable: one, span },
    ],
    done: one,
    inputs,
    outputs: [streamOf('result', range)],
    params: [],
    results: [],
    buffers: [],
  };
}
