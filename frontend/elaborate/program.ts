/** The frontend's entry points: from files to a program, or to a library of macrocells. */
import { fail, suggest, wholeFile } from '../diagnostics.js';
import type { FlowArray, Procedure } from '../flow/index.js';
import type { Buffer, Kernel, Macrocell } from '../graph.js';
import type { MixedProgram } from '../program.js';
import type { Argument, Expression, ProgramDeclaration } from '../syntax/ast.js';
import { baseName, programName } from '../text.js';
import { DEPTH_CONSTANTS, roomOf } from '../room.js';
import { Context } from './context.js';
import { evaluate } from './expressions.js';
import type { Facts } from './facts.js';
import { elaborateKernel } from './kernel.js';
import { Modules, type Module, type SourceFile, type SourceReader } from './modules.js';
import type { OrderedKernel } from './ordered/to-procedure.js';
import { createPrelude } from './prelude.js';
import { AlreadyReported } from './names.js';
import { Session } from './session.js';
import { settingsOf } from './settings.js';
import { is, mismatch, type Closure } from './values.js';

type Integers = Readonly<Record<string, bigint | number>>;

export interface ElaborateOptions {
  readonly readSource: SourceReader;
  /** Values for top-level constants and kernels' compile-time parameters. A name that is neither is an error. */
  readonly defines?: Integers;
  /** Constants that every file sees. */
  readonly predefined?: Integers;
  /** Macrocells that kernels may call with no import. */
  readonly library?: readonly Macrocell[];
  /** For an editor: gets what each name stands for. A file then needs no kernel. */
  readonly facts?: Facts;
}

/** The graphs of the program in the file `entry`. Throws a `CompileError` with every fault that it finds. */
export function elaborateProgram(entry: string, options: ElaborateOptions): MixedProgram {
  const { readSource, library = [] } = options;
  const file = readSource(entry);
  const defines = toBigints(options.defines);
  const predefined = toBigints({ ...DEPTH_CONSTANTS, ...options.predefined });
  const session = new Session(roomOf(options.predefined), options.facts);
  const modules = new Modules(session, createPrelude(library, predefined), readSource, defines);
  return session.run(() => {
    const module = modules.load(file);
    if (session.hasFaults) throw new AlreadyReported();
    checkDefines(file, modules, defines);
    evaluateAll(session, module);
    const { name, entries } = findProgram(file, module);
    const own = [...modules.loaded.values()].flatMap((each) => modules.macrocellsOf(each));
    if (entries.length + own.length === 0 && !session.hasFaults && !options.facts)
      fail(wholeFile(file.name), 'this file has no kernel');
    const parts = elaborateEntries(session, module, entries, defines);
    const procedures = parts.flatMap((part) => ('procedure' in part ? part.procedure : []));
    checkSharedArrays(procedures, sharedBuffers(parts));
    const sources = { ...session.sources };
    return {
      name,
      kernels: parts.flatMap((part) => ('procedure' in part ? [] : part)),
      ...(procedures.length > 0 && { procedures, order: parts.map((part) => part.name) }),
      buffers: sharedBuffers(parts),
      ...settingsOf(module),
      macrocells: own,
      sources,
      warnings: session.warnings,
    };
  });
}

