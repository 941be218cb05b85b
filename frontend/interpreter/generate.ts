/**
 * A kernel as one JavaScript function that runs a whole launch. Its text holds only numbers, never a user's names.
 *
 *     for (;;) { v3 = state3; v4 = v2 + v3 | 0; …effects…; state3 = v4; if (done) return; }
 */
import { isPure } from '../dataflow/operations.js';
import { contains, rangeOfBits } from '../dataflow/ranges.js';
import type { Buffer, Effect, Field, GraphNode, Kernel, NodeId } from '../graph.js';
import type { ExternalMemory } from './external-memory.js';
import { constant, convert, held, isWide, lowBits, pureExpression, type Code } from './javascript.js';

/** One element an entry: numbers up to 48 bits, and BigInts above. */
export type BufferStorage = Float64Array | bigint[];

export function hasWideEntries({ type }: Buffer): boolean {
  return type.bits > 48;
}

/** The bytes emitted so far. Those past `length` are 0. */
export interface Output {
  bytes: Uint8Array;
  length: number;
}

/** What generated code works on. */
export interface Frame {
  readonly params: readonly bigint[];
  readonly inputs: readonly Uint8Array[];
  readonly outputs: readonly Output[];
  readonly buffers: readonly BufferStorage[];
  readonly memory: ExternalMemory;
  readonly maxSteps: number;
  /** Throws the error of one of the kernel's checks. */
  refuse(check: number, value: number | bigint): never;
  /** Gets the value of every node after each step, if the code was generated for that. */
  readonly observe?: (values: readonly (number | bigint)[]) => void;
}

/** How a launch ended. `positions` are in bytes of each input. */
export interface Ending {
  readonly steps: number;
  readonly results: readonly (number | bigint)[];
  readonly positions: readonly number[];
}

/** Gives undefined if the launch reaches `maxSteps` without ending. */
export type GeneratedKernel = (frame: Frame) => Ending | undefined;

const POWERS = Array.from({ length: 1024 }, (_, exponent) => Number(1n << BigInt(exponent)));

/** A load that is not enabled has no defined value. It gives this, so that a kernel that relies on one fails early. */
const JUNK = 0xa5c3965a;

function grow(output: Output): void {
  const bytes = new Uint8Array(2 * output.length);
  bytes.set(output.bytes);
  output.bytes = bytes;
}

export function generateKernel(kernel: Kernel, observed: boolean): GeneratedKernel {
  const writer = new KernelWriter(kernel);
  const source = writer.write(observed);
  return new Function('TABLES', 'POWERS', 'grow', source)(writer.tables, POWERS, grow) as GeneratedKernel;
}

class KernelWriter {
  readonly tables: (readonly (number | bigint)[])[] = [];
  private readonly setup: string[] = [];
  private readonly step: string[] = [];
  private readonly updates: string[] = [];

  constructor(private readonly kernel: Kernel) {}

  write(observed: boolean): string {
    const { nodes, inputs, outputs, buffers, results, done, checks = [] } = this.kernel;
    inputs.forEach((_, i) => this.setup.push(`const input${i} = frame.inputs[${i}]; let at${i} = 0;`));
    outputs.forEach((_, i) => this.setup.push(`const output${i} = frame.outputs[${i}];`));
    buffers.forEach((_, i) => this.setup.push(`const buffer${i} = frame.buffers[${i}];`));
    nodes.forEach((node, id) => this.writeNode(node, id));
    if (observed) this.step.push(`frame.observe([${nodes.map((_, id) => this.value(id).text)}]);`);
    checks.forEach(({ fails, value = fails }, i) =>
      this.step.push(`if (${this.value(fails).text}) frame.refuse(${i}, ${this.value(value).text});`),
    );
    this.writeEffects();
    const values = results.map(({ value }) => this.value(value).text);
    const ending = `{ steps, results: [${values}], positions: [${inputs.map((_, i) => `at${i}`)}] }`;
    return [
      '"use strict";',
      ...this.tables.map((_, i) => `const table${i} = TABLES[${i}];`),
      'return function launch(frame) {',
      'const { memory, maxSteps } = frame;',
      ...this.setup,
      'for (let steps = 1; steps <= maxSteps; steps++) {',
      ...this.step,
      `if (${this.value(done).text}) return ${ending};`,
      ...this.updates,
      '}};',
    ].join('\n');
  }

  /** A load that the source has after a store is tried again there, so that it is refused if the two overlap. */
  private writeEffects(): void {
    const { nodes, effects } = this.kernel;
    let stores = 0;
    for (const effect of effects) {
      this.step.push(`if (${this.value(effect.enable).text}) { ${this.effect(effect)} }`);
      if (effect.op !== 'store') continue;
      stores++;
      nodes.forEach((node, id) => {
        if (node.op === 'load' && node.after === stores) this.step.push(`${this.expression(node, id)};`);
      });
    }
  }

  private value(id: NodeId): Code {
    const node = this.kernel.nodes[id];
    return { text: node.op === 'const' ? constant(node.value) : `v${id}`, range: node.range };
  }

  private writeNode(node: GraphNode, id: NodeId): void {
    if (node.op === 'param') {
      this.setup.push(`const v${id} = ${convert(`frame.params[${node.index}]`, true, isWide(node.range))};`);
    } else if (node.op !== 'const') this.step.push(`const v${id} = ${this.expression(node, id)};`);
  }

