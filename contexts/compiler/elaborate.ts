/** From a program's files to its graphs. Importing this loads the parser. */
import type { Architecture } from '../../fabric/architecture.js';
import { renderDiagnostic } from '../../frontend/diagnostics.js';
import { CompileError, decodeText, elaborateProgram } from '../../frontend/index.js';
import type { Macrocell, SourceFile } from '../../frontend/index.js';
import type { MixedProgram } from '../../frontend/program.js';
import type { MacrocellLibrary } from '../../macrocells/index.js';
import type { Goal } from '../../mapper/options.js';
import { arrayConstants } from '../architectures.js';
import { InputError } from '../errors.js';
import type { CompileOptions } from '../options.js';
import { platform } from '../platform/index.js';
import { declarationOf, type Graphs } from '../image/program.js';
import type { SourceTree } from '../sources/source-tree.js';
import { checkedOnUse, openLibrary } from './library.js';
import { firstPart, type FirstPart } from './stages/parts.js';

export interface Elaborated extends Graphs {
  /** The library's and the program's own. */
  readonly macrocells: readonly Macrocell[];
  readonly sideBySide: boolean;
  readonly copies: number;
  /** Where the first copy lies. */
  readonly part: FirstPart;
  readonly goal: Goal;
}

interface Translation {
  readonly program: MixedProgram;
  readonly assumptions: readonly string[];
}

export async function elaborate(
  tree: SourceTree,
  architecture: Architecture,
  options: CompileOptions,
): Promise<Elaborated> {
  const { defines = {}, lib = [] } = options;
  const predefined = arrayConstants(architecture);
  const library = openLibrary(lib);
  try {
    const { program, assumptions } = /\.(dot|gv)$/i.test(tree.entry)
      ? await translateDot(tree, options)
      : /\.[ch]$/i.test(tree.entry)
        ? { program: await (await import('./c-source.js')).readC(tree, options), assumptions: [] }
        : translateSource(tree, options, predefined, library);
    const defined = Object.keys(defines)
      .filter((name) => typeof defines[name] !== 'string')
      .sort();
    const { copies = 1 } = program;
    return {
      name: program.name,
      builtin: tree.builtin,
      architecture,
      targetMHz: options.clockMHz ?? program.clockMHz ?? architecture.clockMHz,
      constants: { ...predefined, ...Object.fromEntries(defined.map((name) => [name, Number(defines[name])])) },
      assumptions,
      warnings: program.warnings?.map((warning) => renderDiagnostic(warning, program.sources, 'warning')),
      buffers: program.buffers.map(declarationOf),
      kernels: program.kernels,
      routines: program.procedures?.map((procedure) => ({ procedure })),
      order: program.order,
      goal: { stepCycles: options.stepCycles ?? program.stepCycles, maxArea: options.maxArea ?? program.maxArea },
      sideBySide: program.sideBySide ?? false,
      copies,
      part: firstPart(architecture, copies) ?? refuseCopies(tree, architecture, copies),
      sources: { ...program.sources, ...library.sources },
      macrocells: checkedOnUse([...library.macrocells, ...program.macrocells], platform.openCache(options.cache)),
    };
  } catch (error) {
    throw error instanceof CompileError ? tree.relocate(error.withSources(library.sources)) : error;
  }
}

function refuseCopies({ file }: SourceTree, { name }: Architecture, copies: number): never {
  const cause = `\`${name}\` cannot be cut between tiles into ${copies} parts that are mirror images`;
  throw new InputError(`${file} sets PROGRAM_COPIES, but ${cause}`);
}

function translateSource(
  tree: SourceTree,
  { defines = {}, width }: CompileOptions,
  predefined: Graphs['constants'],
  { macrocells: library }: MacrocellLibrary,
): Translation {
  if (width !== undefined) throw new InputError(`a width is for DOT graphs; ${tree.file} declares its own types`);
  const readSource = (path: string, importer?: string): SourceFile =>
    sourceFile(tree, importer === undefined ? tree.entry : tree.resolveImport(path, importer));
  return {
    program: elaborateProgram(tree.entry, { readSource, defines: integersOf(defines), predefined, library }),
    assumptions: [],
  };
}

function integersOf(defines: NonNullable<CompileOptions['defines']>): Record<string, bigint> {
  const integers = Object.entries(defines).map(([name, value]) => {
    if (typeof value === 'number' || typeof value === 'bigint') return [name, BigInt(value)];
    throw new InputError(`the constant \`${name}\` must be an integer, not ${JSON.stringify(value)}`);
  });
  return Object.fromEntries(integers);
}

async function translateDot(tree: SourceTree, { defines = {}, width }: CompileOptions): Promise<Translation> {
  if (Object.keys(defines).length > 0) throw new InputError(`${tree.file} is a DOT graph, and has no constants to set`);
  const { importDot } = await import('../../frontend/dot/index.js');
  const { name, text } = sourceFile(tree, tree.entry);
  return importDot(text, { name, width });
}

function sourceFile(tree: SourceTree, name: string): SourceFile {
  return { name, text: decodeText(tree.read(name), name) };
}
