/** From a program's files to its graphs. Importing this loads the parser. */
import type { Architecture } from '../fabric/architecture.js';
import { CompileError, decodeText, elaborateProgram, type Macrocell, type SourceFile } from '../frontend/index.js';
import { loadLibrary } from '../macrocells/index.js';
import { arrayConstants } from './architectures.js';
import type { CompileOptions } from './options.js';
import type { Graphs } from './program.js';
import type { SourceTree } from './source-tree.js';

export interface Elaborated extends Graphs {
  /** The library's and the program's own. */
  readonly macrocells: readonly Macrocell[];
}

export function elaborate(tree: SourceTree, architecture: Architecture, options: CompileOptions): Elaborated {
  const { defines = {}, lib = [] } = options;
  const predefined = arrayConstants(architecture);
  const library = loadLibrary(lib);
  const readSource = (path: string, importer?: string): SourceFile => {
    const name = importer === undefined ? tree.entry : tree.resolveImport(path, importer);
    return { name, text: decodeText(tree.read(name), name) };
  };
  try {
    const program = elaborateProgram(tree.entry, { readSource, defines, predefined, library: library.macrocells });
    const defined = Object.keys(defines).sort();
    return {
      name: program.name,
      architecture,
      constants: { ...predefined, ...Object.fromEntries(defined.map((name) => [name, Number(defines[name])])) },
      buffers: program.buffers.map(({ name, type, length, banks, initial }) => ({
        name,
        type,
        length,
        banks,
        initial,
      })),
      kernels: program.kernels,
      sources: { ...program.sources, ...library.sources },
      macrocells: [...library.macrocells, ...program.macrocells],
    };
  } catch (error) {
    throw error instanceof CompileError ? tree.relocate(error.withSources(library.sources)) : error;
  }
}
