/**
 * The files of one program. Each is read once, and is named from the entry file's folder, or as `builtin:PATH` if
 * it is shipped, so that an image does not depend on where it was compiled.
 */
import { CompileError, type Diagnostic } from '../../frontend/diagnostics.js';
import type { Span } from '../../frontend/graph.js';
import { InputError } from '../errors.js';
import { platform, type ProgramFiles } from '../platform/index.js';
import { BUILTIN_PREFIX, builtinPath, listBuiltins, readBuiltin } from './builtins.js';
import { besides, textFiles, type ProgramText } from './text-files.js';

/** A file's path, `builtin:NAME`, or the program itself. */
export type ProgramSource = string | ProgramText;

export class SourceTree {
  readonly entry: string;
  /** The entry file, as the user gave it. */
  readonly file: string;
  /** A shipped program has none. */
  private readonly own?: ProgramFiles;
  private readonly files = new Map<string, Uint8Array>();
  private readonly absent = new Set<string>();

  constructor(program: ProgramSource) {
    if (typeof program === 'string' && isBuiltin(program)) {
      [this.file, this.entry] = [program, builtinName(program)];
      return;
    }
    this.own = typeof program === 'string' ? filesAt(program) : textFiles(program);
    [this.file, this.entry] = [this.own.shown(this.own.entry), this.own.entry];
  }

  /** The program's name after `builtin:`, if it is a shipped one. */
  get builtin(): string | undefined {
    return this.own ? undefined : this.file.slice(BUILTIN_PREFIX.length);
  }

  /** The files read so far, and those that were looked for in vain. */
  get names(): string[] {
    return [...this.files.keys(), ...this.absent];
  }

  /** The name of the file that an `import` in `importer` means. */
  resolveImport(path: string, importer: string): string {
    if (isBuiltin(path)) return builtinName(path);
    if (isBuiltin(importer)) return BUILTIN_PREFIX + besides(importer.slice(BUILTIN_PREFIX.length), path);
    return this.own!.resolve(path, importer);
  }

  /** The name of the file `path` in a folder that the user gave. */
  inFolder(folder: string, path: string): string {
    return this.own!.inFolder(folder, path);
  }

  /** Reads a file that need not be there. */
  find(name: string): Uint8Array | undefined {
    if (this.files.has(name) || isBuiltin(name) || this.own!.has(name)) return this.read(name);
    this.absent.add(name);
    return undefined;
  }

  read(name: string): Uint8Array {
    if (!this.files.has(name)) {
      this.files.set(name, isBuiltin(name) ? readBuiltin(name.slice(BUILTIN_PREFIX.length)) : this.own!.read(name));
    }
    return this.files.get(name)!;
  }

  /** The same faults, with files named as the user can open them from the current folder. */
  relocate({ diagnostics, sources }: CompileError): CompileError {
    const shown = (name: string): string => (this.files.has(name) && !isBuiltin(name) ? this.own!.shown(name) : name);
    const moved = (span: Span): Span => ({ ...span, file: shown(span.file) });
    const relocated = diagnostics.map((diagnostic): Diagnostic => {
      const notes = diagnostic.notes?.map((note) => (note.span ? { ...note, span: moved(note.span) } : note));
      return { ...diagnostic, span: moved(diagnostic.span), notes };
    });
    const texts = Object.entries(sources).map(([name, text]) => [shown(name), text]);
    return new CompileError(relocated, Object.fromEntries(texts));
  }
}

function filesAt(file: string): ProgramFiles {
  if (/^[\w-]+$/.test(file) && !platform.files.has(file) && listBuiltins().includes(file)) {
    throw new InputError(`there is no file ${file}; did you mean \`${BUILTIN_PREFIX}${file}\`?`);
  }
  return platform.files.ofProgram(file);
}

function isBuiltin(name: string): boolean {
  return name.startsWith(BUILTIN_PREFIX);
}

function builtinName(builtin: string): string {
  return BUILTIN_PREFIX + builtinPath(builtin.slice(BUILTIN_PREFIX.length));
}
