/** Turns macroblocks into jobs for `mc.ara`: one for each plane, part and prediction. */
import { clamp } from '../../arithmetic.js';
import { ByteQueue } from './byte-queue.js';
import { CB, CR, FRAMES, type FrameStore, GREY_FRAME, LUMA, PITCH_UNIT, planeAddress } from './frame-store.js';
import { type Macroblock, type Structure, type Vector, WHOLE_FRAME } from './macroblock.js';
import { McJobs } from './mc.bindings.js';

const WORD = 4;

export class MotionJobs {
  readonly queue = new ByteQueue();
  /** Some job since the last `take` reads the grey patch. */
  readsGrey = false;
  private readonly job = McJobs.blank();
  /** By frame, then by plane. */
  private readonly origins: Int32Array;
  private target = 0;
  private structure: Structure = WHOLE_FRAME;

  constructor(private readonly store: FrameStore) {
    this.origins = Int32Array.from({ length: 3 * FRAMES }, (_, at) => planeAddress(store, Math.floor(at / 3), at % 3));
  }

  get count(): number {
    return this.queue.length / McJobs.bytes;
  }

  begin(target: number, structure: Structure): void {
    this.target = target;
    this.structure = structure;
  }

  add(macroblock: Macroblock): void {
    if (macroblock.predictions === 0) return;
    const row = (macroblock.address / this.store.columns) | 0;
    const column = macroblock.address - row * this.store.columns;
    if (macroblock.partition === 'quarters') {
      for (let part = 0; part < 4; part++) {
        this.addRectangle(macroblock, part, LUMA, 16 * column + 8 * (part & 1), 16 * row + 8 * (part >> 1), 8, 8, 1);
      }
    } else this.addPlane(macroblock, LUMA, 16 * column, 16 * row, 16);
    this.addPlane(macroblock, CB, 8 * column, 8 * row, 8);
    this.addPlane(macroblock, CR, 8 * column, 8 * row, 8);
  }

  /** The jobs of one launch, which the next `add` overwrites. */
  take(): Uint8Array {
    const { queue } = this;
    if (queue.length > 0) McJobs.set.final(queue.bytes, queue.length - McJobs.bytes, 1);
    this.readsGrey = false;
    return queue.take();
  }

  /** Lines that are adjacent in a field picture alternate in the frame. */
  private addPlane(macroblock: Macroblock, plane: number, x: number, y: number, size: number): void {
    const { partition } = macroblock;
    const isFrame = this.structure === WHOLE_FRAME;
    const line = isFrame ? y : 2 * y + this.structure;
    const spacing = isFrame ? 1 : 2;
    const half = size >> 1;
    if (partition === 'fields') {
      for (let part = 0; part < 2; part++) this.addRectangle(macroblock, part, plane, x, y + part, size, half, 2);
    } else if (partition === 'halves') {
      for (let part = 0; part < 2; part++) {
        this.addRectangle(macroblock, part, plane, x, line + part * half * spacing, size, half, spacing);
      }
    } else this.addRectangle(macroblock, 0, plane, x, line, size, size, spacing);
  }

  /** `line` and `spacing` count lines of the frame. */
  private addRectangle(
    { predictions, vectors }: Macroblock,
    part: number,
    plane: number,
    x: number,
    line: number,
    width: number,
    rows: number,
    spacing: number,
  ): void {
    const { job, queue } = this;
    const { stride } = this.store;
    const destination = this.origins[3 * this.target + plane] + line * stride + x;
    for (let k = 0; k < predictions; k++) {
      const vector = vectors[k][part];
      const dx = plane === LUMA ? vector.x : vector.chromaX;
      const dy = plane === LUMA ? vector.y : vector.chromaY;
      const source = this.sourceAddress(vector, plane, 2 * x + dx, width, line, dy, spacing * (rows - 1) + 1);
      job.source = source & -WORD;
      job.offset = source & (WORD - 1);
      job.pitch = (spacing * stride) / PITCH_UNIT;
      job.half_x = dx & 1;
      job.half_y = dy & 1;
      job.destination = destination - WORD - (dy & 1) * spacing * stride;
      job.last_row = rows - 1 + (dy & 1);
      job.wide = width >> 4;
      job.first = predictions - 1 - k;
      job.second = k;
      const at = queue.extend(McJobs.bytes);
      McJobs.pack(queue.bytes, at, job);
    }
  }

  /**
   * Where a rectangle that spans `lines` lines of the frame is read from. It is kept inside the reference's border.
   * `left` and `dy` count half pixels.
   */
  private sourceAddress(
    { frame, field }: Vector,
    plane: number,
    left: number,
    width: number,
    line: number,
    dy: number,
    lines: number,
  ): number {
    if (frame === GREY_FRAME) {
      this.readsGrey = true;
      return 0;
    }
    const { columns, rows, border, stride } = this.store;
    const size = plane === LUMA ? 16 : 8;
    const bottom = size * rows + border;
    const x = clamp(left >> 1, -border, size * columns + border - width - (left & 1));
    const y =
      field === WHOLE_FRAME
        ? clamp(line + (dy >> 1), -border, bottom - lines - (dy & 1))
        : 2 * clamp((line >> 1) + (dy >> 1), 0, ((bottom - lines) >> 1) - (dy & 1)) + field;
    return this.origins[3 * frame + plane] + y * stride + x;
  }
}
