/**
 * The files of one program. Each is read once, and is named from the entry file's folder, or as `builtin:PATH` if
 * it is shipped, so that an image does not depend on where it was compiled.
 */
import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, posix, relative, resolve, sep } from 'node:path';
import { CompileError, type Diagnostic } from '../../frontend/diagnostics.js';
import type { Span } from '../../frontend/graph.js';
import { BUILTIN_PREFIX, builtinPath, listBuiltins, MEDIA_FOLDER } from '../node/builtins.js';
import { InputError } from '../errors.js';
import { MEGABYTE, readBytes } from '../node/files.js';

const MAX_FILE_BYTES = 64 * MEGABYTE;

export class SourceTree {
  readonly entry: string;
  private readonly folder: string;
  private readonly files = new Map<string, Buffer>();

  /** `file` is as the user gave it. */
  constructor(readonly file: string) {
    if (/^[\w-]+$/.test(file) && !existsSync(file) && listBuiltins().includes(file)) {
      throw new InputError(`there is no file ${file}; did you mean \`${BUILTIN_PREFIX}${file}\`?`);
    }
    this.folder = file.startsWith(BUILTIN_PREFIX) ? '.' : dirname(file);
    this.entry = file.startsWith(BUILTIN_PREFIX) ? builtinName(file) : basename(file);
  }

  /** The files read so far. */
  get names(): string[] {
    return [...this.files.keys()];
  }

  /** The name of the file that an `import` in `importer` means. */
  resolveImport(path: string, importer: string): string {
    if (path.startsWith(BUILTIN_PREFIX)) return builtinName(path);
    if (importer.startsWith(BUILTIN_PREFIX)) {
      return BUILTIN_PREFIX + posix.join(posix.dirname(importer.slice(BUILTIN_PREFIX.length)), path);
    }
    return withSlashes(relative(this.folder, resolve(this.folder, dirname(importer), path)));
  }

  read(name: string): Buffer {
    if (!this.files.has(name)) this.files.set(name, readBytes(this.pathOf(name), MAX_FILE_BYTES));
    return this.files.get(name)!;
  }

  /** The same faults, with files named as the user can open them from the current folder. */
  relocate({ diagnostics, sources }: CompileError): CompileError {
    const shown = (name: string): string =>
      this.files.has(name) && !name.startsWith(BUILTIN_PREFIX) ? this.pathOf(name) : name;
    const moved = (span: Span): Span => ({ ...span, file: shown(span.file) });
    const relocated = diagnostics.map((diagnostic): Diagnostic => {
      const notes = diagnostic.notes?.map((note) => (note.span ? { ...note, span: moved(note.span) } : note));
      return { ...diagnostic, span: moved(diagnostic.span), notes };
    });
    const texts = Object.entries(sources).map(([name, text]) => [shown(name), text]);
    return new CompileError(relocated, Object.fromEntries(texts));
  }

  private pathOf(name: string): string {
    if (name.startsWith(BUILTIN_PREFIX)) return join(MEDIA_FOLDER, name.slice(BUILTIN_PREFIX.length));
    if (name === this.entry) return this.file;
    return isAbsolute(name) ? name : join(this.folder, name);
  }
}

function builtinName(builtin: string): string {
  return BUILTIN_PREFIX + withSlashes(relative(MEDIA_FOLDER, builtinPath(builtin.slice(BUILTIN_PREFIX.length))));
}

function withSlashes(path: string): string {
  return path.split(sep).join('/');
}
