/** Programs from files, from text, or by a `builtin:` name. The compiler is loaded only if it is needed. */
import type { Architecture } from '../fabric/architecture.js';
import { loadArchitecture } from './architectures.js';
import type { StageListener } from './compiler/compile.js';
import { InputError } from './errors.js';
import { CachedImage } from './image/image-cache.js';
import { decodeOwnImage, encodeImage, looksLikeImage } from './image/image-file.js';
import { settingsOf, type CompileOptions } from './options.js';
import { platform } from './platform/index.js';
import { headOf, isDeclared, isStage, joinSplits, type Graphs, type Image } from './image/program.js';
import { SourceTree } from './sources/source-tree.js';
import type { ProgramText } from './sources/text-files.js';

/** A path, or a program's text, beside which its options may stand. */
export type WithOptions<Options> = string | (ProgramText & Options);

export function optionsOf<Options extends object>(program: WithOptions<Options>, given: Options): Options {
  return typeof program === 'string' ? given : { ...program, ...given };
}

/** Reads an image, or compiles a source unless the cache has it. */
export async function loadImage(program: WithOptions<CompileOptions>, given: CompileOptions = {}): Promise<Image> {
  const [tree, options] = [new SourceTree(program), optionsOf(program, given)];
  if (holdsImage(tree)) return readImage(tree, options);
  return decodeOwnImage(await compileCached(tree, options));
}

/** A program's dataflow graphs. Nothing is mapped. */
export async function loadGraphs(program: WithOptions<CompileOptions>, given: CompileOptions = {}): Promise<Graphs> {
  const [tree, options] = [new SourceTree(program), optionsOf(program, given)];
  if (holdsImage(tree)) return graphsOf(await readImage(tree, options));
  const { elaborate } = await import('./compiler/elaborate.js');
  return elaborate(tree, targetOf(options), options);
}

/** Gives the printed form of each stage from a source to its netlists. */
export async function printStages(file: string, options: CompileOptions, onStage: StageListener): Promise<void> {
  const tree = new SourceTree(file);
  if (holdsImage(tree)) throw new InputError(`${file} is an image, and holds no stages; give its source`);
  const { mapStages } = await import('./compiler/compile.js');
  await mapStages(tree, targetOf(options), options, onStage);
}

export function graphsOf(image: Image): Graphs {
  const { contexts, sources, wholes = [] } = image.debug;
  const parts = contexts.map(({ kernel }) => kernel);
  const kernels = joinSplits(parts, image.splits, (split) => wholes.find(({ name }) => name === split.name)!);
  return {
    ...headOf(image),
    buffers: image.buffers.filter((buffer) => isDeclared(buffer, image.splits)),
    kernels: kernels.filter(({ name }) => !isStage(name, image.routines)),
    routines: image.routines?.map(({ procedure }) => ({ procedure })),
    sources,
  };
}

/** The bytes of a source's image. `tree` has then read all of its files. */
export async function compileCached(tree: SourceTree, options: CompileOptions): Promise<Uint8Array> {
  const architecture = targetOf(options);
  const cache = platform.openCache(options.cache);
  const cached = new CachedImage(cache, tree, architecture, options);
  const found = cached.find();
  if (found) return found;
  const { compile } = await import('./compiler/compile.js');
  const image = encodeImage(await compile(tree, architecture, options));
  cached.keep(image);
  cache.trim();
  return image;
}

function holdsImage(tree: SourceTree): boolean {
  return looksLikeImage(tree.read(tree.entry)) || /\.arx$/i.test(tree.file);
}

async function readImage(tree: SourceTree, options: CompileOptions): Promise<Image> {
  const { arch, lib = [] } = options;
  const { decodeImage } = await import('./image/decode-image.js');
  const image = decodeImage(tree.read(tree.entry), tree.file);
  const advice = 'compile its source again';
  if (arch !== undefined && JSON.stringify(loadArchitecture(arch)) !== JSON.stringify(image.architecture)) {
    throw new InputError(`${tree.file} was compiled for another architecture, ${image.architecture.name}; ${advice}`);
  }
  if (settingsOf(options).length > 0 || lib.length > 0) {
    throw new InputError(`${tree.file} is compiled already; to change the compiler's options, ${advice}`);
  }
  return image;
}

/** The architecture to compile for, once the options are known to be sound. */
function targetOf({
  arch,
  seed = 1,
  clockMHz = 1,
  stepCycles = 1,
  maxArea = 1,
  defines = {},
}: CompileOptions): Architecture {
  if (!Number.isInteger(seed) || seed < 0 || seed >= 2 ** 32) {
    throw new InputError(`the seed must be an integer from 0 to ${2 ** 32 - 1}, not ${seed}`);
  }
  for (const [what, value] of [
    ['the cycles of a step', stepCycles],
    ['the largest area', maxArea],
  ] as const) {
    if (!Number.isSafeInteger(value) || value < 1)
      throw new InputError(`${what} must be an integer from 1, not ${value}`);
  }
  if (!(clockMHz > 0 && clockMHz < Infinity)) throw new InputError(`the clock must be above 0 MHz, not ${clockMHz}`);
  for (const [name, value] of Object.entries(defines)) {
    if (typeof value !== 'number' || Number.isSafeInteger(value)) continue;
    throw new InputError(`the constant \`${name}\` must be an integer, not ${value}`);
  }
  return loadArchitecture(arch);
}
