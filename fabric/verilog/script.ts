/** Recorded launches as the commands that `tb/aram_tb.v` obeys. */
import { depthsOf } from '../architecture.js';
import { encode } from '../bits/encode.js';
import { range, type Device } from '../device.js';
import { withSlotValues } from '../slots.js';
import type { ContextModule } from './context-module.js';
import type { RecordedLaunch } from './recorder.js';
import { fileText, hexadecimal } from './text.js';

export function bitsPath({ name }: ContextModule): string {
  return `contexts/${name}.hex`;
}

/** For `$readmemh`: one byte a line, from the first. */
export function bitsText({ context }: ContextModule): string {
  return fileText([...context.bits].map((byte) => hexadecimal([byte])));
}

/** The launches must have been recorded with `signLines`. */
export function scriptOf(
  device: Device,
  modules: readonly ContextModule[],
  launches: readonly RecordedLaunch[],
): string {
  const writer = new ScriptWriter(device);
  for (const launch of launches) writer.launch(modules[launch.context], launch);
  return writer.finish();
}

class ScriptWriter {
  private readonly lines: string[] = [];
  /** What the test bench has in its configuration, its memory cells and its external memory. */
  private loaded?: { readonly module: ContextModule; bits: Uint8Array };
  private cells?: Uint8Array;
  private readonly external = new Map<number, number>();
  /** Those of a memory cell. */
  private readonly addresses: readonly number[];

  constructor(private readonly device: Device) {
    this.addresses = range(depthsOf(device.architecture).memory);
  }

  launch(module: ContextModule, launch: RecordedLaunch): void {
    this.configure(module, launch);
    this.provideMemory(launch);
    this.say('launch');
    this.run(module, launch);
    this.say(launch.ended ? 'done' : 'stop');
    launch.results.forEach((byte, index) => this.say('result', module.context.results[index], byte));
    this.cells = launch.cellsAfter;
    this.expectCells(
      this.addresses.filter((at) => this.row(launch.cellsBefore, at) !== this.row(launch.cellsAfter, at)),
    );
  }

  /** A write to a memory cell that should not have happened shows at the next read of it, or else here. */
  finish(): string {
    if (this.cells?.length) this.expectCells(this.addresses);
    this.say('end');
    return fileText(this.lines);
  }

  private say(command: string, ...fields: (number | string)[]): void {
    this.lines.push([command, ...fields.map((field) => field.toString(16))].join(' '));
  }

  private configure(module: ContextModule, { context, values }: RecordedLaunch): void {
    if (this.loaded?.module !== module) {
      this.say('load', context, bitsPath(module));
      this.loaded = { module, bits: module.context.bits };
    }
    const { loaded } = this;
    const bits = encode(this.device, withSlotValues(module.circuit.configuration, module.context.slots, values));
    bits.forEach((byte, address) => byte !== loaded.bits[address] && this.say('bits', address, byte));
    values.forEach((value, slot) => this.say('slot', slot, value));
    loaded.bits = bits;
  }

  private provideMemory({ found, cellsBefore }: RecordedLaunch): void {
    for (const [address, byte] of found) {
      if (this.external.get(address) !== byte) this.say('memory', address, byte);
      this.external.set(address, byte);
    }
    for (const address of this.addresses) {
      const stale = this.offsets(address).map((offset) => this.cells?.[offset] !== cellsBefore[offset]);
      const mask = stale.reduce((sum, isStale, cell) => sum | (BigInt(isStale) << BigInt(cell)), 0n);
      if (mask !== 0n) this.say('fill', address, mask.toString(16), this.row(cellsBefore, address));
    }
  }

  private run({ circuit }: ContextModule, { cycles, inputs, outputs }: RecordedLaunch): void {
    const items = (streams: typeof circuit.inputs, data: readonly Uint8Array[]): (() => string)[] =>
      streams.map(({ bytes }, stream) => itemReader(data[stream], bytes.length));
    const [nextInput, nextOutput] = [items(circuit.inputs, inputs), items(circuit.outputs, outputs)];
    nextInput.forEach((next, stream) => this.say('in', stream, next()));
    for (const { stalls, taken, emitted, stored, signature } of cycles) {
      this.say('cycle', stalls, taken, emitted, stored.length, signature);
      nextOutput.forEach((next, stream) => (emitted >> stream) & 1 && this.say('out', stream, next()));
      nextInput.forEach((next, stream) => (taken >> stream) & 1 && this.say('in', stream, next()));
      for (const [address, byte] of stored) {
        this.say('stored', address, byte);
        this.external.set(address, byte);
      }
    }
  }

  private expectCells(addresses: readonly number[]): void {
    for (const address of addresses) this.say('cells', address, this.row(this.cells!, address));
  }

  /** Where one address of each memory cell lies in the contents of them all. */
  private offsets(address: number): number[] {
    return this.device.cellsOfKind.memory.map(({ index }) => index * this.addresses.length + address);
  }

  private row(cells: Uint8Array, address: number): string {
    return hexadecimal(this.offsets(address).map((offset) => cells[offset]));
  }
}

/** Gives one item after another, and zeros past the end. */
function itemReader(bytes: Uint8Array, size: number): () => string {
  let start = 0;
  return () => hexadecimal(bytes.subarray(start, (start += size))) || '0';
}
