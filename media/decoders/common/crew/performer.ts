/** Carries out shares of tasks on one machine. None costs more or less for what the machine ran before. */
import type { Machine } from '../../../../contexts/index.js';
import { BackEnd } from '../back-end.js';
import type { Step } from '../codec.js';
import { clearFrames, FrameReader, type FrameStore, sameLayout } from '../frame-store.js';
import type { Task } from './crew.js';

export class Performer {
  private readonly backEnd: BackEnd;
  private readers?: { readonly store: FrameStore; readonly byFrame: FrameReader[] };

  constructor(readonly machine: Machine) {
    this.backEnd = new BackEnd(machine);
  }

  perform({ step, store, bounds, batchCycles, planes }: Task, share: number): void {
    if (step.kind === 'store') clearFrames(store, this.machine.memory);
    if (step.kind === 'picture') this.backEnd.runShare(step, bounds[share], bounds[share + 1], batchCycles);
    if (step.kind === 'launch') this.launch(step);
    if (step.kind === 'show') this.readerOf(store, step.frame).read(planes!);
  }

  private launch({ context, launches }: Extract<Step, { kind: 'launch' }>): void {
    this.machine.unload();
    const kernel = this.machine.kernel(context);
    for (const params of launches) {
      for (const name in params) kernel.param(name).set(params[name]);
      kernel.run();
    }
  }

  private readerOf(store: FrameStore, frame: number): FrameReader {
    if (!this.readers || !sameLayout(this.readers.store, store)) this.readers = { store, byFrame: [] };
    return (this.readers.byFrame[frame] ??= new FrameReader(store, frame, this.machine.memory));
  }
}