  private expression(node: GraphNode, id: NodeId): string {
    const args = node.args.map((arg) => this.value(arg));
    const wide = isWide(node.range);
    switch (node.op) {
      case 'input': {
        const field = this.readField(node.stream, node.field, wide);
        return `at${node.stream} < input${node.stream}.length ? ${field} : ${constant(0n, wide)}`;
      }
      case 'delay':
        return this.delay(id, node.steps, args, wide);
      case 'counter':
        this.setup.push(`let state${id} = 0;`);
        this.updates.push(`if (${args[0].text}) state${id} = ${args[1].text} ? 0 : state${id} + 1;`);
        return convert(`state${id}`, false, wide);
      case 'lookup':
        return `table${this.tables.push(wide ? node.table : node.table.map(Number)) - 1}[${held(args[0], false)}]`;
      case 'read': {
        const entry = convert(
          `buffer${node.buffer}[${held(args[0], false)}]`,
          hasWideEntries(this.kernel.buffers[node.buffer]),
          wide,
        );
        return contains(rangeOfBits(32, true), node.range) ? `${entry} | 0` : entry;
      }
      case 'load': {
        const loaded = `memory.load(${lowBits(args[0], 24)}, ${node.bytes}, ${id}, ${node.ordered !== undefined})`;
        return `${args[1].text} ? ${loaded} : ${JUNK % 256 ** node.bytes}`;
      }
      default:
        if (!isPure(node)) throw new Error(`a kernel cannot hold a ${node.op} node`);
        return pureExpression(node, args);
    }
  }

  /** One variable for a single step, and a ring for more. */
  private delay(id: NodeId, steps: number, [value, enable, initial]: readonly Code[], wide: boolean): string {
    const start = this.kernel.nodes[this.kernel.nodes[id].args[2]];
    const first = start.op === 'param' ? convert(`frame.params[${start.index}]`, true, wide) : held(initial, wide);
    if (steps === 1) {
      this.setup.push(`let state${id} = ${first};`);
      this.updates.push(`if (${enable.text}) state${id} = ${held(value, wide)};`);
      return `state${id}`;
    }
    this.setup.push(`const ring${id} = new Array(${steps}).fill(${first}); let head${id} = 0;`);
    this.updates.push(
      `if (${enable.text}) ring${id}[head${id}++] = ${held(value, wide)};`,
      `if (head${id} === ${steps}) head${id} = 0;`,
    );
    return `ring${id}[head${id}]`;
  }

  private readField(stream: number, index: number, wide: boolean): string {
    const field = this.kernel.inputs[stream].fields[index];
    const { bits, signed } = field.type;
    const bytes = coveredBytes(field).map((byte) => `input${stream}[at${stream} + ${byte}]`);
    if (bits > 32) {
      const pattern = bytes.map((byte, i) => `BigInt(${byte}) << ${8 * i}n`).join(' | ');
      return convert(`BigInt.as${signed ? 'Int' : 'Uint'}N(${bits}, ${pattern})`, true, wide);
    }
    const pattern = bytes.map((byte, i) => `${byte} << ${8 * i}`).join(' | ');
    return `(${pattern}) << ${32 - bits - (field.offset % 8)} ${signed ? '>>' : '>>>'} ${32 - bits}`;
  }

  private effect(effect: Effect): string {
    switch (effect.op) {
      case 'take':
        return `at${effect.stream} += ${this.kernel.inputs[effect.stream].bytes};`;
      case 'emit': {
        const { fields, bytes } = this.kernel.outputs[effect.stream];
        const output = `output${effect.stream}`;
        return [
          `const at = ${output}.length;`,
          `if ((${output}.length += ${bytes}) > ${output}.bytes.length) grow(${output});`,
          `const bytes = ${output}.bytes;`,
          ...fields.map((field, i) => writeField(field, this.value(effect.fields[i]))),
        ].join(' ');
      }
      case 'write': {
        const value = held(this.value(effect.value), hasWideEntries(this.kernel.buffers[effect.buffer]));
        return `buffer${effect.buffer}[${held(this.value(effect.index), false)}] = ${value};`;
      }
      case 'store': {
        const address = lowBits(this.value(effect.address), 24);
        return `memory.store(${address}, ${effect.bytes}, ${lowBits(this.value(effect.value), 32)});`;
      }
    }
  }
}

/** A field lies within one byte, or starts at one. */
function coveredBytes({ offset, type }: Field): number[] {
  return Array.from({ length: Math.ceil(type.bits / 8) }, (_, i) => (offset >> 3) + i);
}

function writeField(field: Field, value: Code): string {
  const { bits } = field.type;
  const pattern =
    bits > 32 ? `BigInt.asUintN(${bits}, ${held(value, true)})` : `${lowBits(value, bits)} << ${field.offset % 8}`;
  const byteOf = (i: number): string => (bits > 32 ? `Number(pattern >> ${8 * i}n & 255n)` : `pattern >>> ${8 * i}`);
  return `{ const pattern = ${pattern}; ${coveredBytes(field)
    .map((byte, i) => `bytes[at + ${byte}] |= ${byteOf(i)};`)
    .join(' ')} }`;
}
