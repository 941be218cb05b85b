/**
 * Typed host bindings for a program, as the text of a TypeScript module.
 *
 *     kernel scale(in x: { level: s12, last: bool }, param gain: u8, …)
 *  →  bindScale(machine).params.gain.set(3);  ScaleX.pack(bytes, at, item);  ScaleX.get.level(bytes, at)
 */
import type { Stream } from '../../frontend/graph.js';
import type { BufferDeclaration, KernelInterface } from '../image/program.js';
import { layoutText } from './layout-text.js';
import { keyOf, quoted, TypeNames } from './names.js';
import { indented, ITEM_SUFFIX, streamCode } from './stream-code.js';

/** What `loadGraphs` gives will do. */
export interface BoundProgram {
  readonly name: string;
  readonly kernels: readonly KernelInterface[];
  readonly buffers: readonly BufferDeclaration[];
}

interface PortGroup {
  readonly key: string;
  readonly type: string;
  /** Each port's name, and the code that finds it. */
  readonly ports: readonly (readonly [string, string])[];
}

const PORTS_SUFFIX = 'Ports';
const RESERVED = ['Buffers', 'Math', 'Number', 'BigInt', 'Readonly', 'Uint8Array'];

export interface BindingOptions {
  /** The module that the bindings import arac's API from. */
  readonly library?: string;
  /** The same program for other arrays or constants. A stream that differs there gets no packers and no check. */
  readonly variants?: readonly BoundProgram[];
}

export function writeBindings({ name, kernels, buffers }: BoundProgram, options: BindingOptions = {}): string {
  const { library = 'arac', variants = [] } = options;
  const names = new TypeNames(RESERVED, [PORTS_SUFFIX, ITEM_SUFFIX]);
  const sections = [
    [
      `// The ports of the program ${quoted(name)}. \`arac compile --types\` wrote this file; edit the kernels instead.`,
      `import * as arac from ${quoted(library)};`,
    ],
    ...kernels.flatMap((kernel) => kernelSections(kernel, fixedStreams(kernel, variants), names)),
    ...(buffers.length > 0 ? [buffersCode(buffers)] : []),
  ];
  return sections.map((lines) => `${lines.join('\n')}\n`).join('\n');
}

function fixedStreams(kernel: KernelInterface, variants: readonly BoundProgram[]): Stream[] {
  const streamsOf = ({ inputs, outputs }: KernelInterface): Stream[] => [...inputs, ...outputs];
  const others = variants
    .flatMap(({ kernels }) => kernels.filter(({ name }) => name === kernel.name))
    .flatMap(streamsOf);
  return streamsOf(kernel).filter((stream) =>
    others.every((other) => other.name !== stream.name || layoutText(other) === layoutText(stream)),
  );
}

function kernelSections(kernel: KernelInterface, fixed: readonly Stream[], names: TypeNames): string[][] {
  return [
    ...portsCode(names.next(kernel.name), kernel, fixed),
    ...fixed.map((stream) => streamCode(names.next(kernel.name, stream.name), stream)),
  ];
}

function portsCode(own: string, kernel: KernelInterface, fixed: readonly Stream[]): string[][] {
  const groups = groupsOf(kernel, fixed).filter(({ ports }) => ports.length > 0);
  const declared = groups.flatMap(({ key, type, ports }) => [
    `readonly ${key}: {`,
    ...indented(ports.map(([name]) => `readonly ${keyOf(name)}: arac.${type};`)),
    '};',
  ]);
  const found = groups.flatMap(({ key, ports }) => [
    `${key}: {`,
    ...indented(ports.map(([name, lookup]) => `${keyOf(name)}: ${lookup},`)),
    '},',
  ]);
  const type = own + PORTS_SUFFIX;
  const body = ['const kernel = machine.kernel(name);', 'return {', ...indented(['kernel,', ...found]), '};'];
  return [
    [`export interface ${type} {`, ...indented(['readonly kernel: arac.KernelHandle;', ...declared]), '}'],
    [
      `export function bind${own}(machine: arac.Machine, name = ${quoted(kernel.name)}): ${type} {`,
      ...indented(body),
      '}',
    ],
  ];
}

function groupsOf({ params, inputs, outputs, results }: KernelInterface, fixed: readonly Stream[]): PortGroup[] {
  const lookup = (method: string, name: string): string => `kernel.${method}(${quoted(name)})`;
  const checked = (method: string, stream: Stream): [string, string] => [
    stream.name,
    fixed.includes(stream)
      ? `arac.expectLayout(${lookup(method, stream.name)}, ${quoted(layoutText(stream))})`
      : lookup(method, stream.name),
  ];
  return [
    { key: 'params', type: 'ParamPort', ports: params.map(({ name }) => [name, lookup('param', name)]) },
    { key: 'inputs', type: 'InputPort', ports: inputs.map((stream) => checked('input', stream)) },
    { key: 'outputs', type: 'OutputPort', ports: outputs.map((stream) => checked('output', stream)) },
    { key: 'results', type: 'ResultPort', ports: results.map(({ name }) => [name, lookup('result', name)]) },
  ];
}

function buffersCode(buffers: readonly BufferDeclaration[]): string[] {
  const names = buffers.map(({ name }) => name);
  const found = names.map((name) => `${keyOf(name)}: machine.buffer(${quoted(name)}),`);
  return [
    `export function bindBuffers(machine: arac.Machine): Record<${names.map(quoted).join(' | ')}, arac.BufferHandle> {`,
    ...indented(['return {', ...indented(found), '};']),
    '}',
  ];
}
