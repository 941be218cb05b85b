/**
 * The back end of MPEG-1, MPEG-2, H.263 and MPEG-4. One launch of MC writes a share's predictions to the frame. Its coded
 * blocks then go through IQ and the two passes of the IDCT in batches, and the second pass adds them to the frame.
 */
import type { InputPort, KernelHandle, Machine, OutputPort } from '../../../contexts/index.js';
import { bindIdctColumns, bindIdctRows, IdctColumnsPlaces } from '../idct/sparse-idct.bindings.js';
import type { BackEnd, Work } from './codec.js';
import { describeFrames } from './describe-frames.js';
import { GREY_PATCH } from './frame-store.js';
import { bindMc } from './mc.bindings.js';
import {
  blocksInBatch,
  type Launches,
  type PictureSettings,
  type Share,
  type ShareArrays,
  type ShareData,
} from './share.js';

/** A codec's own IQ. It writes its n-th block into slot n of `dequantised`, and keeps nothing between launches. */
export interface Dequantiser {
  readonly kernel: KernelHandle;
  readonly inputs: { readonly blocks: InputPort; readonly tokens: InputPort };
  readonly outputs: { readonly rows: OutputPort };
}

export class BlockBackEnd implements BackEnd {
  private readonly mc: ReturnType<typeof bindMc>;
  private readonly rows: ReturnType<typeof bindIdctRows>;
  private readonly columns: ReturnType<typeof bindIdctColumns>;
  private readonly slots: number;
  /** What the settings last put in each buffer of each copy. */
  private readonly written = new Map<string, Buffer>();

  constructor(
    private readonly machine: Machine,
    private readonly iq: Dequantiser,
  ) {
    this.mc = bindMc(machine);
    this.rows = bindIdctRows(machine);
    this.columns = bindIdctColumns(machine);
    this.slots = blocksInBatch(machine);
    for (const records of [this.mc.inputs.jobs, iq.inputs.blocks, this.columns.inputs.places]) records.countAsJobs();
  }

  perform(work: Work, copy: number): void {
    const { stride } = work.data as Launches | ShareData;
    describeFrames(this.machine, stride, GREY_PATCH.lines);
    if ('launches' in (work.data as object)) this.launch(work.data as Launches);
    else this.runShare(work as Share, copy);
  }

  private launch({ context, launches }: Launches): void {
    const kernel = this.machine.kernel(context);
    for (const params of launches) {
      for (const name in params) kernel.param(name).set(params[name]);
      kernel.run();
    }
  }

  private runShare({ data, arrays }: Share, copy: number): void {
    const { slots } = this;
    const { cycleMap } = data;
    this.apply(data.settings, copy);
    if (data.readsGrey) this.paintGrey(data.stride);
    this.mc.inputs.jobs.bind(arrays.jobs);
    const cycles = arrays.jobs.length > 0 ? this.mc.kernel.run() : 0;
    if (cycleMap) spread(cycles, arrays.jobOwners, cycleMap);
    for (let batch = 0; batch < arrays.tokenEnds.length; batch++) {
      const cycles = this.runBatch(arrays, batch);
      if (cycleMap) spread(cycles, arrays.blockOwners.subarray(slots * batch, slots * (batch + 1)), cycleMap);
    }
  }

  private runBatch(arrays: ShareArrays, batch: number): number {
    const { iq, rows, columns, slots } = this;
    bindPart(iq.inputs.blocks, arrays.blocks, batch, slots * iq.inputs.blocks.layout.bytes);
    iq.inputs.tokens.bind(arrays.tokens, batch > 0 ? arrays.tokenEnds[batch - 1] : 0, arrays.tokenEnds[batch]);
    let cycles = iq.kernel.run();
    rows.inputs.rows.bind(iq.outputs.rows.bytes, 0, iq.outputs.rows.byteLength);
    cycles += rows.kernel.run();
    bindPart(columns.inputs.places, arrays.places, batch, slots * IdctColumnsPlaces.bytes);
    return cycles + columns.kernel.run();
  }

  private apply({ params = {}, buffers = {} }: PictureSettings, copy: number): void {
    for (const [name, values] of Object.entries(buffers)) {
      // An empty array is paid for when it is loaded, so leaving out a write that changes nothing saves no cycle.
      if (this.written.get(`${name} ${copy}`)?.equals(values)) continue;
      this.machine.buffer(name).write(values);
      this.written.set(`${name} ${copy}`, Buffer.from(values));
    }
    for (const [context, values] of Object.entries(params)) {
      for (const [name, value] of Object.entries(values)) this.machine.kernel(context).param(name).set(value);
    }
  }

  private paintGrey(stride: number): void {
    const { width, lines, value } = GREY_PATCH;
    for (let line = 0; line < lines; line++) this.machine.memory.fill(value, line * stride, line * stride + width);
    this.machine.charge('process', width * lines);
    this.machine.invalidateCache();
  }
}

/** Binds the part with that index, of those of `size` bytes that `bytes` is cut into. */
function bindPart(port: InputPort, bytes: Uint8Array, index: number, size: number): void {
  port.bind(bytes, Math.min(index * size, bytes.length), Math.min((index + 1) * size, bytes.length));
}

/** Those that share a launch share its cycles evenly. */
function spread(cycles: number, owners: Int32Array, map: Float32Array): void {
  for (const owner of owners) map[owner] += cycles / owners.length;
}
