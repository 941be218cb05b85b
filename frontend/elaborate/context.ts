/** The state of elaborating one graph: its builder, the loops around the present statement, and its guard. */
import { Builder } from '../dataflow/builder.js';
import { BOOLEAN, maximum, minimum } from '../dataflow/ranges.js';
import type { Obligation } from '../dataflow/settle.js';
import type { Signal, Term } from '../dataflow/terms.js';
import { fail } from '../diagnostics.js';
import type { Span } from '../graph.js';
import type { Access, History, Place } from './history.js';
import type { KernelDraft } from './kernel-draft.js';
import type { Level } from './level.js';
import { Lines } from './lines.js';
import type { Recorder } from './ordered/recorder.js';
import type { Session } from './session.js';
import type { State } from './slots.js';
import type { Value, Variable } from './values.js';

/** The conditions around the code that is being elaborated. */
export interface Guard {
  /** Effects happen only where this is 1: `if` and `when`. */
  readonly enable: Term;
  /** Values matter only where this is 1: `? :`, `&&` and `||` besides. */
  readonly assumption: Term;
  /** Streams count as read only where this is 1: `if` alone. */
  readonly reading: Term;
}

/** Whether the iteration that is being elaborated has been cut short, and whether by a `break`. */
export interface Jumps {
  readonly skipped: Variable;
  readonly broken: Variable;
}

/** What is being built: a kernel, a part of a macrocell, or a compile-time value. */
export type Purpose = KernelDraft | 'behaviour' | 'cells' | 'constant';

export class Context {
  readonly graph: Builder;
  /** The same builder, in a kernel that runs in order. */
  readonly recorder?: Recorder;
  /** Only a kernel has buffers to keep long delays in. */
  readonly lines?: Lines;
  readonly obligations: Obligation[] = [];
  readonly states: State[] = [];
  /** Cells that name a lower neighbour. They may feed it bits even if no pin of theirs is read. */
  readonly linkedCells: Signal[] = [];
  /** A macrocell's `const` inputs, where their values are left open to give its behaviour as a pattern. */
  readonly openConstants = new Set<Term>();
  readonly root: Level;
  level: Level;
  guard: Guard = { enable: 1n, assumption: 1n, reading: 1n };
  /** The earlier values of the variables that the branch being elaborated has rebound. */
  rebound?: Map<Variable, Value>;
  /** Of the innermost loop or `for` in the present function. */
  jumps?: Jumps;
  /** Takes the rows of the code whose body is being elaborated. */
  onRow?: (pattern: Value | undefined, value: Value, span: Span) => void;
  private isForResult = false;

  constructor(
    readonly session: Session,
    span: Span,
    readonly purpose: Purpose,
  ) {
    this.recorder = typeof purpose === 'string' ? undefined : purpose.recorder;
    this.graph = this.recorder ?? new Builder(span);
    if (typeof purpose !== 'string') this.lines = new Lines(this.graph, purpose, session.room);
    this.root = this.level = this.newLevel(undefined, typeof purpose === 'string' ? undefined : 1n);
  }

  newLevel(parent: Level | undefined, iterations: bigint | undefined): Level {
    const [starts, opens, closes] = [0, 1, 2].map(() => this.graph.forward(BOOLEAN));
    return { parent, depth: parent ? parent.depth + 1 : 0, iterations, starts, opens, closes, stops: [] };
  }

  /** The kernel being built. `what` names the construct that needs one. */
  kernel(span: Span, what: string): KernelDraft {
    return typeof this.purpose === 'string' ? fail(span, `only a kernel can use ${what}`) : this.purpose;
  }

  /** The recorder, for a construct that makes its kernel run in order. */
  inOrder(span: Span, what: string): Recorder {
    return this.recorder ?? this.kernel(span, what).needsOrder();
  }

  /** Whether a term is a constant, or stands for one. */
  isFixed(term: Term): boolean {
    return typeof term === 'bigint' || this.openConstants.has(term);
  }

  /** 1 in the steps where a statement at this place in the loop nest takes effect. */
  get position(): Signal {
    return this.level.inner ? this.level.closes : this.level.opens;
  }

  /** 1 in the steps where a statement here, with this `when`, takes effect. */
  enable(when: Term = 1n): Term {
    const enable = this.graph.and(this.guard.enable, when);
    return this.recorder ? enable : this.graph.and(this.position, enable);
  }

  /** Refuses a launch in which `fails` is 1 where a value here matters. A macrocell has no launches to refuse. */
  check(fails: Term, message: string, span: Span, value?: Term): void {
    if (typeof this.purpose === 'string' || fails === 0n) return;
    const place = this.recorder ? 1n : this.isForResult ? this.root.closes : this.position;
    const matters = this.graph.and(place, this.guard.assumption);
    this.purpose.addCheck({ fails: this.graph.and(matters, fails), message, span, value });
  }

  /** Elaborates the value of a `result`, whose checks matter only in the launch's last step. */
  lastStepOnly(elaborate: () => Value): Value {
    this.isForResult = true;
    try {
      return elaborate();
    } finally {
      this.isForResult = false;
    }
  }

  /** Keeps a value from the first step of an iteration through the steps of its inner loop. */
  hold(value: Term): Term {
    const { inner, opens } = this.level;
    if (inner || this.recorder || typeof value === 'bigint') return value;
    const unused = maximum(value.range.lo, minimum(value.range.hi, 0n));
    const held = this.graph.select(opens, value, this.graph.delay(value, opens, unused));
    if (typeof this.purpose !== 'string') this.purpose.held.add(held);
    return held;
  }

  /** What the kernel has read and changed so far. */
  get history(): History | undefined {
    return typeof this.purpose === 'string' ? undefined : this.purpose.history;
  }

  get place(): Place {
    const { level, guard } = this;
    const isCertain = guard.enable === (level.carrier?.known ?? 1n);
    return { level, isAfterLoop: level.inner !== undefined, step: this.recorder?.step ?? 0, isCertain };
  }

  noteAccess(access: Omit<Access, keyof Place>): void {
    this.history?.accesses.push({ ...access, ...this.place });
  }

  /** Notes an `emit`, a `take`, a write or a `store`. */
  noteEffect(span: Span): void {
    if (this.guard.assumption !== this.guard.enable) this.history?.inOperands.push(span);
  }

  /** Adds a condition to some parts of the guard, until the guard is set back. */
  restrict(condition: Term, parts: readonly (keyof Guard)[]): void {
    const narrowed = parts.map((part) => [part, this.graph.and(this.guard[part], condition)]);
    this.guard = { ...this.guard, ...Object.fromEntries(narrowed) };
  }

  /** Elaborates an operand whose value matters only where `condition` is 1. In order, it runs only there. */
  assuming<Result>(condition: Term, elaborate: () => Result): Result {
    return this.recorder ? this.when(condition, elaborate) : this.guarded(condition, ['assumption'], elaborate);
  }

  /** Elaborates a statement that has a `when`. */
  when<Result>(condition: Term, elaborate: () => Result): Result {
    return this.guarded(condition, ['enable', 'assumption'], elaborate);
  }

  /** Elaborates one side of an `if`. */
  branch<Result>(condition: Term, elaborate: () => Result): Result {
    return this.guarded(condition, ['enable', 'assumption', 'reading'], elaborate);
  }

  private guarded<Result>(condition: Term, parts: readonly (keyof Guard)[], elaborate: () => Result): Result {
    const outer = this.guard;
    if (condition !== 1n) this.restrict(condition, parts);
    try {
      return elaborate();
    } finally {
      this.guard = outer;
    }
  }
}
