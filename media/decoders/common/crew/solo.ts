/** A crew of one thread and one machine, which finishes each task as it comes. */
import type { Machine, RunReport } from '../../../../contexts/index.js';
import type { Codec } from '../codec.js';
import { type Crew, shareCount, type Task } from './crew.js';
import { Performer } from './performer.js';

export class Solo implements Crew {
  readonly threads = 1;
  readonly isBusy = false;
  private readonly performer: Performer;

  constructor(
    readonly machine: Machine,
    codec: Codec,
  ) {
    this.performer = new Performer(machine, codec);
    machine.overlap();
  }

  add(task: Task): Task[] {
    for (let share = 0; share < shareCount(task); share++) this.performer.perform(task, share);
    // Stages that lie side by side overlap a picture's batches with the reading of its bits, and drain after it.
    if (task.kind === 'picture') this.machine.overlap();
    return [task];
  }

  finish(): Task[] {
    return [];
  }

  report(): RunReport {
    return this.machine.report();
  }

  async close(): Promise<void> {}
}
