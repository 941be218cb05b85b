/** The state of one translation of a function into a procedure. */
import { CompileError, suggest, type Note } from '../../diagnostics.js';
import { ProcedureBuilder, type Expression, type Label } from '../../flow/index.js';
import type { Span } from '../../graph.js';
import { LimitError } from '../../limits.js';
import { C_LIMITS } from '../limits.js';
import { isSupplied } from '../preprocess/headers.js';
import type { Declarator } from '../syntax/ast.js';
import type { Unit } from '../syntax/unit.js';
import { Scope } from './scope.js';
import { Storage } from './storage.js';
import { Store, type Origin, type Place } from './stores.js';
import type { Survey } from './survey.js';
import { countOf, type Type } from './types.js';

/** A preprocessed program. */
export interface Source {
  readonly unit: Pick<Unit, 'names' | 'declarationsOf'>;
  /** The standard functions that are written in C. */
  readonly library: () => Pick<Unit, 'declarationsOf'>;
  /** The headers that were not found. */
  readonly missing: readonly Note[];
  readonly lengths: Readonly<Record<string, number>>;
}

/** One call, as it is inlined. */
export interface Frame {
  readonly key: string;
  readonly definition: Declarator;
  readonly caller?: Frame;
  /** The names that its body assigns, or takes the address of. */
  readonly changed: ReadonlySet<string>;
  /** Where `return` puts its value, and where it goes. */
  readonly result?: Place;
  readonly end?: Label;
}

/** What changes from one part of the source to another. */
export interface Position {
  readonly scope: Scope;
  readonly frame?: Frame;
  /** The code may run more than once. */
  readonly repeats?: boolean;
  readonly break?: Label;
  readonly continue?: Label;
}

export class Translation {
  readonly flow: ProcedureBuilder;
  readonly storage: Storage;
  readonly file: Scope = new Scope(undefined, (name) =>
    this.within({ scope: this.file }, () => this.declareGlobal(this, name)),
  );
  here: Position = { scope: this.file };
  readonly warnings = new Map<string, Required<Note>>();
  /** The names that took their length from the options. */
  readonly sized = new Set<string>();
  /** What each variable length was computed from. */
  readonly sizes = new Map<Expression, Expression>();
  private depth = 0;
  private operations = 0;

  constructor(
    readonly source: Source,
    readonly survey: Survey,
    name: string,
    /** The place that faults and new code are put down to. */
    public span: Span,
    /** Declares one of the file's names, when it is first asked for. */
    private readonly declareGlobal: (t: Translation, name: string) => void,
  ) {
    this.flow = new ProcedureBuilder(name, span);
    this.storage = new Storage(this.flow, survey);
  }

  /** Runs `work` at a place in the source. The library's code is put down to the place that calls it. */
  at<Result>(span: Span, work: () => Result): Result {
    const outer = this.span;
    this.flow.at((this.span = isSupplied(span.file) ? outer : span));
    if (this.depth >= C_LIMITS.nesting)
      throw new LimitError(this.span, 'the code is nested too deeply, with its calls and types', C_LIMITS.nesting);
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
      this.flow.at((this.span = outer));
    }
  }

  within<Result>(position: Position, work: () => Result): Result {
    const outer = this.here;
    this.here = position;
    try {
      return work();
    } finally {
      this.here = outer;
    }
  }

  /** Runs `work` in a scope of its own. */
  inBlock<Result>(work: () => Result, changes: Partial<Position> = {}): Result {
    return this.within({ ...this.here, scope: new Scope(this.here.scope), ...changes }, work);
  }

  /** Counts one operation against the limit. */
  count(): void {
    if (++this.operations <= C_LIMITS.operations) return;
    throw new LimitError(
      this.span,
      'the function has too many operations, once its calls are inlined',
      C_LIMITS.operations,
    );
  }

  /** The key of an object that a piece of syntax makes in this call. */
  keyOf(syntax: object): string {
    return `${this.here.frame?.key ?? ''}/${this.survey.identify(syntax)}`;
  }

  object(type: Type, origin: Omit<Origin, 'span'>, length = countOf(type)): Store {
    return this.survey.store(
      origin.key,
      () => new Store(origin.name, type, { ...origin, span: this.span }, length, type.kind !== 'array'),
    );
  }

  warn(message: string): void {
    if (!this.warnings.has(message)) this.warnings.set(message, { span: this.span, message });
  }

  /** The fault of a name that means nothing here, which a missing header may explain. */
  unknown(message: string, name: string, help?: string): CompileError {
    const { missing, unit } = this.source;
    const likely = missing.length > 0 ? 'name the folder of the missing header with -I' : undefined;
    help = likely ?? suggest(name, [...this.here.scope.visible(), ...unit.names]) ?? help;
    return new CompileError([{ span: this.span, message, notes: missing, ...(help && { help }) }]);
  }
}
