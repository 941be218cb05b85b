/** A context's streams and memory ports as the step engine runs them. */
import { packDemand, TAPE_ENABLED, wordsTouched } from '../bus.js';
import type { Circuit, CircuitMemoryPort, CircuitStream, Signal } from '../circuit.js';
import type { InputBytes } from '../engine.js';
import type { LaunchRecord } from '../loading.js';
import { readFlag, type Signals } from './cell-models.js';

/** A read takes two cycles: one in flight, and then it is shown until the next arrives. */
interface ReadPipeline {
  inFlight: number[] | undefined;
  shown: number[];
}

export class PortModel {
  private readonly pipelines: ReadPipeline[];

  constructor(
    private readonly circuit: Circuit,
    private readonly signals: Signals,
    private readonly external: Uint8Array,
    private readonly inputs: readonly InputBytes[],
    private readonly record: LaunchRecord,
  ) {
    this.pipelines = circuit.reads.map(({ data }) => ({ inFlight: undefined, shown: data.map(() => 0) }));
  }

  /** Drives each input's next item and each read port's data. */
  show(): void {
    const { circuit, signals } = this;
    circuit.inputs.forEach((stream, index) => {
      const { bytes, start, end } = this.inputs[index];
      const item = start + this.record.itemsTaken[index] * stream.bytes.length;
      stream.bytes.forEach((signal, byte) => (signals[signal] = item + byte < end ? bytes[item + byte] : 0));
    });
    circuit.reads.forEach(({ data }, index) => {
      data.forEach((signal, byte) => (signals[signal] = this.pipelines[index].shown[byte]));
    });
  }

  /** What this cycle asks of the buses. */
  demand(): number {
    const { circuit, signals } = this;
    const words = (ports: readonly CircuitMemoryPort[]): number =>
      ports.reduce((sum, p) => sum + readFlag(signals, p.enable) * wordsTouched(this.address(p), p.data.length), 0);
    const bytes = (streams: readonly CircuitStream[]): number =>
      streams.reduce((sum, stream) => sum + readFlag(signals, stream.strobe) * stream.bytes.length, 0);
    return packDemand(words(circuit.reads) + words(circuit.writes), bytes(circuit.inputs), bytes(circuit.outputs));
  }

  /** This cycle, as a `TapeReader` takes it. */
  tapeRecord(demand: number): Int32Array {
    const entryOf = (port: CircuitMemoryPort): number =>
      this.address(port) + TAPE_ENABLED * readFlag(this.signals, port.enable);
    return Int32Array.of(demand, ...this.circuit.reads.map(entryOf), ...this.circuit.writes.map(entryOf));
  }

  /** Reads see external memory as it was before this cycle's writes, and a later write port wins over an earlier. */
  clock(): void {
    const { circuit, signals, external, record } = this;
    circuit.inputs.forEach(({ strobe }, index) => (record.itemsTaken[index] += readFlag(signals, strobe)));
    circuit.outputs.forEach(({ bytes, strobe }, index) => {
      if (!readFlag(signals, strobe)) return;
      const start = record.outputs[index].extend(bytes.length);
      bytes.forEach((signal, byte) => (record.outputs[index].bytes[start + byte] = signals[signal]));
    });
    circuit.reads.forEach((port, index) => {
      const pipeline = this.pipelines[index];
      pipeline.shown = pipeline.inFlight ?? pipeline.shown;
      pipeline.inFlight = readFlag(signals, port.enable)
        ? port.data.map((_, byte) => external[this.address(port, byte)])
        : undefined;
    });
    for (const port of circuit.writes) {
      if (!readFlag(signals, port.enable)) continue;
      port.data.forEach((signal, byte) => (external[this.address(port, byte)] = signals[signal]));
    }
  }

  private address(port: CircuitMemoryPort, byte = 0): number {
    const first = port.address.reduceRight((high: number, signal: Signal) => (high << 8) | this.signals[signal], 0);
    return (first + byte) % this.external.length;
  }
}
