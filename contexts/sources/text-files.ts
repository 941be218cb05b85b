/** A program that is given as text or bytes. Nothing is read from disk for it. */
import { InputError, unknownName } from '../errors.js';
import type { ProgramFiles } from '../platform/index.js';

export interface ProgramText {
  /** A source's text, or the bytes of a source or an image. */
  readonly source: string | Uint8Array;
  /** What messages call it. Its extension picks the language; without a name, the text does. */
  readonly name?: string;
  /** The files that it imports, by their paths from its own folder. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
}

/** A DOT file begins with these words, after any comments. */
const GRAPH = /^(?:\s|\/\/.*\n|#.*\n|\/\*(?:(?!\*\/)[^])*\*\/)*(?:strict\s+)?(?:di)?graph\b/i;
const SNIFFED_BYTES = 1 << 16;

export function textFiles({ source, name, files = {} }: ProgramText): ProgramFiles {
  const bytes = bytesOf(source, '`source`');
  const isGraph = (): boolean => GRAPH.test(new TextDecoder().decode(bytes.subarray(0, SNIFFED_BYTES)));
  const entry = name === undefined ? `source.${isGraph() ? 'dot' : 'ara'}` : name.split(/[/\\]/).at(-1)!;
  const others = new Map(Object.entries(files).map(([path, text]) => [besides(entry, path), bytesOf(text, path)]));
  return {
    entry,
    resolve: (path, importer) => besides(importer, path),
    inFolder: (folder, path) => besides(`${folder}/`, path),
    has: (file) => file === entry || others.has(file),
    read(file): Uint8Array {
      const found = file === entry ? bytes : others.get(file);
      if (found) return found;
      throw unknownName('`files` has no', file, [...others.keys()]);
    },
    shown: (file) => (file === entry ? (name ?? entry) : file),
  };
}

/** The plainest name for `path`, taken from the folder of `file`. */
export function besides(file: string, path: string): string {
  const parts = file.split('/').slice(0, -1);
  for (const part of path.split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '.' && part !== '') parts.push(part);
  }
  return parts.join('/');
}

function bytesOf(content: string | Uint8Array, what: string): Uint8Array {
  if (typeof content === 'string') return new TextEncoder().encode(content);
  if (ArrayBuffer.isView(content)) return content;
  throw new InputError(`${what} must be a string or a Uint8Array`);
}
