/** A dataflow graph in DOT as a kernel that evaluates it once for each item of its input streams. */
import { Builder } from '../dataflow/builder.js';
import { numberNodes } from '../dataflow/numbering.js';
import { rangeOfBits, typeOfRange } from '../dataflow/ranges.js';
import { settle } from '../dataflow/settle.js';
import { nameTerm, type Signal, type Term } from '../dataflow/terms.js';
import { CompileError, fail, wholeFile } from '../diagnostics.js';
import type { Effect, IntType, Kernel, Program, Span, Stream } from '../graph.js';
import { LIMITS } from '../limits.js';
import { normaliseText, programName } from '../text.js';
import { opcodeOf, type Arithmetic, type Opcode } from './opcodes.js';
import { readDot, type DotNode } from './read.js';

export interface DotOptions {
  /** The file's name, as messages show it. */
  readonly name: string;
  /** The bits of a word. The default is 32 for a graph whose nodes have types, and 16 for one with labels alone. */
  readonly width?: number;
}

export interface DotImport {
  readonly program: Program;
  /** What the file leaves open and how it was settled, a sentence each. */
  readonly assumptions: string[];
}

/** Throws a `CompileError` for a syntax error, an unknown operation or a cycle. */
export function importDot(source: string, { name: file, width }: DotOptions): DotImport {
  const text = normaliseText(source);
  const sources = { [file]: text };
  try {
    const nodes = readDot(file, text);
    if (nodes.length === 0) fail(wholeFile(file), 'this graph has no nodes');
    const bits = width ?? (nodes.some(({ attributes }) => attributes.has('type')) ? 32 : 16);
    if (!Number.isInteger(bits) || bits < 1 || bits > LIMITS.typeBits) {
      fail(wholeFile(file), `the width must be from 1 to ${LIMITS.typeBits} bits, but it is ${bits}`);
    }
    const translator = new Translator(nodes, bits);
    const kernel = translator.translate(programName(file));
    return {
      program: { name: kernel.name, kernels: [kernel], buffers: [], macrocells: [], sources },
      assumptions: translator.assumptions(),
    };
  } catch (error) {
    throw error instanceof CompileError ? error.withSources(sources) : error;
  }
}

/** Each takes the number of nodes that it applies to. */
const ASSUMPTIONS = {
  missing: (count: number) => `Missing operands (${count}) are input streams, named like NODE_in0 and NODE_in1.`,
  order: (count: number) =>
    `Where order matters and edges give none (${count}), operands follow the order of the file's edges.`,
  extra: (count: number) => `Operations with more than two operands (${count}) apply to each in turn, from the left.`,
  shift: (count: number) =>
    `Shifts by a run-time amount (${count}) use only the bits of it that can number a word's bits.`,
  constant: (count: number) => `Constants that do not fit a word (${count}) are wrapped.`,
  load: (count: number) =>
    `Loads (${count}) emit their address on NODE_address and take their data from the stream NODE.`,
  store: (count: number) => `Stores (${count}) emit their operands on NODE_address and NODE.`,
  unused: (count: number) => `Results that nothing uses (${count}) are output streams, named after their nodes.`,
};

const COUNT = typeOfRange({ lo: 1n, hi: (1n << 24n) - 1n });

class Translator {
  private readonly graph: Builder;
  private readonly word: IntType;
  private readonly opcodes: ReadonlyMap<DotNode, Opcode>;
  /** A forward for each node, as the file may list them in any order. */
  private readonly values: ReadonlyMap<DotNode, Signal>;
  private readonly inputs: { stream: Stream; span: Span }[] = [];
  private readonly outputs: { stream: Stream; span: Span; value: Term }[] = [];
  private readonly streamNames = new Set<string>();
  private readonly assumed = new Map<keyof typeof ASSUMPTIONS, number>();

  constructor(
    private readonly nodes: readonly DotNode[],
    bits: number,
  ) {
    this.graph = new Builder(nodes[0].span);
    this.opcodes = new Map(nodes.map((node) => [node, opcodeOf(node)]));
    const signed = nodes.some((node) => this.suggestsSigned(node));
    this.word = { bits, signed, range: rangeOfBits(bits, signed) };
    this.values = new Map(nodes.map((node) => [node, this.graph.at(node.span).forward(this.word.range)]));
  }

  translate(name: string): Kernel {
    const used = new Set(this.nodes.flatMap(({ incoming }) => incoming.map(({ from }) => from)));
    for (const [node, forward] of this.values) {
      this.graph.at(node.span).resolve(forward, this.valueOf(node));
      nameTerm(forward, node.id);
      const { kind } = this.opcodes.get(node)!;
      if (used.has(node) || (kind !== 'arithmetic' && kind !== 'load')) continue;
      this.assume('unused');
      this.output(kind === 'load' ? `${node.id}_out` : node.id, forward, node);
    }
    const { span } = this.nodes[0];
    if (this.outputs.length === 0) fail(wholeFile(span.file), 'this graph has no output');
    // Every node is a root at first, so that a cycle is refused even where it feeds no output.
    const wanted = [this.lastStep(span), 1n, ...this.outputs.map(({ value }) => value)];
    const { roots } = settle({ roots: [...wanted, ...this.values.values()], obligations: [], accumulators: [] }, span);
    const {
      nodes,
      ids: [done, enable, ...values],
    } = numberNodes(roots.slice(0, wanted.length), span);
    const effects: Effect[] = [
      ...this.inputs.map(({ span }, stream) => ({ op: 'take' as const, stream, enable, span })),
      ...this.outputs.map(({ span }, stream) => ({
        op: 'emit' as const,
        stream,
        fields: [values[stream]],
        enable,
        span,
      })),
    ];
    const [inputs, outputs] = [this.inputs, this.outputs].map((ports) => ports.map(({ stream }) => stream));
    const params = [{ name: 'count', type: COUNT, fallback: inputs.length > 0 ? { lengthOf: inputs[0].name } : 1n }];
    return { name, span, nodes, effects, done, inputs, outputs, params, results: [], buffers: [] };
  }

