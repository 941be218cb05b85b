/** Runs a picture's batches through IQ, the two passes of the IDCT, and MC. */
import type { InputPort, KernelHandle, Machine, ParamPort } from '../../../contexts/index.js';
import type { PictureSettings, PictureWork } from './picture-work.js';

/** Each share takes this part of the batches that are left, so that threads finish close together. */
const SHARE_OF_REST = 1 / 5;
const SMALLEST_SHARE = 16;

/**
 * Cuts a picture into shares: runs of batches that one thread takes at a time. Share `i` ends where share `i + 1`
 * begins. The cuts are the same for any number of threads. Stages that lie side by side take the picture whole.
 */
export function shareBounds(work: PictureWork, sideBySide: boolean): number[] {
  const batches = batchCount(work);
  if (sideBySide) return [0, batches];
  const bounds = [0];
  for (let end = 0; end < batches; bounds.push(end)) {
    end = Math.min(batches, end + Math.max(SMALLEST_SHARE, Math.floor(SHARE_OF_REST * (batches - end))));
  }
  return bounds;
}

export function batchCount(work: PictureWork): number {
  return work.bounds.jobs.length - 1;
}

export class BackEnd {
  private readonly iq: KernelHandle;
  private readonly passes: readonly { readonly kernel: KernelHandle; readonly blocks: ParamPort }[];
  private readonly mc: KernelHandle;
  private readonly blocks: InputPort;
  private readonly tokens: InputPort;
  private readonly jobs: InputPort;
  /** What the settings last put in each buffer. */
  private readonly written = new Map<string, Buffer>();

  constructor(private readonly machine: Machine) {
    this.iq = machine.kernel('iq');
    this.mc = machine.kernel('mc');
    this.passes = ['idct_rows', 'idct_columns']
      .map((name) => machine.kernel(name))
      .map((kernel) => ({ kernel, blocks: kernel.param('blocks') }));
    this.blocks = this.iq.input('blocks');
    this.tokens = this.iq.input('tokens');
    this.jobs = this.mc.input('jobs');
  }

  /**
   * Runs the batches from `first` up to `end`, and notes what each cost. A share pays for loading an empty array, so
   * that its cycles do not depend on what its thread ran before.
   */
  runShare(work: PictureWork, first: number, end: number, batchCycles?: Float32Array): void {
    this.machine.unload();
    this.apply(work.settings);
    for (let batch = first; batch < end; batch++) {
      const cycles = this.runBatch(work, batch);
      if (batchCycles) batchCycles[batch] = cycles;
    }
  }

  private apply({ params = {}, buffers = {} }: PictureSettings): void {
    for (const [name, values] of Object.entries(buffers)) {
      // An empty array is paid for when it is loaded, so leaving out a write that changes nothing saves no cycle.
      if (this.written.get(name)?.equals(values)) continue;
      this.machine.buffer(name).write(values);
      this.written.set(name, Buffer.from(values));
    }
    for (const [context, values] of Object.entries(params)) {
      for (const [name, value] of Object.entries(values)) this.machine.kernel(context).param(name).set(value);
    }
  }

  private runBatch({ streams, bounds, marks }: PictureWork, batch: number): number {
    const count = (bounds.blocks[batch + 1] - bounds.blocks[batch]) / this.blocks.layout.bytes;
    this.machine.after(marks[batch]);
    this.machine.useCopy(batch % 2 === 0 ? 0 : 1);
    let cycles = 0;
    if (count > 0) {
      this.blocks.bind(streams.blocks, bounds.blocks[batch], bounds.blocks[batch + 1]);
      this.tokens.bind(streams.tokens, bounds.tokens[batch], bounds.tokens[batch + 1]);
      cycles += this.iq.run();
      for (const pass of this.passes) {
        pass.blocks.set(count);
        cycles += pass.kernel.run();
      }
    }
    this.jobs.bind(streams.jobs, bounds.jobs[batch], bounds.jobs[batch + 1]);
    return cycles + this.mc.run();
  }
}
