/**
 * The host's side of the streams' windows. A launch can be as short as twenty cycles, so these classes keep to what V8
 * is quick at: objects of one shape, small integers, and no `Math.min`, which it does in floating point.
 */
import type { InputBytes } from '../engine.js';
import type { ByteSink } from '../loading.js';
import { CELL_BYTES, PACE_BITS, type InputWindow, type Window } from './code/program.js';
import { Copier } from './copier.js';
import type { Filling, Workspace } from './workspace.js';

/** Fills an input's window before each run. Beyond the end of its input, a stream reads zeros. */
export class Feed {
  private readonly base: number;
  private readonly stride: number;
  private readonly pace: number;
  private readonly lead: number;
  private readonly cursor: number;
  private readonly words: Int32Array;
  private readonly copier: Copier;

  constructor(
    window: InputWindow,
    workspace: Workspace,
    private readonly filled: Filling,
  ) {
    this.base = window.base | 0;
    this.stride = window.stride | 0;
    this.pace = window.pace | 0;
    this.lead = window.lead | 0;
    this.cursor = (window.cursorAt / CELL_BYTES) | 0;
    this.words = workspace.words;
    this.copier = new Copier(workspace.bytes);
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
    const available = end > from ? (end - from) | 0 : 0;
    copier.copyIn(base, bytes, from, available);
    if (filled.length > available) copier.clear(base + available, filled.length - available);
    filled.length = available;
  }

  /** The items that the last run took. */
  taken(): number {
    return (this.words[this.cursor] / this.stride) | 0;
  }
}

/** Empties an output's window after each run. */
export class Drain {
  private readonly base: number;
  private readonly cursor: number;
  private readonly words: Int32Array;
  private readonly copier: Copier;

  constructor(
    window: Window,
    workspace: Workspace,
    private readonly sink: ByteSink,
  ) {
    this.base = window.base | 0;
    this.cursor = (window.cursorAt / CELL_BYTES) | 0;
    this.words = workspace.words;
    this.copier = new Copier(workspace.bytes);
  }

  empty(): void {
    const count = this.words[this.cursor];
    const at = this.sink.extend(count);
    this.copier.copyOut(this.sink.bytes, at, this.base, count);
  }
}