  assumptions(): string[] {
    const { bits, signed } = this.word;
    const counted = Object.entries(ASSUMPTIONS).flatMap(([key, sentence]) => {
      const count = this.assumed.get(key as keyof typeof ASSUMPTIONS);
      return count ? [sentence(count)] : [];
    });
    return [`Words are ${bits} bits, ${signed ? 'signed' : 'unsigned'}, and every result wraps to a word.`, ...counted];
  }

  private assume(key: keyof typeof ASSUMPTIONS): void {
    this.assumed.set(key, (this.assumed.get(key) ?? 0) + 1);
  }

  private suggestsSigned(node: DotNode): boolean {
    const opcode = this.opcodes.get(node)!;
    if (!node.attributes.has('type')) return true;
    return opcode.kind === 'arithmetic' ? opcode.signed : opcode.kind === 'const' && constantOf(node) < 0n;
  }

  private lastStep(span: Span): Term {
    const graph = this.graph.at(span);
    const count = graph.make({ op: 'param', index: 0 }, [], COUNT.range);
    const counter = graph.make({ op: 'counter' }, [1n, 0n], { lo: 0n, hi: COUNT.range.hi - 1n });
    return graph.not(graph.binary('lt', counter, graph.binary('sub', count, 1n)));
  }

  private valueOf(node: DotNode): Term {
    const opcode = this.opcodes.get(node)!;
    if (opcode.kind === 'arithmetic') return this.compute(node, opcode);
    const operands = this.operands(node, { input: 0, const: 0, output: 1, load: 1, store: 2 }[opcode.kind]);
    if (opcode.kind === 'const') {
      if (this.constant(node) !== constantOf(node)) this.assume('constant');
      return this.constant(node);
    }
    if (opcode.kind === 'load' || opcode.kind === 'store') {
      this.assume(opcode.kind);
      this.output(`${node.id}_address`, operands[0], node);
    }
    return opcode.kind === 'input' || opcode.kind === 'load'
      ? this.input(node.id, node)
      : this.output(node.id, operands.at(-1)!, node);
  }

  private constant(node: DotNode): Term {
    return this.graph.wrap(constantOf(node), this.word);
  }

  private compute(node: DotNode, { arity, ordered, shifts, apply }: Arithmetic): Term {
    const { graph, word } = this;
    const { incoming } = node;
    const [first, ...rest] = this.operands(node, arity === 1 ? 1 : Math.max(2, incoming.length));
    if (rest.length > 1) this.assume('extra');
    if (ordered && incoming.length > 0 && !incoming.some(({ attributes }) => attributes.has('operand'))) {
      this.assume('order');
    }
    if (shifts && rest.some((amount) => typeof amount !== 'bigint')) this.assume('shift');
    return (arity === 1 ? [0n] : rest).reduce((a, b) => graph.wrap(apply(graph, a, b, word.bits), word), first);
  }

  /** Edges with an `operand` take that place, the others fill the free places in order, and inputs fill the rest. */
  private operands(node: DotNode, count: number): Term[] {
    const places = Array<DotNode | undefined>(count).fill(undefined);
    const numberedFirst = node.incoming.toSorted(
      (a, b) => Number(b.attributes.has('operand')) - Number(a.attributes.has('operand')),
    );
    for (const { from, attributes, span } of numberedFirst) {
      const written = attributes.get('operand');
      const place = written === undefined ? places.indexOf(undefined) : /^\d+$/.test(written) ? Number(written) : -1;
      if (place < 0 || place >= count) {
        fail(span, `\`${node.id}\` has ${count} operand${count === 1 ? '' : 's'}, and no place for this edge`);
      }
      if (places[place]) fail(span, `operand ${place} of \`${node.id}\` is given twice`);
      places[place] = from;
    }
    return places.map((from, place) => {
      if (from) return this.opcodes.get(from)!.kind === 'const' ? this.constant(from) : this.values.get(from)!;
      this.assume('missing');
      return this.input(`${node.id}_in${place}`, node);
    });
  }

  private input(name: string, { span }: DotNode): Term {
    const stream = this.inputs.push({ stream: this.stream(name, span), span }) - 1;
    const value = this.graph.make({ op: 'input', stream, field: 0 }, [], this.word.range);
    nameTerm(value, name);
    return value;
  }

  private output(name: string, value: Term, { span }: DotNode): Term {
    this.outputs.push({ stream: this.stream(name, span), span, value });
    return value;
  }

  private stream(name: string, span: Span): Stream {
    if (this.streamNames.has(name)) fail(span, `two streams would be named \`${name}\``, 'rename one of their nodes');
    this.streamNames.add(name);
    return { name, fields: [{ name: 'value', type: this.word, offset: 0 }], bytes: Math.ceil(this.word.bits / 8) };
  }
}

function constantOf({ id, attributes, span }: DotNode): bigint {
  const written = attributes.get('value') ?? id;
  const [, sign, digits] =
    /^([+-]?)(\d{1,40}|0x[\da-f]{1,32})$/i.exec(written) ??
    fail(span, `the value of a constant must be an integer, but this is \`${written}\``);
  return sign === '-' ? -BigInt(digits) : BigInt(digits);
}
