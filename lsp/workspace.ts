/** Follows names from file to file. A file that does not parse keeps the names that it last had. */
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Position } from 'vscode-languageserver';
import { isUserFacing } from '../contexts/errors.js';
import type { SourceFile, SourceReader, Span } from '../frontend/index.js';
import { parseSource } from '../frontend/syntax/parser.js';
import { findNames, type Definition, type FileNames, type Use } from './names.js';
import { covers, endOf, isBefore } from './positions.js';
import { isPath, readerOf, type OpenTexts } from './sources.js';

export interface KnownFile extends SourceFile, FileNames {
  readonly lines: readonly string[];
}

const NO_NAMES: FileNames = { imports: [], definitions: [], uses: [] };
/** The most files of one folder that are searched for references. */
const MOST_NEIGHBOURS = 200;

export class Workspace {
  private readonly files = new Map<string, KnownFile>();

  constructor(private readonly open: () => OpenTexts) {}

  /** The file at `path`, as `importer` would write it, if it can be read. */
  file(path: string, importer?: string): KnownFile | undefined {
    const source = unlessAtFault(() => this.read(path, importer));
    if (!source) return undefined;
    const { name, text } = source;
    const known = this.files.get(name);
    if (known?.text === text) return known;
    const names = unlessAtFault(() => findNames(parseSource(name, text))) ?? known ?? NO_NAMES;
    this.files.set(name, { ...names, name, text, lines: text.split('\n') });
    return this.files.get(name);
  }

  /** A file that has been read already. */
  known(name: string): KnownFile | undefined {
    return this.files.get(name);
  }

  /** What is declared or used at a position. */
  definitionAt(file: KnownFile, position: Position): Definition | undefined {
    const use = file.uses.find(({ span }) => covers(span, position));
    if (use) return resolve(use, this.topLevel(file));
    return file.definitions.flatMap((each) => [each, ...each.children]).find(({ span }) => covers(span, position));
  }

  /** Its uses in the open files, in their folders, and in what all those import. */
  usesOf(definition: Definition, from: KnownFile): Span[] {
    const names = definition.last
      ? [from.name]
      : [definition.span.file, ...Object.keys(this.open())].flatMap(withNeighbours);
    const files = new Set(
      [...new Set(names)].flatMap((name) => this.file(name) ?? []).flatMap((file) => this.withImports(file)),
    );
    return [...files].flatMap((file) => {
      const named = file.uses.filter(({ name }) => name === definition.name);
      const topLevel = named.length > 0 ? this.topLevel(file) : [];
      return named.filter((use) => resolve(use, topLevel) === definition).map(({ span }) => span);
    });
  }

  /** The names that a position can see, innermost first. A statement that is being typed follows a block's last. */
  visibleAt(file: KnownFile, position: Position): Definition[] {
    const around = file.definitions.findLast(({ span }) => isBefore(span, position));
    const isOpen = ({ span, last }: Definition): boolean => {
      if (!last || !isBefore(span, position)) return false;
      const end = endOf(last, file.lines);
      const between = [
        ...file.lines.slice(end.line, position.line),
        (file.lines[position.line] ?? '').slice(0, position.character),
      ];
      return position.line < end.line || !between.join('\n').slice(end.character).includes('}');
    };
    return [...(around?.children.filter(isOpen).reverse() ?? []), ...this.topLevel(file)];
  }

  /** A file's own come first. */
  private topLevel(file: KnownFile): Definition[] {
    return this.withImports(file).flatMap(({ definitions }) => definitions.filter(({ kind }) => kind !== 'program'));
  }

  private withImports(file: KnownFile): KnownFile[] {
    const reached = new Set([file]);
    for (const each of reached) {
      for (const imported of each.imports.flatMap(({ path }) => this.file(path, each.name) ?? []))
        reached.add(imported);
    }
    return [...reached];
  }

  private get read(): SourceReader {
    return readerOf(this.open());
  }
}

function resolve({ name, local, owner }: Use, topLevel: readonly Definition[]): Definition | undefined {
  const candidates = owner
    ? (topLevel.find((each) => each.name === owner.name && each.kind === 'enum')?.children ?? [])
    : topLevel;
  return local ?? candidates.find((each) => each.name === name);
}

function withNeighbours(name: string): string[] {
  if (!isPath(name)) return [name];
  try {
    const neighbours = readdirSync(dirname(name)).filter((entry) => entry.endsWith('.ara'));
    return [name, ...neighbours.slice(0, MOST_NEIGHBOURS).map((entry) => join(dirname(name), entry))];
  } catch {
    return [name];
  }
}

function unlessAtFault<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (isUserFacing(error)) return undefined;
    throw error;
  }
}