/** The macrocells of these files, which see each other and those of `base`. The files may import each other. */
export function elaborateLibrary(files: readonly SourceFile[], base: readonly Macrocell[] = []): Macrocell[] {
  const session = new Session();
  const prelude = createPrelude(base);
  const modules = new Modules(session, prelude, (path, from = '') => {
    const sibling = from.slice(0, from.lastIndexOf('/') + 1) + path.replace(/^\.\//, '');
    const file =
      files.find(({ name }) => name === sibling) ?? files.find(({ name }) => baseName(name) === baseName(path));
    if (!file) throw new Error('it is not a file of the library');
    return file;
  });
  return session.run(() => {
    const loaded = files.map((file) => modules.load(file));
    for (const { declarations, scope } of loaded) {
      for (const declaration of declarations) {
        if (declaration.kind === 'macrocell') {
          prelude.define(declaration.name.text, scope.names.get(declaration.name.text)!);
        }
      }
    }
    return loaded.flatMap((module) => modules.macrocellsOf(module));
  });
}

function toBigints(values: Integers = {}): Map<string, bigint> {
  return new Map(Object.entries(values).map(([name, value]) => [name, BigInt(value)]));
}

function checkDefines(file: SourceFile, modules: Modules, defines: ReadonlyMap<string, bigint>): void {
  const names = [...modules.loaded.values()].flatMap(({ declarations }) =>
    declarations.flatMap((declaration) => {
      if (declaration.kind === 'kernel') return declaration.generics.map(({ name }) => name.text);
      return declaration.kind === 'const' ? [declaration.name.text] : [];
    }),
  );
  const unknown = [...defines.keys()].find((name) => !names.includes(name));
  if (unknown === undefined) return;
  const help = suggest(unknown, names) ?? (names.length > 0 ? `it has ${[...new Set(names)].join(', ')}` : undefined);
  fail(
    wholeFile(file.name),
    `-D sets \`${unknown}\`, but the program has no constant or kernel parameter of that name`,
    help,
  );
}

/** Finds the faults of the file's own declarations even where nothing uses them. */
function evaluateAll(session: Session, { declarations, scope }: Module): void {
  for (const declaration of declarations) {
    if ('name' in declaration && declaration.kind !== 'program') {
      session.attempt(() => scope.find(declaration.name.text, declaration.name.span));
    }
  }
}

function findProgram(file: SourceFile, { declarations }: Module): { name: string; entries: readonly Argument[] } {
  const [program, second] = declarations.filter(
    (declaration): declaration is ProgramDeclaration => declaration.kind === 'program',
  );
  if (second) fail(second.name.span, 'a file holds one program');
  if (program) return { name: program.name.text, entries: program.entries };
  const kernels = declarations.flatMap((declaration): Expression[] =>
    declaration.kind === 'kernel' ? [{ kind: 'name', name: declaration.name.text, span: declaration.name.span }] : [],
  );
  return { name: programName(file.name), entries: kernels.map((value) => ({ value })) };
}

function elaborateEntries(
  session: Session,
  { scope }: Module,
  entries: readonly Argument[],
  defines: ReadonlyMap<string, bigint>,
): (Kernel | OrderedKernel)[] {
  const names = new Set<string>();
  const elaborate = ({ label, value: expression }: Argument): Kernel | OrderedKernel => {
    const { span } = expression;
    const closure = evaluate(new Context(session, span, 'constant'), scope, expression);
    if (!is(closure, 'closure') || closure.declaration.kind !== 'kernel') mismatch(span, 'a kernel', closure);
    const name = (label ?? closure.declaration.name).text;
    if (names.has(name)) {
      fail(span, `the program already has a kernel named \`${name}\``, `name this one, as in \`second = ${name}\``);
    }
    names.add(name);
    return elaborateKernel(session, withDefines(closure, defines), name);
  };
  return entries.flatMap((entry) => session.attempt(() => elaborate(entry)) ?? []);
}

/** `-D` supplies the compile-time arguments that the program leaves out. */
function withDefines(closure: Closure, defines: ReadonlyMap<string, bigint>): Closure {
  const { generics = [] } = closure;
  const defined = closure.declaration.generics.flatMap(({ name: { text: label, span } }, index) => {
    const isGiven = generics.some((given, position) => (given.label ? given.label === label : position === index));
    return defines.has(label) && !isGiven ? [{ label, value: defines.get(label)!, span }] : [];
  });
  return { ...closure, generics: [...generics, ...defined] };
}

function sharedBuffers(kernels: readonly Pick<Kernel, 'buffers'>[]): Buffer[] {
  const buffers = [...new Set(kernels.flatMap((kernel) => kernel.buffers.filter(({ shared }) => shared)))];
  for (const buffer of buffers) {
    const first = buffers.find(({ name }) => name === buffer.name)!;
    if (first !== buffer) {
      fail(buffer.span, `the program uses two buffers named \`${buffer.name}\``, 'rename one of them', [
        { span: first.span, message: 'the other is here' },
      ]);
    }
  }
  return buffers;
}

/** Array ports with one name are one array, and the host tells arrays from buffers by name alone. */
function checkSharedArrays(procedures: readonly Procedure[], buffers: readonly Buffer[]): void {
  const ports = procedures.flatMap(({ arrays }) => arrays.filter(({ scope }) => scope === 'host'));
  const typeOf = ({ type, notes }: FlowArray): string => `${[type.bits, type.signed, type.fraction, notes?.shape]}`;
  for (const port of ports) {
    const unlike = ports.find((other) => other.name === port.name && typeOf(other) !== typeOf(port));
    const other = unlike ?? buffers.find(({ name }) => name === port.name);
    if (!other) continue;
    const message = `the program has ${unlike ? 'an array of another type' : 'a buffer'} named \`${port.name}\``;
    fail(port.span, message, 'rename one of them', [{ span: other.span, message: 'the other is here' }]);
  }
}
