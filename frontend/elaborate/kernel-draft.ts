import type { Builder } from '../dataflow/builder.js';
import type { Term } from '../dataflow/terms.js';
import type { Buffer, IntType, Param, Range, Span, Stream } from '../graph.js';
import type { Binding, Expression } from '../syntax/ast.js';
import { History } from './history.js';
import type { Level } from './level.js';
import type { Recorder } from './ordered/recorder.js';
import type { Leaf } from './types.js';

/** An effect over terms. `args` are an emit's fields, a write's index and value, or a store's address and value. */
export type DraftEffect = { readonly enable: Term; readonly args: readonly Term[]; readonly span: Span } & (
  | { readonly op: 'take' | 'emit'; readonly stream: number }
  | { readonly op: 'write'; readonly buffer: number }
  | { readonly op: 'store'; readonly bytes: number }
);

interface DraftCheck {
  readonly fails: Term;
  readonly message: string;
  readonly value?: Term;
  readonly span: Span;
}

interface Input {
  readonly stream: Stream;
  readonly span: Span;
  /** Whether the source has a `take` for it, even one that a constant condition turns off. */
  readonly hasTake: boolean;
  readonly takes: { readonly enable: Term; readonly span: Span }[];
  /** The conditions under which it is read, by the loop that reads it. */
  readonly reads: Map<Level, Set<Term>>;
  /** The loops that hold a loop which reads it. */
  readonly around: Set<Level>;
}

interface Result {
  readonly name: string;
  readonly leaves: readonly Leaf[];
  readonly span: Span;
  /** Set by its `result` statement. */
  terms?: Term[];
}

/** What earlier attempts at a kernel have found out about it. */
export interface Findings {
  /** The lists that live in register cells: for a state's declaration, their places in its type. */
  readonly arrays: Map<Binding, Set<string>>;
  /** It is more than one nest of loops, and runs in order. */
  isOrdered: boolean;
  /** The conditions of `while` loops that do more than work a value out. */
  readonly busyTests: Set<Expression>;
  /** Only while finding out what an idle launch does: a parameter, by its index, and the values that it then has. */
  readonly emptying?: { readonly index: number; readonly range: Range };
}

/** Thrown once something has been added to the findings. The kernel is then elaborated again. */
export class Again extends Error {}

/** The ports and effects of the kernel being elaborated. */
export class KernelDraft {
  readonly inputs: Input[] = [];
  readonly outputs: Stream[] = [];
  readonly params: { readonly param: Param; readonly term: Term; readonly span: Span }[] = [];
  readonly results: Result[] = [];
  readonly buffers: Buffer[] = [];
  readonly effects: DraftEffect[] = [];
  readonly checks: DraftCheck[] = [];
  /** The parameter that bounds a nest's outermost loop, and the values of it that leave the loop empty. */
  emptying?: Findings['emptying'];
  readonly history = new History();
  /** What `@` and `delay` have given, however each is built. */
  readonly delayed = new Set<Term>();
  /** Values that stay the same through the loop below them. */
  readonly held = new Set<Term>();

  /** A kernel that runs in order has a `recorder`, which gets its effects. */
  constructor(
    readonly name: string,
    readonly findings: Findings,
    readonly recorder?: Recorder,
  ) {}

  /** Meets the first thing that one nest of loops cannot hold. */
  needsOrder(): never {
    this.findings.isOrdered = true;
    throw new Again();
  }

  noteRead(stream: number, level: Level, condition: Term): void {
    const { reads, around } = this.inputs[stream];
    for (let outer = level.parent; outer; outer = outer.parent) around.add(outer);
    reads.set(level, (reads.get(level) ?? new Set<Term>()).add(condition));
  }

  noteTake(stream: number, enable: Term, span: Span): void {
    this.inputs[stream].takes.push({ enable, span });
    this.recorder?.act({ op: 'take', stream, enable, args: [], span });
  }

  addEffect(effect: DraftEffect): void {
    if (!this.recorder) return void this.effects.push(effect);
    this.recorder.act(effect.op === 'write' ? { ...effect, target: this.buffers[effect.buffer] } : effect);
  }

  addCheck(check: DraftCheck): void {
    if (!this.recorder) return void this.checks.push(check);
    this.recorder.act({ op: 'check', enable: check.fails, args: [], message: check.message, span: check.span });
  }

  /** Ends an iteration of a kernel that runs in order: moves each stream that it read, unless an inner loop does. */
  takeWhatWasRead(level: Level): void {
    const recorder = this.recorder!;
    this.inputs.forEach(({ hasTake, takes, reads, around, span }, stream) => {
      if (hasTake || takes.length > 0 || around.has(level)) return;
      for (const enable of reads.get(level) ?? []) recorder.act({ op: 'take', stream, enable, args: [], span });
    });
  }

  /** One `take` for each input: where any of its own is enabled or, if it has none, where it is read. */
  takeEffects(graph: Builder): DraftEffect[] {
    const any = (terms: Iterable<Term>): Term => [...terms].reduce((a, b) => graph.or(a, b), 0n);
    return this.inputs.map(({ hasTake, takes, reads, span: declared }, stream) => {
      const span = takes[0]?.span ?? declared;
      graph.at(span);
      const enables =
        hasTake || takes.length > 0
          ? takes.map(({ enable }) => enable)
          : [...reads].map(([{ closes }, conditions]) => graph.and(closes, any(conditions)));
      return { op: 'take', stream, enable: any(enables), args: [], span };
    });
  }

  bufferNumber(buffer: Buffer): number {
    if (!this.buffers.includes(buffer)) this.buffers.push(buffer);
    return this.buffers.indexOf(buffer);
  }

  write(buffer: Buffer, index: Term, value: Term, enable: Term, span: Span): void {
    this.addEffect({ op: 'write', buffer: this.bufferNumber(buffer), args: [index, value], enable, span });
  }

  /** A buffer of the kernel's own. Each call of a function has its own, so names are numbered. */
  stateArray(name: string, type: IntType, initial: readonly bigint[], span: Span): Buffer {
    const twins = this.buffers.filter((buffer) => buffer.name.replace(/#\d+$/, '') === name).length;
    const unique = twins === 0 ? name : `${name}#${twins}`;
    const buffer = { name: unique, type, length: initial.length, banks: 1, shared: false, initial, span };
    this.buffers.push(buffer);
    return buffer;
  }
}
