/** A crew of one thread and one machine, which finishes each task as it comes. */
import type { Machine, RunReport } from '../../../../contexts/index.js';
import type { Codec } from '../codec.js';
import type { Crew, Task } from './crew.js';
import { Performer } from './performer.js';
import { Timekeeper } from './timekeeper.js';

export class Solo implements Crew {
  readonly threads = 1;
  readonly isBusy = false;
  private readonly performer: Performer;
  private readonly timekeeper: Timekeeper;

  constructor(
    readonly machine: Machine,
    codec: Codec,
  ) {
    this.performer = new Performer(machine, codec);
    this.timekeeper = new Timekeeper(machine);
  }

  add(task: Task): Task[] {
    const { machine, performer, timekeeper } = this;
    if (task.kind === 'picture') timekeeper.endPicture(machine.handOver());
    else if (task.kind === 'show') performer.perform(task, 0);
    else {
      task.works.forEach(({ alongside, strand }, share) => {
        timekeeper.add({ reading: machine.handOver(), performing: performer.perform(task, share), alongside, strand });
      });
    }
    return [task];
  }

  finish(): Task[] {
    return [];
  }

  get cycles(): number {
    return this.machine.cycles;
  }

  report(): RunReport {
    return this.machine.report();
  }

  async close(): Promise<void> {}
}
