/** A whole circuit as a graph: its cells, its ports, the stalls that they cause, and its results. */
import { WORD_BYTES } from '../../architecture.js';
import { BYTES_IN_SHIFT, BYTES_OUT_SHIFT, packDemand, stallCycles, wordsTouched } from '../../bus.js';
import type { Circuit, CircuitMemoryPort, CircuitStream, Signal } from '../../circuit.js';
import { range } from '../../device.js';
import { addProbes } from '../../energy/jit-probes.js';
import type { ContextBits, LoadOptions } from '../../engine.js';
import { addCells, Wires } from './from-cells.js';
import { bitLength, constantWord, Graph, HIGH, LOW, repeated, type Word } from './graph.js';

/** What a cycle asks of one bus, or of one direction of the host bus. */
interface Load {
  readonly amount: Word;
  readonly most: number;
}

const COUNT_BITS = 9;

/**
 * The packed demand, or the tape, is one more output stream after the circuit's own. The second `stall` effect counts
 * words of external memory.
 */
export function graphOfCircuit(circuit: Circuit, context: ContextBits, options: LoadOptions): Graph {
  const graph = new Graph();
  const wires = new Wires(graph, circuit.signalCount);
  const yRegisters = addCells(wires, circuit, context.slots);
  addStreams(wires, circuit);
  addMemoryPorts(wires, circuit);

  const busOf = (loads: readonly Load[]): Load => total(graph, loads);
  const words = busOf([...circuit.reads, ...circuit.writes].map((port) => portLoad(wires, port)));
  const bytesIn = busOf(circuit.inputs.map((stream) => streamLoad(wires, stream)));
  const bytesOut = busOf(circuit.outputs.map((stream) => streamLoad(wires, stream)));
  const stallOf = (load: Load, demand: (amount: number) => number): Word =>
    stall(graph, load, (amount) => stallCycles(demand(amount), circuit.device.architecture.buses));
  const stalls = [
    stallOf(words, (amount) => packDemand(amount, 0, 0)),
    stallOf(bytesIn, (amount) => packDemand(0, amount, 0)),
    stallOf(bytesOut, (amount) => packDemand(0, 0, amount)),
  ];
  graph.effect('stall', [stalls.reduce((first, second) => larger(wires, first, second))]);
  graph.effect('stall', [words.amount], { index: 1 });
  if (options.recordDemand || options.readTape) {
    const demand = [
      ...resized(words.amount, BYTES_IN_SHIFT),
      ...resized(bytesIn.amount, BYTES_OUT_SHIFT - BYTES_IN_SHIFT),
      ...bytesOut.amount,
    ];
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

function resized(word: Word, width: number): Word {
  return [...word, ...repeated(LOW, width)].slice(0, width);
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

function portLoad(wires: Wires, { address, data, enable }: CircuitMemoryPort): Load {
  const touched = range(WORD_BYTES).map((start) => wordsTouched(start, data.length));
  const index = [...wires.word(address[0]).slice(0, Math.log2(WORD_BYTES)), wires.flag(enable)];
  const table = [...touched.map(() => 0), ...touched];
  return { amount: wires.graph.word('lookup', COUNT_BITS, [index], { table }), most: Math.max(...touched) };
}

function streamLoad(wires: Wires, { bytes, strobe }: CircuitStream): Load {
  const amount = constantWord(bytes.length, COUNT_BITS).map((bit) => (bit === HIGH ? wires.flag(strobe) : LOW));
  return { amount, most: bytes.length };
}

function total(graph: Graph, loads: readonly Load[]): Load {
  const add = (sum: Load, { amount, most }: Load): Load => {
    const bits = graph.word('add', COUNT_BITS + 1, [sum.amount, amount, [LOW]]);
    return { amount: resized(bits.slice(0, bitLength(sum.most + most)), COUNT_BITS), most: sum.most + most };
  };
  return loads.reduce(add, { amount: repeated(LOW, COUNT_BITS), most: 0 });
}

function stall(graph: Graph, { amount, most }: Load, cycles: (amount: number) => number): Word {
  const table = range(2 ** bitLength(most)).map((value) => cycles(Math.min(value, most)));
  return graph.word('lookup', COUNT_BITS, [amount.slice(0, bitLength(most))], { table });
}

function larger(wires: Wires, first: Word, second: Word): Word {
  const difference = wires.graph.word('subtract', COUNT_BITS + 1, [first, second, [LOW]]);
  return wires.select(difference[COUNT_BITS], second, first);
}
