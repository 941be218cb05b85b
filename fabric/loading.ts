/** What both engines share: checking a context and its launches, and holding what a launch gives. */
import { decodeCircuit } from './bits/decode.js';
import type { Circuit } from './circuit.js';
import { range, type Device } from './device.js';
import type { ContextBits, Launch, Outcome, OutputBytes } from './engine.js';
import { FabricError } from './errors.js';
import { checkSlots } from './slots.js';

/** The most that one launch may append to one output stream, or record as its demand. */
export const MAX_OUTPUT_BYTES = 2 ** 30;

export function loadCircuit(device: Device, { bits, slots, results }: ContextBits): Circuit {
  const circuit = decodeCircuit(device, bits, [...slots.map(({ cell }) => cell), ...results]);
  checkSlots(device, circuit.configuration, slots);
  const stray = results.find((cell) => device.cells[cell]?.kind !== 'basic');
  if (stray !== undefined) throw new FabricError(`a result names cell ${stray}, which is not a basic cell`);
  return circuit;
}

export function checkLaunch({ values, inputs }: Launch, slotCount: number, inputCount: number): void {
  if (values.length !== slotCount) {
    throw new FabricError(`the launch has ${values.length} values for ${slotCount} parameter slots`);
  }
  if (inputs.length !== inputCount) {
    throw new FabricError(`the launch has ${inputs.length} inputs for ${inputCount} input streams`);
  }
  for (let stream = 0; stream < inputCount; stream++) {
    const { bytes, start, end } = inputs[stream];
    if (!(start >= 0 && end <= bytes.length)) {
      throw new FabricError(`input stream ${stream} runs from ${start} to ${end}, outside its ${bytes.length} bytes`);
    }
  }
}

export class ByteSink implements OutputBytes {
  bytes = new Uint8Array(256);
  length = 0;

  /** Makes room for `count` more bytes, and returns where they go. */
  extend(count: number): number {
    const start = this.length;
    if (start + count > this.bytes.length) this.grow(start + count);
    this.length += count;
    return start;
  }

  private grow(needed: number): void {
    if (needed > MAX_OUTPUT_BYTES) throw new FabricError('one launch wrote more than 1 GB to an output stream');
    const larger = new Uint8Array(2 ** Math.ceil(Math.log2(needed)));
    larger.set(this.bytes);
    this.bytes = larger;
  }
}

export class LaunchRecord implements Outcome {
  activeCycles = 0;
  stallCycles = 0;
  memoryWords = 0;
  readonly results: Uint8Array;
  readonly outputs: readonly ByteSink[];
  readonly itemsTaken: number[];
  /** Four bytes a cycle, least significant first. */
  readonly demandBytes = new ByteSink();

  constructor(inputCount: number, outputCount: number, resultCount: number) {
    this.results = new Uint8Array(resultCount);
    this.outputs = range(outputCount).map(() => new ByteSink());
    this.itemsTaken = range(inputCount).map(() => 0);
  }

  clear(): void {
    this.activeCycles = 0;
    this.stallCycles = 0;
    this.memoryWords = 0;
    this.demandBytes.length = 0;
    for (let stream = 0; stream < this.outputs.length; stream++) this.outputs[stream].length = 0;
    for (let stream = 0; stream < this.itemsTaken.length; stream++) this.itemsTaken[stream] = 0;
  }

  demand(): Uint32Array {
    return new Uint32Array(this.demandBytes.bytes.buffer, 0, this.demandBytes.length / Uint32Array.BYTES_PER_ELEMENT);
  }
}
