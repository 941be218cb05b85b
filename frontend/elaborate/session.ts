import { CompileError, formatSpan, type Diagnostic, type Note } from '../diagnostics.js';
import type { Span } from '../graph.js';
import { LimitError, LIMITS } from '../limits.js';
import { roomOf, type Room } from '../room.js';
import type { Facts } from './facts.js';
import { AlreadyReported } from './names.js';

const NOTED_CALLS = 3;

/** What these take, in evaluations. */
const COSTS = { call: 8, fault: 200 };

/** One run of the elaborator: the files that it has read, the faults found so far, and the work done. */
export class Session {
  readonly sources: Record<string, string> = Object.create(null);
  private readonly faults = new Map<string, Diagnostic>();
  private readonly doubts = new Map<string, Diagnostic>();
  private readonly calls: Note[] = [];
  private evaluations = 0;
  private depth = 0;
  private runs = 0;

  constructor(
    readonly room: Room = roomOf({ ARRAY_MEMORY_CELLS: 0 }),
    readonly facts?: Facts,
  ) {}

  /** Does a whole job, such as a program or one use of a macrocell. Throws all its faults, with their source lines. */
  run<Result>(job: () => Result): Result {
    if (this.runs > 0) return job();
    this.runs++;
    try {
      const result = this.attempt(job);
      if (this.faults.size === 0) return result as Result;
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      this.report(error.diagnostics);
    } finally {
      this.runs--;
      this.evaluations = 0;
    }
    const faults = inSourceOrder([...this.faults.values()].slice(0, LIMITS.errors));
    this.faults.clear();
    throw new CompileError(faults, this.sources);
  }

  /** Does a part of a job. After a fault it gives undefined, and the job goes on to find others. */
  attempt<Result>(part: () => Result): Result | undefined {
    try {
      return part();
    } catch (error) {
      if (error instanceof AlreadyReported) return undefined;
      if (!(error instanceof CompileError) || error instanceof LimitError) throw error;
      Object.assign(this.sources, { ...error.sources, ...this.sources });
      this.report(error.diagnostics);
      this.spend(error.diagnostics[0].span, COSTS.fault);
      return undefined;
    }
  }

  /** Keeps the first fault of each line, as unrolling meets a line many times and one slip may upset all of it. */
  report(faults: readonly Diagnostic[]): void {
    keepFirstOfLines(this.faults, faults);
  }

  warn(warnings: readonly Diagnostic[]): void {
    keepFirstOfLines(this.doubts, warnings);
  }

  get warnings(): Diagnostic[] {
    return inSourceOrder([...this.doubts.values()].slice(0, LIMITS.errors));
  }

  get hasFaults(): boolean {
    return this.faults.size > 0;
  }

  /** Counts work against the limit. */
  spend(span: Span, evaluations = 1): void {
    this.evaluations += evaluations;
    if (this.evaluations > LIMITS.evaluations) {
      throw new LimitError(span, 'this takes too many evaluations at compile time', LIMITS.evaluations);
    }
  }

  /** Evaluates something inside what is being evaluated. */
  descend<Result>(span: Span, evaluate: () => Result): Result {
    this.spend(span);
    try {
      if (++this.depth > LIMITS.evaluationDepth) throw tooDeep(span);
      return evaluate();
    } catch (error) {
      // A small stack may run out before the limit is reached.
      throw error instanceof RangeError && this.depth === 1 && /call stack/.test(error.message) ? tooDeep(span) : error;
    } finally {
      this.depth--;
    }
  }

  /** Evaluates the body of a call. Faults inside it get a note that points at the call. */
  call<Result>(name: string, span: Span, body: () => Result): Result {
    this.spend(span, COSTS.call);
    const note = { span, message: `in this call of \`${name}\`` };
    try {
      if (this.calls.push(note) > LIMITS.callDepth) {
        throw new LimitError(
          span,
          'calls go too deep here',
          LIMITS.callDepth,
          'recursion must end on a compile-time condition',
        );
      }
      return body();
    } catch (error) {
      if (!(error instanceof CompileError) || error instanceof LimitError) throw error;
      const noted = error.diagnostics.map((fault) => ({
        ...fault,
        notes: [...(fault.notes ?? []), note].slice(0, NOTED_CALLS),
      }));
      throw new CompileError(noted, error.sources);
    } finally {
      this.calls.pop();
    }
  }

  /** The innermost calls being evaluated, for a fault that is reported later. */
  callNotes(): Note[] {
    return this.calls.slice(-NOTED_CALLS).reverse();
  }
}

function keepFirstOfLines(kept: Map<string, Diagnostic>, diagnostics: readonly Diagnostic[]): void {
  for (const diagnostic of diagnostics) {
    const { span, message } = diagnostic;
    const place = span.line === 0 ? message : formatSpan({ ...span, column: 1 });
    if (!kept.has(place)) kept.set(place, diagnostic);
  }
}

/** By file, in the order of their first faults, and then by line. */
function inSourceOrder(faults: readonly Diagnostic[]): Diagnostic[] {
  const files = faults.map(({ span }) => span.file);
  return faults.toSorted(
    ({ span: a }, { span: b }) => files.indexOf(a.file) - files.indexOf(b.file) || a.line - b.line,
  );
}

function tooDeep(span: Span): LimitError {
  const help = 'check that recursion ends, and split long expressions with `let`';
  return new LimitError(span, 'expressions and calls go too deep here', LIMITS.evaluationDepth, help);
}
