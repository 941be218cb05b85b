/** Fills one input stream's window before each run. Beyond the end of its input, a stream reads zeros. */
import type { InputBytes } from '../engine.js';
import { PACE_BITS, type InputWindow } from './code/program.js';
import { Copier } from './copier.js';

/** What the contexts of a storage share of one stream's window. */
export interface Filling {
  /** The bytes from its start beyond which it is all zeros. */
  length: number;
}

/** `Math.min` and `Math.max` are avoided here, as V8 does them in floating point. */
export class Feed {
  private readonly base: number;
  private readonly stride: number;
  private readonly pace: number;
  private readonly lead: number;
  private readonly copier: Copier;

  constructor(
    { base, stride, pace, lead }: InputWindow,
    workspace: Uint8Array,
    private readonly filled: Filling,
  ) {
    [this.base, this.stride, this.pace, this.lead] = [base, stride, pace, lead];
    this.copier = new Copier(workspace);
  }

  /** With all that a run of so many cycles could see. */
  fill({ bytes, start, end }: InputBytes, itemsTaken: number, cycles: number): void {
    const { base, stride, filled, copier } = this;
    const from = start + itemsTaken * stride;
    const paced = this.lead + ((cycles * this.pace) >> PACE_BITS);
    const wanted = (paced < cycles ? paced : cycles) * stride;
    if (end - from >= wanted) {
      copier.copyIn(base, bytes, from, wanted);
      if (filled.length < wanted) filled.length = wanted;
      return;
    }
    const available = end > from ? end - from : 0;
    copier.copyIn(base, bytes, from, available);
    if (filled.length > available) copier.clear(base + available, filled.length - available);
    filled.length = available;
  }
}
