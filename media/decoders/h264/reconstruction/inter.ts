/**
 * The host's side of `h264-inter.ara`. Predictions of one width and one set of weights form a group, which takes one
 * launch to interpolate and one to store.
 */
import type { Machine } from '../../../../contexts/index.js';
import {
  bindChroma,
  bindLuma,
  bindPut,
  bindWeigh,
  ChromaJobs,
  LumaJobs,
  PutJobs,
} from '../kernels/h264-inter.bindings.js';
import { xOf, yOf } from '../macroblocks/picture.js';
import { SINGLE } from '../pictures/weights.js';
import { type BandArrays, NO_SLOT, PCM, PREDICTION } from './band.js';
import { Area, Copies } from './copies.js';
import { Items } from './lists.js';
import { planesAddress, type Target } from './target.js';

class Group {
  readonly sources: readonly Items[];
  readonly destinations = new Items(PutJobs.bytes);

  /** `weights` are the first, the second and the offset. */
  constructor(
    readonly width: number,
    readonly both: boolean,
    readonly weights: Int32Array,
    jobBytes: number,
  ) {
    this.sources = [new Items(jobBytes), new Items(jobBytes)];
  }
}

function isPlain(weights: ArrayLike<number>, at: number): boolean {
  return weights[at] === SINGLE[0] && weights[at + 2] === SINGLE[2];
}

export class InterPrediction {
  private readonly luma;
  private readonly chroma;
  private readonly put;
  private readonly weigh;
  private readonly weighPairs;
  private readonly copies: Copies;
  /** The samples that `chroma` and `weigh` make in a step. */
  private readonly lanes: number;
  private readonly groups = new Map<number, Group>();
  private readonly area = new Area();
  private readonly lumaJob = LumaJobs.blank();
  private readonly chromaJob = ChromaJobs.blank();
  private readonly destination = PutJobs.blank();
  private target!: Target;

  constructor(machine: Machine) {
    this.luma = bindLuma(machine);
    this.chroma = bindChroma(machine);
    this.put = bindPut(machine);
    this.weigh = bindWeigh(machine);
    this.weighPairs = bindWeigh(machine, 'weigh_pairs');
    this.copies = new Copies(machine);
    this.lanes = this.weigh.inputs.first.layout.bytes;
  }

  predict(target: Target, { predictions, pcm, pcmSamples }: BandArrays): void {
    this.target = target;
    this.copies.begin(target);
    for (let at = 0; at < predictions.length; at += PREDICTION.size) {
      for (let plane = target.chroma ? 1 : 0; plane <= (target.chroma ? 2 : 0); plane++) {
        if (this.copies.isFull) this.run();
        this.add(predictions, at, plane);
      }
    }
    this.run();
    if (pcm.length > 0) this.putPcm(pcm, pcmSamples);
  }

  private add(records: Int32Array, at: number, plane: number): void {
    const { target, area } = this;
    const shift = plane === 0 ? 0 : 1;
    const width = records[at + PREDICTION.width] >> shift;
    const height = records[at + PREDICTION.height] >> shift;
    const corner = this.cornerOf(records[at + PREDICTION.x], records[at + PREDICTION.y], plane);
    const both = records[at + PREDICTION.secondSlot] !== NO_SLOT;
    const weights = at + PREDICTION.weights + 3 * plane;
    const stripWidth = plane === 0 ? width : Math.min(width, this.lanes);
    let group;
    for (let k = 0; k < (both ? 2 : 1); k++) {
      const vector = records[at + (k === 0 ? PREDICTION.vector : PREDICTION.secondVector)];
      const xFrac = xOf(vector) & (plane === 0 ? 3 : 7);
      const yFrac = yOf(vector) & (plane === 0 ? 3 : 7);
      area.plane = planesAddress(target, records[at + (k === 0 ? PREDICTION.slot : PREDICTION.secondSlot)]);
      if (plane === 2) area.plane += target.layout.stride >> 1;
      area.x = (records[at + PREDICTION.x] + (xOf(vector) >> 2)) >> shift;
      area.y = (records[at + PREDICTION.y] + (yOf(vector) >> 2)) >> shift;
      area.width = width;
      area.height = height;
      if (!both && xFrac + yFrac === 0 && isPlain(records, weights) && this.copies.tryCopy(area, corner)) return;
      group ??= this.groupOf(stripWidth, both, records, weights);
      if (plane === 0) this.addLuma(group.sources[k], xFrac, yFrac);
      else this.addChroma(group.sources[k], xFrac, yFrac);
    }
    for (let x = 0; group && x < width; x += stripWidth) this.addDestination(group.destinations, corner + x, height);
  }

