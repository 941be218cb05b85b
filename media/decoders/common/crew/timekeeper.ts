/**
 * Times a picture whose shares run together, each on a copy of the decoder. The threads that emulate them hand their
 * launches over, and one machine replays them all.
 */
import type { Launches, Machine } from '../../../../contexts/index.js';
import type { Work } from '../codec.js';

/** The launches of one `Work`. */
export interface Stint extends Pick<Work, 'alongside' | 'strand'> {
  /** Those of the front end, since the work before. */
  readonly reading: Launches;
  readonly performing?: Launches;
}

export class Timekeeper {
  private readonly stints: Stint[] = [];

  /** `machine` overlaps, and holds no launches of its own when a picture ends. */
  constructor(private readonly machine: Machine) {}

  add(stint: Stint): void {
    if (this.machine.sideBySide) this.stints.push(stint);
  }

  /**
   * A share waits for its copy, and until the one before it in its strand has been read. The
   * array drains before a work that is not alongside, and after the picture. `reading` follows the last work.
   */
  endPicture(reading: Launches): void {
    const { machine } = this;
    this.add({ reading, alongside: true });
    const read = new Map<number, number>();
    for (const { reading, performing, alongside, strand = 0 } of this.stints.splice(0)) {
      if (!alongside) {
        machine.overlap();
        read.clear();
      }
      machine.after(read.get(strand) ?? 0);
      machine.takeOver(reading);
      if (reading.length > 0) read.set(strand, machine.mark());
      if (performing) machine.takeOver(performing);
    }
    machine.overlap();
  }
}
