/** A whole circuit as a graph: its cells, its ports, the stalls that they cause, and its results. */
import { WORD_BYTES } from '../../architecture.js';
import type { Circuit, CircuitStream, Signal } from '../../circuit.js';
import { addProbes } from '../../energy/jit-probes.js';
import type { ContextBits, LoadOptions } from '../../engine.js';
import { addTally } from './from-buses.js';
import { addCells, Wires } from './from-cells.js';
import { Graph, HIGH, resized, type Word } from './graph.js';

/** The packed demand, or the tape, is one more output stream after the circuit's own. */
export function graphOfCircuit(circuit: Circuit, context: ContextBits, options: LoadOptions): Graph {
  const graph = new Graph();
  const wires = new Wires(graph, circuit.signalCount);
  const yRegisters = addCells(wires, circuit, context.slots);
  addStreams(wires, circuit);
  addMemoryPorts(wires, circuit);

  const demand = addTally(wires, circuit);
  if (options.recordDemand || options.readTape) {
    const ports = options.readTape ? [...circuit.reads, ...circuit.writes] : [];
    const entries = ports.map(({ address, enable }) => [...joined(wires, address), wires.flag(enable)]);
    [demand, ...entries].forEach((word, at) => {
      graph.effect('emit', [resized(word, 32), [HIGH]], { index: circuit.outputs.length, offset: WORD_BYTES * at });
    });
  }
  if (options.watch) addProbes(wires, options.watch.probes);

  graph.effect('done', [[wires.flag(circuit.done)]]);
  context.results.forEach((cell, index) => graph.effect('result', [yRegisters.get(cell)!], { index }));
  return graph;
}

function joined(wires: Wires, signals: readonly Signal[]): Word {
  return signals.flatMap((signal) => wires.word(signal));
}

function driveBytes(wires: Wires, signals: readonly Signal[], word: Word): void {
  signals.forEach((signal, byte) => wires.drive(signal, word.slice(8 * byte, 8 * byte + 8)));
}

function forEachWord({ bytes }: CircuitStream, visit: (signals: readonly Signal[], offset: number) => void): void {
  for (let offset = 0; offset < bytes.length; offset += WORD_BYTES) {
    visit(bytes.slice(offset, offset + WORD_BYTES), offset);
  }
}

function addStreams(wires: Wires, circuit: Circuit): void {
  const { graph } = wires;
  circuit.inputs.forEach((stream, index) => {
    graph.effect('take', [[wires.flag(stream.strobe)]], { index });
    forEachWord(stream, (signals, offset) => {
      driveBytes(wires, signals, graph.word('input', 8 * signals.length, [], { index, offset }));
    });
  });
  circuit.outputs.forEach((stream, index) => {
    forEachWord(stream, (signals, offset) => {
      graph.effect('emit', [joined(wires, signals), [wires.flag(stream.strobe)]], { index, offset });
    });
  });
}

function addMemoryPorts(wires: Wires, circuit: Circuit): void {
  const { graph } = wires;
  for (const { address, data, enable } of circuit.reads) {
    const loaded = graph.word('external', 8 * data.length, [joined(wires, address)]);
    driveBytes(wires, data, wires.delay(wires.delay(loaded, wires.flag(enable)), HIGH));
  }
  for (const { address, data, enable } of circuit.writes) {
    graph.effect('storeExternal', [joined(wires, data), joined(wires, address), [wires.flag(enable)]]);
  }
}