  private addLuma(jobs: Items, xFrac: number, yFrac: number): void {
    const { area, lumaJob: job } = this;
    if (xFrac !== 0) {
      area.x -= 2;
      area.width += 5;
    }
    if (yFrac !== 0) {
      area.y -= 2;
      area.height += 5;
    }
    job.source = this.copies.reach(area) + (xFrac === 0 ? 0 : 5);
    job.fractions = 4 * yFrac + xFrac;
    job.last_row = area.height - 1;
    const at = jobs.add();
    LumaJobs.pack(jobs.bytes, at, job);
  }

  private addChroma(jobs: Items, xFrac: number, yFrac: number): void {
    const { area, chromaJob: job } = this;
    const { width } = area;
    if (xFrac !== 0) area.width++;
    if (yFrac !== 0) area.height++;
    const source = this.copies.reach(area);
    const below = yFrac === 0 ? 8 : yFrac;
    job.last_row = area.height - 1;
    job.begins_above = yFrac === 0 ? 0 : 1;
    job['weights[0]'] = (8 - xFrac) * (8 - below);
    job['weights[1]'] = xFrac * (8 - below);
    job['weights[2]'] = (8 - xFrac) * below;
    job['weights[3]'] = xFrac * below;
    for (let x = 0; x < width; x += this.lanes) {
      job.source = source + x;
      const at = jobs.add();
      ChromaJobs.pack(jobs.bytes, at, job);
    }
  }

  private addDestination(jobs: Items, corner: number, height: number): void {
    this.destination.corner = corner;
    this.destination.last_row = height - 1;
    const at = jobs.add();
    PutJobs.pack(jobs.bytes, at, this.destination);
  }

  /** `x` and `y` are in luma samples. */
  private cornerOf(x: number, y: number, plane: number): number {
    const { stride } = this.target.layout;
    return planesAddress(this.target) + (plane === 0 ? y * stride + x : ((y + plane - 1) * stride + x) >> 1);
  }

  private groupOf(width: number, both: boolean, records: Int32Array, at: number): Group {
    // Weights have 16 bits, and the offset 8 above its rounding.
    const key =
      (records[at] * 0x10000 + records[at + 1]) * 0x4000 + (records[at + 2] >> 8) * 64 + 2 * width + Number(both);
    let group = this.groups.get(key);
    if (group) return group;
    group = new Group(width, both, records.subarray(at, at + 3), (this.target.chroma ? ChromaJobs : LumaJobs).bytes);
    this.groups.set(key, group);
    return group;
  }

  private run(): void {
    this.copies.run();
    for (const group of this.groups.values()) {
      const [jobs, seconds] = group.sources;
      const { kernel, inputs, outputs, params } = this.target.chroma ? this.chroma : this.luma;
      jobs.append(seconds.bytes, 0, seconds.length);
      jobs.feed(inputs.jobs);
      params.stride.set(this.target.layout.stride);
      if (!this.target.chroma) this.luma.params.columns.set(group.width / outputs.samples.layout.bytes);
      kernel.run();
      const { bytes, byteLength } = outputs.samples;
      const isWords = !group.both && isPlain(group.weights, 0) && group.width >= 4;
      if (isWords) this.store(group.destinations, group.width, bytes, byteLength);
      else this.storeWeighted(group, bytes, byteLength);
    }
    this.groups.clear();
  }

  private store(destinations: Items, width: number, samples: Uint8Array, length: number): void {
    const { kernel, inputs, params } = this.put;
    destinations.feed(inputs.jobs);
    inputs.samples.bind(samples, 0, length);
    params.columns.set(width / 4);
    params.row_move.set(this.target.layout.stride - width + 4);
    kernel.run();
  }

  private storeWeighted({ destinations, width, both, weights }: Group, samples: Uint8Array, length: number): void {
    const { kernel, inputs, params } = width < this.lanes ? this.weighPairs : this.weigh;
    const columns = Math.ceil(width / this.lanes);
    const split = both ? length / 2 : length;
    destinations.feed(inputs.jobs);
    inputs.first.bind(samples, 0, split);
    inputs.second.bind(samples, split, length);
    params.columns.set(columns);
    params.row_move.set(this.target.layout.stride - (columns - 1) * this.lanes);
    params['weights[0]'].set(weights[0]);
    params['weights[1]'].set(weights[1]);
    params.offset.set(weights[2]);
    params.both.set(Number(both));

    kernel.run();
  }

  private putPcm(records: Int32Array, samples: Uint8Array): void {
    const destinations = new Items(PutJobs.bytes);
    const size = this.target.chroma ? 8 : 16;
    for (let at = 0; at < records.length; at += PCM.size) {
      for (const plane of this.target.chroma ? [1, 2] : [0]) {
        this.addDestination(destinations, this.cornerOf(records[at + PCM.x], records[at + PCM.y], plane), size);
      }
    }
    this.store(destinations, size, samples, samples.length);
  }
}
