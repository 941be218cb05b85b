/** Files and their imports. Declarations may come in any order, so each is evaluated when it is first used. */
import { CompileError, fail } from '../diagnostics.js';
import type { Macrocell, Span } from '../graph.js';
import { LimitError, LIMITS } from '../limits.js';
import type { Declaration, NamedDeclaration } from '../syntax/ast.js';
import { parseSource } from '../syntax/parser.js';
import { normaliseText } from '../text.js';
import { evaluateDeclaration } from './declarations.js';
import { AlreadyReported, type Deferred } from './names.js';
import { Scope } from './scope.js';
import type { Session } from './session.js';
import { is, type Value } from './values.js';

export interface SourceFile {
  /** As messages show it. Two files with one name are the same file. */
  readonly name: string;
  readonly text: string;
}

/** Gives the file at `path`, which `importedFrom` imports, or throws an error that says why not. */
export type SourceReader = (path: string, importedFrom?: string) => SourceFile;

interface Export {
  readonly declaration: NamedDeclaration;
  readonly value: Deferred<Value>;
}

export interface Module {
  readonly declarations: readonly Declaration[];
  readonly scope: Scope;
  /** Its own names and those that it imports. A name that two imports declare has both. */
  readonly exports: ReadonlyMap<string, ReadonlySet<Export>>;
}

export class Modules {
  readonly loaded = new Map<string, Module>();
  private readonly importing: string[] = [];

  constructor(
    private readonly session: Session,
    private readonly prelude: Scope,
    private readonly readSource: SourceReader,
    private readonly defines: ReadonlyMap<string, bigint> = new Map(),
  ) {}

  load({ name, text }: SourceFile): Module {
    const known = this.loaded.get(name);
    if (known) return known;
    this.session.sources[name] = normaliseText(text);
    const declarations = this.session.attempt(() => parseSource(name, this.session.sources[name])) ?? [];
    const exports = new Map<string, Set<Export>>();
    this.importing.push(name);
    for (const declaration of declarations) {
      if (declaration.kind !== 'import') continue;
      const imported = this.session.attempt(() => this.import(declaration.path, name, declaration.span));
      imported?.exports.forEach((meanings, key) =>
        exports.set(key, new Set([...(exports.get(key) ?? []), ...meanings])),
      );
    }
    this.importing.pop();
    const module = { declarations, exports, scope: new Scope(this.prelude) };
    this.declare(module, exports);
    this.loaded.set(name, module);
    return module;
  }

  /** The macrocells that a file itself declares. */
  macrocellsOf({ declarations, scope }: Module): Macrocell[] {
    return declarations.flatMap((declaration) => {
      if (declaration.kind !== 'macrocell') return [];
      const value = this.session.attempt(() => scope.find(declaration.name.text, declaration.name.span));
      return is(value, 'macrocell') ? [value.macrocell] : [];
    });
  }

  private import(path: string, from: string, span: Span): Module {
    const file = this.read(path, from, span);
    if (this.importing.includes(file.name)) {
      const cycle = [...this.importing.slice(this.importing.indexOf(file.name)), file.name];
      fail(span, `these files import each other: ${cycle.join(' → ')}`, 'move what they share into a file of its own');
    }
    if (this.loaded.size + this.importing.length >= LIMITS.files) {
      throw new LimitError(span, 'the program has too many files', LIMITS.files);
    }
    return this.load(file);
  }

  private read(path: string, from: string, span: Span): SourceFile {
    try {
      return this.readSource(path, from);
    } catch (error) {
      if (error instanceof CompileError || !(error instanceof Error)) throw error;
      fail(span, `cannot import "${path}": ${error.message}`);
    }
  }

  private declare({ declarations, scope }: Module, exports: Map<string, Set<Export>>): void {
    const own = new Map<string, Span>();
    for (const declaration of declarations) {
      if (declaration.kind === 'import' || declaration.kind === 'program') continue;
      const { text: name, span } = declaration.name;
      const earlier = own.get(name);
      if (earlier) {
        const notes = [{ span: earlier, message: 'it is first declared here' }];
        this.session.report([{ span, message: `\`${name}\` is declared twice`, notes }]);
      }
      own.set(name, span);
      exports.set(name, new Set([{ declaration, value: this.defer(declaration, scope) }]));
    }
    for (const [name, meanings] of exports) {
      const all = [...meanings];
      const notes = all.map(({ declaration }) => ({ span: declaration.name.span, message: 'it is declared here' }));
      const ambiguous: Deferred<Value> = (use) =>
        fail(use, `more than one imported file declares \`${name}\``, 'rename one of them', notes);
      scope.define(name, all.length === 1 ? all[0].value : ambiguous);
    }
  }

  private defer(declaration: NamedDeclaration, scope: Scope): Deferred<Value> {
    const { session } = this;
    const { text: name, span } = declaration.name;
    const override = declaration.kind === 'const' ? this.defines.get(name) : undefined;
    let status: 'waiting' | 'running' | 'over' = 'waiting';
    let value: Value | undefined;
    return (use) => {
      if (status === 'running') fail(use, `\`${name}\` is defined in terms of itself`);
      if (status === 'waiting') {
        status = 'running';
        value = session.attempt(() =>
          session.descend(span, () => evaluateDeclaration(session, scope, declaration, override)),
        );
        status = 'over';
      }
      if (value === undefined) throw new AlreadyReported();
      return value;
    };
  }
}
