/** Carries out shares of tasks on one machine. None costs more or less for what the machine ran before. */
import type { Launches, Machine } from '../../../../contexts/index.js';
import { y4mPlaneShapes } from '../../../formats/y4m.js';
import type { BackEnd, Codec, PlanePlace } from '../codec.js';
import type { SeatedWork, Task } from './crew.js';

/** More than any codec's frames have. */
const MAX_KEPT_PLANES = 64;

export class Performer {
  private readonly backEnd: BackEnd;
  /** Views of the lines of planes, which are slow to make. */
  private readonly lines = new Map<string, Uint8Array[]>();

  constructor(
    readonly machine: Machine,
    codec: Codec,
  ) {
    this.backEnd = codec.backEnd(machine);
    machine.overlap();
  }

  /** Gives its launches, where they are still to be timed together with those of other shares. */
  perform(task: Task, share: number): Launches | undefined {
    if (task.kind === 'works') this.work(task.works[share]);
    if (task.kind === 'show') this.show(task);
    return task.kind === 'works' ? this.machine.handOver() : undefined;
  }

  private work(work: SeatedWork): void {
    this.machine.unload();
    this.machine.useCopy(work.copy);
    this.backEnd.perform(work, work.copy);
  }

  private show(task: Task & { kind: 'show' }): void {
    y4mPlaneShapes(task.format).forEach(({ width, height }, plane) => {
      const lines = this.linesOf(task.places[plane], width, height);
      for (let y = 0; y < height; y++) task.planes[plane].set(lines[y], y * width);
    });
  }

  private linesOf({ address, stride }: PlanePlace, width: number, height: number): Uint8Array[] {
    const key = [address, stride, width, height].join();
    if (this.lines.size > MAX_KEPT_PLANES) this.lines.clear();
    const lineAt = (_: unknown, y: number): Uint8Array =>
      this.machine.memory.subarray(address + y * stride, address + y * stride + width);
    if (!this.lines.has(key)) this.lines.set(key, Array.from({ length: height }, lineAt));
    return this.lines.get(key)!;
  }
}
