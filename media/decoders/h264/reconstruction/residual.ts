/**
 * The host's side of `h264-scaling.ara` and `h264-transform.ara`. All of a band's blocks of one size are transformed at
 * once, in the order of their waves, and each wave then adds its own stretch of the result.
 */
import type { Machine, OutputPort } from '../../../../contexts/index.js';
import * as scaling from '../kernels/h264-scaling.bindings.js';
import {
  AddResidualCorners,
  bindAddResidual,
  bindTransform4x4,
  bindTransform8x8,
} from '../kernels/h264-transform.bindings.js';
import type { BandArrays } from './band.js';
import { BLOCK, is8x8, SCAN } from './coded-blocks.js';
import { Items } from './lists.js';
import { planesAddress, type Target } from './target.js';
import type { Waves } from './waves.js';

const SAMPLE_BYTES = 2;
/** Where the tables of places have the DC of Intra 16 × 16; that of chroma follows. */
const LUMA_DC_PLACE = 144;

/** For each size: the transform's steps for a block, and those by which it delays one. */
const SIZES = [
  { samples: 16, steps: 4, delay: 3 },
  { samples: 64, steps: 64, delay: 88 },
];

export class Residual {
  private readonly hadamard;
  private readonly scale;
  private readonly spread;
  private readonly transforms;
  private readonly adder;
  private readonly weightScale;
  private readonly jobs = new Items(scaling.ScaleJobs.bytes);
  private readonly job = scaling.ScaleJobs.blank();
  private readonly tokens = new Items(scaling.ScaleTokens.bytes);
  private readonly dcJobs = new Items(scaling.HadamardJobs.bytes);
  private readonly dcTokens = new Items(scaling.HadamardTokens.bytes);
  /** A transform's first pass, fetched before its second overwrites it. */
  private readonly firstPass = new Items(1);
  /** For each size: its blocks' corners, where each wave's end, and how many have been added. */
  private readonly queues = SIZES.map(() => ({ corners: new Items(AddResidualCorners.bytes), ends: [0], added: 0 }));

  constructor(private readonly machine: Machine) {
    this.hadamard = scaling.bindHadamard(machine);
    this.scale = scaling.bindScale(machine);
    this.spread = scaling.bindSpread(machine);
    this.transforms = [bindTransform4x4(machine), bindTransform8x8(machine)];
    this.adder = bindAddResidual(machine);
    this.weightScale = scaling.bindBuffers(machine).weight_scale;
  }

  /** Every block of the band must have its wave by now. */
  transform(target: Target, band: BandArrays, waves: Waves): void {
    const { blocks } = band;
    for (let at = 0; at < blocks.length; at += BLOCK.size) {
      const wave = waves.at(waves.latest(blocks[at + BLOCK.x], blocks[at + BLOCK.y], 1, 1));
      wave.blocks[Number(is8x8(blocks[at + BLOCK.scan]))].push(at);
    }
    if (blocks.length > 0) this.weightScale.write(band.weightScale);
    this.machine.charge('copy', band.tokens.length);
    this.queues.forEach((queue, size) => {
      for (const list of [this.jobs, this.tokens, this.dcJobs, this.dcTokens, queue.corners]) list.length = 0;
      queue.added = 0;
      queue.ends = waves.all().map((wave) => {
        for (const at of wave.blocks[size]) this.queue(target, band, at, queue.corners);
        return queue.corners.count;
      });
      if (queue.corners.length > 0) this.run(target, size, queue.corners.count);
    });
  }

  /** Waves must come in order. */
  add({ layout: { stride } }: Target, wave: number): void {
    const { kernel, inputs, params } = this.adder;
    this.queues.forEach((queue, size) => {
      const [first, end] = [queue.added, queue.ends[wave]];
      if (first === end) return;
      const blockBytes = SAMPLE_BYTES * SIZES[size].samples;
      inputs.corners.bind(queue.corners.bytes, first * AddResidualCorners.bytes, end * AddResidualCorners.bytes);
      inputs.residual.bind(this.transforms[size].outputs.columns.bytes, first * blockBytes, end * blockBytes);
      params.last_step.set(SIZES[size].samples / 4 - 1);
      params.even_move.set(size === 0 ? stride : 4);
      params.odd_move.set(size === 0 ? stride : stride - 4);
      kernel.run();
      queue.added = end;
    });
  }

  private queue(target: Target, { blocks, tokens }: BandArrays, at: number, corners: Items): void {
    const { job, jobs, dcJobs } = this;
    const count = blocks[at + BLOCK.count];
    const start = blocks[at + BLOCK.start];
    const isDc = blocks[at + BLOCK.scan] === SCAN.dc;
    (isDc ? this.dcTokens : this.tokens).append(tokens, start, start + count * scaling.ScaleTokens.bytes);
    if (isDc) {
      const place = dcJobs.add();
      scaling.HadamardJobs.pack(dcJobs.bytes, place, count);
      return;
    }
    job.has_dc = blocks[at + BLOCK.hasDc];
    job.last_token = count + job.has_dc - 1;
    job.ends_block = blocks[at + BLOCK.ends];
    job.first_place = blocks[at + BLOCK.scan];
    job.weights = blocks[at + BLOCK.weights];
    job.qp_per = Math.floor(blocks[at + BLOCK.qp] / 6);
    job.qp_rem = blocks[at + BLOCK.qp] % 6;
    const place = jobs.add();
    scaling.ScaleJobs.pack(jobs.bytes, place, job);
    if (!job.ends_block) return;
    const corner = planesAddress(target) + blocks[at + BLOCK.y] * target.layout.stride + blocks[at + BLOCK.x];
    const end = corners.add();
    AddResidualCorners.pack(corners.bytes, end, corner);
  }

  private run({ chroma }: Target, size: number, count: number): void {
    const { scale, spread, firstPass } = this;
    const { samples, steps, delay } = SIZES[size];
    this.jobs.feed(scale.inputs.jobs);
    this.tokens.feed(scale.inputs.tokens);
    scale.inputs.dcs.bind(this.transformDcs(chroma));
    scale.params.dc_place.set(LUMA_DC_PLACE + Number(chroma));
    scale.params.dc_rounding.set(chroma ? 0 : 32);
    scale.kernel.run();

    spread.inputs.coefficients.bind(bytesOf(scale.outputs.coefficients));
    spread.params.count.set(count);
    spread.params.last_read.set((SAMPLE_BYTES * samples) / spread.outputs.rows.layout.bytes - 1);
    spread.kernel.run();

    const { kernel, inputs, outputs, params } = this.transforms[size];
    params.steps.set(steps * count + delay);
    inputs.rows.bind(bytesOf(spread.outputs.rows));
    kernel.run();
    firstPass.length = 0;
    firstPass.append(outputs.columns.bytes, 0, outputs.columns.byteLength);
    inputs.rows.bind(firstPass.view());
    kernel.run();
  }

  private transformDcs(chroma: boolean): Uint8Array {
    const { kernel, inputs, outputs, params } = this.hadamard;
    if (this.dcJobs.length === 0) return new Uint8Array(0);
    this.dcJobs.feed(inputs.jobs);
    this.dcTokens.feed(inputs.tokens);
    params.chroma.set(Number(chroma));
    kernel.run();
    return bytesOf(outputs.dcs);
  }
}

function bytesOf({ bytes, byteLength }: OutputPort): Uint8Array {
  return bytes.subarray(0, byteLength);
}
