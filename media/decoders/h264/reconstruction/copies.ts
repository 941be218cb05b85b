/** The host's side of `copy`: whole-sample predictions, and windows for blocks that reach outside their reference. */
import type { Machine } from '../../../../contexts/index.js';
import { bindCopy, CopyJobs, type CopyPorts } from '../kernels/h264-inter.bindings.js';
import { SCRATCH_BYTES, scratchAddress } from '../pictures/layout.js';
import { clip3 } from '../pictures/weights.js';
import { Items } from './lists.js';
import type { Target } from './target.js';

const SIDE = { inside: 0, left: 1, right: 2 } as const;

/** The room that any block takes with the samples around it, in whole words. */
const WINDOW_WIDTH = 24;
const WINDOW_HEIGHT = 21;

/** Samples of a reference plane, which starts at `plane`. They may lie anywhere. */
export class Area {
  plane = 0;
  x = 0;
  y = 0;
  width = 0;
  height = 0;
}

export class Copies {
  private readonly ports: CopyPorts;
  private readonly jobs = new Items(CopyJobs.bytes);
  private readonly job = CopyJobs.blank();
  private stride = 0;
  private planeWidth = 0;
  private planeHeight = 0;
  private scratch = 0;
  private windowsAcross = 0;
  private windows = 0;
  private usedWindows = 0;

  constructor(machine: Machine) {
    this.ports = bindCopy(machine);
  }

  /** Whether another prediction might find no window. */
  get isFull(): boolean {
    return this.usedWindows + 2 > this.windows;
  }

  begin({ layout, chroma }: Target): void {
    this.stride = layout.stride;
    this.planeWidth = layout.columns * (chroma ? 8 : 16);
    this.planeHeight = layout.rows * (chroma ? 8 : 16);
    this.scratch = scratchAddress(chroma);
    this.windowsAcross = Math.floor(layout.stride / WINDOW_WIDTH);
    this.windows = this.windowsAcross * Math.floor(SCRATCH_BYTES / (WINDOW_HEIGHT * layout.stride));
  }

  /** Gives the address from which the area can be read, once `run` has been called. */
  reach(area: Area): number {
    const { x, y, width, height } = area;
    if (x >= 0 && y >= 0 && x + width <= this.planeWidth && y + height <= this.planeHeight)
      return area.plane + y * this.stride + x;
    const index = this.usedWindows++;
    const row = Math.floor(index / this.windowsAcross);
    const window = this.scratch + row * WINDOW_HEIGHT * this.stride + (index - row * this.windowsAcross) * WINDOW_WIDTH;
    for (let strip = x & ~3; strip < x + width; strip += 4) this.addStrip(area, strip, window + strip - (x & ~3));
    return window + (x & 3);
  }

  /** Copies an area whose width is whole words, unless one of them would lie across the plane's edge. */
  tryCopy(area: Area, corner: number): boolean {
    const { x, width } = area;
    if (width < 4 || (x & 3 && (x < 0 || x + width > this.planeWidth))) return false;
    for (let strip = 0; strip < width; strip += 4) this.addStrip(area, x + strip, corner + strip);
    return true;
  }

  run(): void {
    const { ports, jobs } = this;
    this.usedWindows = 0;
    if (jobs.length === 0) return;
    jobs.feed(ports.inputs.jobs);
    ports.params.stride.set(this.stride);
    ports.kernel.run();
    jobs.length = 0;
  }

  private addStrip({ plane, y, height }: Area, x: number, corner: number): void {
    const { job, jobs, planeWidth, planeHeight } = this;
    job.source = plane + clip3(0, planeHeight - 1, y) * this.stride + clip3(0, planeWidth - 4, x);
    job.side = x < 0 ? SIDE.left : x >= planeWidth ? SIDE.right : SIDE.inside;
    job.corner = corner;
    job.last_row = height - 1;
    job.first_moving = clip3(0, height, -y);
    job.end_moving = clip3(0, height, planeHeight - 1 - y);
    const at = jobs.add();
    CopyJobs.pack(jobs.bytes, at, job);
  }
}
