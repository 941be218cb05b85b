import type { Builder } from '../dataflow/builder.js';
import type { Term } from '../dataflow/terms.js';
import type { Buffer, IntType, Param, Span, Stream } from '../graph.js';
import type { Binding } from '../syntax/ast.js';
import { History } from './history.js';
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
  /** The conditions under which it is read, by the signal that ends an iteration of the loop that reads it. */
  readonly reads: Map<Term, Set<Term>>;
}

interface Result {
  readonly name: string;
  readonly leaves: readonly Leaf[];
  readonly span: Span;
  /** Set by its `result` statement. */
  terms?: Term[];
}

/** The ports and effects of the kernel being elaborated. */
export class KernelDraft {
  readonly inputs: Input[] = [];
  readonly outputs: Stream[] = [];
  readonly params: { readonly param: Param; readonly term: Term; readonly span: Span }[] = [];
  readonly results: Result[] = [];
  readonly buffers: Buffer[] = [];
  readonly effects: DraftEffect[] = [];
  readonly checks: DraftCheck[] = [];
  readonly history = new History();
  /** Values that stay the same through the loop below them. */
  readonly held = new Set<Term>();

  /** `arrays` are the lists that live in register cells: for a state's declaration, their places in its type. */
  constructor(readonly arrays: ReadonlyMap<Binding, ReadonlySet<string>>) {}

  noteRead(stream: number, iterationEnds: Term, condition: Term): void {
    const { reads } = this.inputs[stream];
    reads.set(iterationEnds, (reads.get(iterationEnds) ?? new Set<Term>()).add(condition));
  }

  noteTake(stream: number, enable: Term, span: Span): void {
    this.inputs[stream].takes.push({ enable, span });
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
          : [...reads].map(([ends, conditions]) => graph.and(ends, any(conditions)));
      return { op: 'take', stream, enable: any(enables), args: [], span };
    });
  }

  bufferNumber(buffer: Buffer): number {
    if (!this.buffers.includes(buffer)) this.buffers.push(buffer);
    return this.buffers.indexOf(buffer);
  }

  write(buffer: Buffer, index: Term, value: Term, enable: Term, span: Span): void {
    this.effects.push({ op: 'write', buffer: this.bufferNumber(buffer), args: [index, value], enable, span });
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
