/** From a C file and its headers to a program of one procedure. Importing this loads the C front end. */
import { translateC, type CFile } from '../../frontend/c/index.js';
import type { MixedProgram } from '../../frontend/program.js';
import { decodeText } from '../../frontend/text.js';
import { InputError } from '../errors.js';
import type { CompileOptions } from '../options.js';
import { platform } from '../platform/index.js';
import type { SourceTree } from '../sources/source-tree.js';

export async function readC(tree: SourceTree, options: CompileOptions): Promise<MixedProgram> {
  const { includes = [], lengths = {} } = options;
  if (options.width !== undefined)
    throw new InputError(`a width is for DOT graphs; ${tree.file} declares its own types`);
  for (const [name, length] of Object.entries(lengths)) {
    if (!Number.isSafeInteger(length) || length < 0) throw new InputError(`\`${name}\` cannot have ${length} entries`);
  }
  const fileOf = (name: string): CFile => ({ name, text: decodeText(tree.read(name), name) });
  const findHeader = (path: string, from: string, quoted: boolean): CFile | undefined => {
    if (path.startsWith('builtin:')) return undefined;
    const beside = quoted ? [tree.resolveImport(path, from)] : [];
    const found = [...beside, ...includes.map((folder) => tree.inFolder(folder, path))].find((name) => tree.find(name));
    return found === undefined ? undefined : fileOf(found);
  };
  const { procedure, sources, warnings } = await translateC(fileOf(tree.entry), {
    grammar: platform.shipped.grammarOfC,
    findHeader,
    function: options.function,
    defines: options.defines,
    lengths,
  });
  const { name } = procedure;
  return { name, kernels: [], procedures: [procedure], order: [name], buffers: [], macrocells: [], sources, warnings };
}
