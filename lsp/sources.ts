/** The text of a source and of what it imports: from the editor if it is open there, and otherwise from disk. */
import { dirname, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { SourceTree } from '../contexts/sources/source-tree.js';
import { decodeText, type SourceFile, type SourceReader } from '../frontend/index.js';
import { normaliseText } from '../frontend/text.js';

/** The texts of the open documents, by name. */
export type OpenTexts = Readonly<Record<string, string>>;

/** A document's path, or its URI if it is no file. Spans name files so. */
export function nameOf(uri: string): string {
  return uri.startsWith('file:') ? fileURLToPath(uri) : uri;
}

/** A shipped file has no URI. */
export function uriOf(name: string): string | undefined {
  if (isShipped(name)) return undefined;
  return isPath(name) ? pathToFileURL(name).href : name;
}

export function isPath(name: string): boolean {
  return !/^[a-z][\w+.-]+:/i.test(name);
}

function isShipped(name: string): boolean {
  return name.startsWith('builtin:');
}

export function readerOf(open: OpenTexts): SourceReader {
  return (path, importer): SourceFile => {
    if (importer !== undefined && (isShipped(path) || isShipped(importer))) {
      const shipped = new SourceTree({ source: '' });
      const name = shipped.resolveImport(path, importer);
      return { name, text: decodeText(shipped.read(name), name) };
    }
    const name = importer === undefined ? path : resolve(dirname(importer), path);
    if (Object.hasOwn(open, name)) return { name, text: normaliseText(open[name]) };
    const tree = new SourceTree(name);
    return { name, text: decodeText(tree.read(tree.entry), name) };
  };
}
