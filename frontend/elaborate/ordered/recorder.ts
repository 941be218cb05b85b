/**
 * Builds the terms and the sequence of a kernel that runs in order. A step lasts from one edge of a loop to the next:
 * writes of buffers, moves of streams and delays, and `next` wait for its end.
 */
import { Builder } from '../../dataflow/builder.js';
import type { Accumulator } from '../../dataflow/recurrences.js';
import type { DraftOperation, MarkedOperation, Signal, Term } from '../../dataflow/terms.js';
import type { Buffer, Range, Span } from '../../graph.js';
import type { Action, ArrayDraft, Entry } from './sequence.js';

/** What one integer of a state is in the present step. */
export interface LiveRegister {
  readonly name: string;
  readonly range: Range;
  current: Term;
  next: Term;
  /** Where this step has read `next` of it. */
  nextRead?: Span;
}

/** These give another value in another step, so one step's are kept apart from the next's. */
const OF_A_STEP = new Set(['input', 'delay', 'read']);

export class Recorder extends Builder {
  readonly entries: Entry[] = [];
  readonly arrays: ArrayDraft[] = [];
  readonly accumulators: Accumulator[] = [];
  /** By the forward that stands for each in its state's value. */
  readonly registers = new Map<Term, LiveRegister>();
  /** Where statements go. */
  block: Entry[] = this.entries;
  step = 0;
  private sites = 0;
  /** Changes whenever what a read gives may have. */
  private memory = 0;
  private delays: Signal[] = [];
  private writes: Action[] = [];
  private takes = new Map<number, Action>();
  private readonly sources = new Map<Buffer | ArrayDraft, number>();

  override make(operation: MarkedOperation, operands: readonly Term[], range?: Range): Term {
    return super.make(this.sited(operation), operands, range);
  }

  override fresh(operation: DraftOperation, args: readonly Term[], range: Range): Signal {
    const signal = super.fresh(operation.op === 'forward' ? operation : this.sited(operation), args, range);
    if (operation.op === 'input' || operation.op === 'load') this.block.push({ kind: 'value', term: signal });
    if (operation.op === 'delay' && !operation.isCarried) {
      this.block.push({ kind: 'value', term: signal });
      this.delays.push(signal);
    }
    return signal;
  }

  /** A value that only the sequence gives a meaning to. */
  leaf(range: Range): Term {
    return this.make({ op: 'argument', index: ++this.sites }, [], range);
  }

  /** A delay that stands for a value of a loop: [value, enable, initial], and for an `exit` also the `current` one. */
  carried(args: readonly Term[], range: Range, iterations?: bigint): Signal {
    return this.fresh({ op: 'delay', steps: 1, site: ++this.sites, isCarried: true, iterations }, args, range);
  }

  read(source: Buffer | ArrayDraft, index: Term, enable: Term, range: Range): Term {
    if (!this.sources.has(source)) this.sources.set(source, this.sources.size);
    const site = 'shape' in source ? this.memory : this.step;
    const term = this.make({ op: 'read', buffer: this.sources.get(source)!, site }, [index, enable], range);
    this.block.push({ kind: 'value', term, source });
    return term;
  }

  act(action: Action): void {
    if (action.enable === 0n) return;
    if (action.op === 'take') {
      const enable = this.or(action.enable, this.takes.get(action.stream)?.enable ?? 0n);
      this.takes.set(action.stream, { ...action, enable });
    } else if (action.op === 'write' && !('shape' in action.target)) this.writes.push(action);
    else this.block.push({ kind: 'action', ...action });
    const changesMemory = action.op === 'store' || ('target' in action && 'shape' in action.target);
    if (changesMemory) this.memory = ++this.sites;
  }

  /** Whether anything waits for the end of the step. */
  get isWaiting(): boolean {
    const registers = [...this.registers.values()];
    return this.writes.length + this.takes.size > 0 || registers.some(({ current, next }) => current !== next);
  }

  endStep(): void {
    for (const action of [...this.writes, ...this.takes.values()]) this.block.push({ kind: 'action', ...action });
    for (const delay of this.delays) this.block.push({ kind: 'push', delay });
    for (const register of this.registers.values()) {
      register.current = register.next = this.assume(register.next, register.range);
      register.nextRead = undefined;
    }
    [this.writes, this.takes, this.delays] = [[], new Map(), []];
    this.step = this.memory = ++this.sites;
  }

  /** The term, which a proof or a check keeps in `range` wherever it matters. This takes no cells. */
  assume(term: Term, { lo, hi }: Range): Term {
    return this.make({ op: 'clamp', isAssumed: true }, [term, lo, hi]);
  }

  private sited(operation: MarkedOperation): MarkedOperation {
    if (operation.site !== undefined) return operation;
    if (operation.op === 'load') return { ...operation, site: this.memory };
    return OF_A_STEP.has(operation.op) ? { ...operation, site: this.step } : operation;
  }
}
