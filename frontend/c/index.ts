/**
 * The C front end: text, to tokens (preprocess/), to a syntax tree (syntax/), to a procedure (translate/).
 * Importing this loads tree-sitter, so do that only for C.
 */
import { CompileError, fail, suggest, wholeFile, type Diagnostic, type Sources } from '../diagnostics.js';
import type { Procedure } from '../flow/index.js';
import { programName } from '../text.js';
import { LIBRARY } from './library.js';
import { Preprocessor, type CFile, type PreprocessOptions } from './preprocess/preprocess.js';
import { tokenLines } from './preprocess/tokens.js';
import { loadGrammar, type Parse } from './syntax/grammar.js';
import type { Item } from './syntax/outline.js';
import { parseExpression, Unit } from './syntax/unit.js';
import { translateFunction, valueOfConstant } from './translate/entry.js';

export type { CFile };

export interface COptions extends PreprocessOptions {
  /** Gives the bytes of `tree-sitter-c.wasm`. It is called once in a process. */
  readonly grammar: () => Uint8Array | Promise<Uint8Array>;
  /** The function that is the program. Without it, the file must leave no doubt. */
  readonly function?: string;
  /** The entries of pointers and arrays, by name. */
  readonly lengths?: Readonly<Record<string, number>>;
}

export interface CProgram {
  readonly procedure: Procedure;
  readonly warnings: readonly Diagnostic[];
  readonly sources: Sources;
}

let parser: Promise<Parse> | undefined;
let library: Unit | undefined;

export async function translateC(file: CFile, options: COptions): Promise<CProgram> {
  const parse = await (parser ??= Promise.resolve(options.grammar()).then(loadGrammar));
  const preprocessor = new Preprocessor(options, (tokens) => valueOfConstant(parseExpression(tokens, parse)));
  const { sources, missing } = preprocessor;
  try {
    const unit = new Unit(preprocessor.run(file), parse);
    const { text: name, span } = chooseFunction(unit.functions, file.name, options.function).defines!;
    const openLibrary = (): Unit => (library ??= new Unit(tokenLines(LIBRARY, '<library>').flat(), parse));
    const { procedure, warnings } = translateFunction(
      { unit, library: openLibrary, missing, lengths: options.lengths ?? {} },
      name,
      span,
    );
    return { procedure, sources, warnings: [...missing, ...preprocessor.warnings, ...warnings] };
  } catch (error) {
    throw error instanceof CompileError ? error.withSources(sources) : error;
  }
}

/** Unless one is named, it is the only one that nothing but `main` calls, or else the one that is named like the file. */
function chooseFunction(functions: readonly Item[], file: string, wanted?: string): Item {
  const nameOf = ({ defines }: Item): string => defines!.text;
  const own = functions.filter(({ defines }) => defines!.span.file === file);
  const kernels = own.filter((item) => nameOf(item) !== 'main');
  const roots = kernels.filter((item) => !kernels.some((other) => other !== item && other.mentions!.has(nameOf(item))));
  const likely = own.length === 1 ? own[0] : roots.length === 1 ? roots[0] : undefined;
  const chosen =
    (wanted === undefined ? likely : undefined) ??
    functions.find((item) => nameOf(item) === (wanted ?? programName(file)));
  if (chosen) return chosen;
  if (functions.length === 0) fail(wholeFile(file), 'this file defines no function');
  const names = (own.length > 0 ? own : functions).map(nameOf);
  const list = `it defines ${names
    .slice(0, 20)
    .map((name) => `\`${name}\``)
    .join(', ')}${names.length > 20 ? ' and more' : ''}`;
  if (wanted === undefined) return fail(wholeFile(file), 'choose the function to compile with --function NAME', list);
  return fail(
    wholeFile(file),
    `this file defines no function \`${wanted}\``,
    suggest(wanted, functions.map(nameOf)) ?? list,
  );
}
