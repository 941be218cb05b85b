/** Builds the kernel that evaluates a graph's steps once for each item of its input streams. */
import { Builder } from '../dataflow/builder.js';
import { numberNodes } from '../dataflow/numbering.js';
import { typeOfRange } from '../dataflow/ranges.js';
import { settle } from '../dataflow/settle.js';
import { nameTerm, type Signal, type Term } from '../dataflow/terms.js';
import { fail, wholeFile } from '../diagnostics.js';
import type { Effect, IntType, Kernel, Param, Span, Stream } from '../graph.js';
import type { Assumptions } from './assumptions.js';
import { bitwidthOf, usersOf } from './dialect.js';
import { isComparison, type Arithmetic } from './opcodes.js';
import type { Operand, Step } from './types.js';

interface Port {
  readonly stream: Stream;
  readonly enable: Term;
  readonly span: Span;
}

const COUNT = typeOfRange({ lo: 1n, hi: (1n << 24n) - 1n });
/** Those that are no result of their own when nothing uses them. */
const ENDS = ['input', 'output', 'const', 'store'];

export class Translator {
  private readonly graph: Builder;
  /** A forward for each step, as the file may list them in any order. */
  private readonly values: ReadonlyMap<Step, Signal>;
  private readonly inputs: Port[] = [];
  private readonly outputs: (Port & { readonly value: Term })[] = [];
  /** After `count`. */
  private readonly params: Param[] = [];
  private readonly divisors: { readonly isZero: Term; readonly step: Step }[] = [];
  private readonly streamNames = new Set<string>();

  constructor(
    private readonly steps: readonly Step[],
    private readonly word: IntType,
    private readonly assumptions: Assumptions,
  ) {
    this.graph = new Builder(steps[0].node.span);
    this.values = new Map(steps.map((step) => [step, this.graph.at(step.node.span).forward(word.range)]));
  }

  translate(name: string): Kernel {
    const users = usersOf(this.steps);
    for (const [step, forward] of this.values) {
      const { node, opcode } = step;
      this.graph.at(node.span).resolve(forward, this.narrowed(this.valueOf(step), step));
      nameTerm(forward, node.id);
      if (users.get(step)!.some((user) => user !== step) || ENDS.includes(opcode.kind)) continue;
      this.assumptions.add('unused');
      this.output(opcode.kind === 'load' ? `${node.id}_out` : node.id, forward, step);
    }
    const { span } = this.steps[0].node;
    if (this.outputs.length === 0) fail(wholeFile(span.file), 'this graph has no output');
    return { name, span, ...this.finish(span), results: [], buffers: [] };
  }

  private finish(span: Span): Omit<Kernel, 'name' | 'span' | 'results' | 'buffers'> {
    const { inputs, outputs, divisors } = this;
    const done = this.lastStep(span);
    const ports = [...inputs, ...outputs].map(({ enable }) => enable);
    const wanted = [done, ...ports, ...outputs.map(({ value }) => value), ...divisors.map(({ isZero }) => isZero)];
    const { roots } = settle({ roots: wanted, obligations: [], accumulators: [] }, span);
    const { nodes, ids } = numberNodes(roots, span);
    const idOf = new Map(wanted.map((term, index) => [term, ids[index]]));
    const id = (term: Term): number => idOf.get(term)!;
    const effects: Effect[] = [
      ...inputs.map(({ enable, span }, stream) => ({ op: 'take' as const, stream, enable: id(enable), span })),
      ...outputs.map(({ enable, value, span }, stream) => {
        return { op: 'emit' as const, stream, fields: [id(value)], enable: id(enable), span };
      }),
    ];
    const checks = divisors.map(({ isZero, step: { node } }) => {
      return { fails: id(isZero), message: `\`${node.id}\` divides by zero`, span: node.span };
    });
    const measured = inputs.find(({ enable }) => enable === 1n)?.stream.name;
    const count = { name: 'count', type: COUNT, fallback: measured === undefined ? 1n : { lengthOf: measured } };
    return {
      ...{ nodes, effects, done: id(done), params: [count, ...this.params] },
      inputs: inputs.map(({ stream }) => stream),
      outputs: outputs.map(({ stream }) => stream),
      ...(checks.length > 0 && { checks }),
    };
  }

  private stepNumber(): Term {
    return this.graph.make({ op: 'counter' }, [1n, 0n], { lo: 0n, hi: COUNT.range.hi - 1n });
  }

  private lastStep(span: Span): Term {
    const graph = this.graph.at(span);
    const count = graph.make({ op: 'param', index: 0 }, [], COUNT.range);
    return graph.not(graph.binary('lt', this.stepNumber(), graph.binary('sub', count, 1n)));
  }

  private valueOf(step: Step): Term {
    const { graph, word, assumptions } = this;
    const { node, opcode } = step;
    if (opcode.kind === 'const') return this.constant(step);
    const operands = step.operands.map((_, place) => this.operand(step, place));
    const [first, second, third] = operands;
    switch (opcode.kind) {
      case 'arithmetic':
        return this.compute(step, opcode, operands);
      case 'input':
        return this.input(node.id, step);
      case 'load':
      case 'store':
        assumptions.add(opcode.kind);
        this.output(`${node.id}_address`, first, step);
        return opcode.kind === 'load' ? this.input(node.id, step) : this.output(node.id, second, step);
      case 'select':
        assumptions.add('select');
        return graph.select(this.isSet(first), second, third);
      case 'sel':
        assumptions.add('flag');
        return this.selectByFlag(step, first, second);
      case 'phi':
        return this.phi(step, first, second);
      case 'counter':
        assumptions.add('counter');
        return graph.wrap(this.stepNumber(), word);
      case 'zext':
      case 'pass':
        return this.pass(step, first);
      default:
        return this.output(node.id, first, step);
    }
  }

  /** A node may be narrower than a word. */
  private narrowed(value: Term, { node }: Step): Term {
    const bits = bitwidthOf(node) ?? this.word.bits;
    return bits < this.word.bits ? this.graph.wrap(value, { bits, signed: this.word.signed && bits > 1 }) : value;
  }

  private constant(step: Step): Term {
    const { node, constant } = step;
    if (!constant) {
      const name = node.id === 'count' ? 'count_value' : node.id;
      this.assumptions.add('parameter', name);
      return this.graph.make({ op: 'param', index: this.params.push({ name, type: this.word }) }, [], this.word.range);
    }
    const value = this.graph.wrap(constant.value, this.word);
    if (value !== constant.value) this.assumptions.add('constant');
    if (constant.isImplied) this.assumptions.add('named', node.id);
    return value;
  }

  private compute(step: Step, { arity, family, assumes, apply }: Arithmetic, [first, ...rest]: readonly Term[]): Term {
    const { graph, word, assumptions } = this;
    const bits = Math.min(word.bits, (family !== 'comparison' && bitwidthOf(step.node)) || word.bits);
    if (assumes) assumptions.add(assumes, step.node.id);
    if (rest.length > 1) assumptions.add('extra');
    if (family === 'shift' && rest.some((amount) => typeof amount !== 'bigint')) assumptions.add('shift');
    for (const divisor of family === 'division' ? rest : []) {
      if (divisor === 0n) fail(step.node.span, `\`${step.node.id}\` divides by zero`);
      if (typeof divisor !== 'bigint') this.divisors.push({ isZero: graph.binary('eq', divisor, 0n), step });
    }
    return (arity === 1 ? [0n] : rest).reduce((a, b) => graph.wrap(apply(graph, a, b, bits), word), first);
  }

  /** GenMap's arrays keep a comparison's result in a bit above the word, which an OR merges with a value. */
  private selectByFlag({ operands: [flagged] }: Step, first: Term, second: Term): Term {
    const { graph } = this;
    const isMerge =
      flagged?.distance === 0 && flagged.from.opcode.kind === 'arithmetic' && flagged.from.opcode.family === 'or';
    const parts = isMerge && flagged.from.operands.every(Boolean) ? flagged.from.operands : [flagged];
    const flags = parts.filter((part) => isComparison(part?.from.opcode));
    if (flags.length === 0) return graph.select(graph.binary('lt', first, 0n), first, second);
    const merged = (some: typeof parts): Term =>
      some.reduce<Term>((all, part) => graph.or(all, this.carried(part!)), 0n);
    const value = graph.wrap(merged(parts.filter((part) => !flags.includes(part))), this.word);
    return graph.select(this.isSet(merged(flags)), value, second);
  }

  /** A constant start needs no selection, as it can fill the delay. */
  private phi({ operands: [, looped] }: Step, start: Term, later: Term): Term {
    const { graph, word } = this;
    if (looped && typeof start === 'bigint') return this.carried({ ...looped, initial: start });
    const earlier = looped ? later : graph.delay(later, 1n, 0n, 1, word.range);
    return graph.select(graph.delay(0n, 1n, 1n, looped?.distance ?? 1, { lo: 0n, hi: 1n }), start, earlier);
  }

  private pass({ node, opcode, operands: [source] }: Step, value: Term): Term {
    const bits = opcode.kind === 'zext' && source ? bitwidthOf(source.from.node) : undefined;
    if (bits !== undefined && bits < this.word.bits) return this.graph.wrap(value, { bits, signed: false });
    if (bitwidthOf(node) === undefined || opcode.kind === 'zext') this.assumptions.add('pass', node.id);
    return value;
  }

  private isSet(value: Term): Term {
    return this.graph.not(this.graph.binary('eq', value, 0n));
  }

  /** An input stands in for one that is missing. */
  private operand(step: Step, place: number): Term {
    const operand = step.operands[place];
    if (operand) return this.carried(operand);
    this.assumptions.add('missing');
    return this.input(`${step.node.id}_in${place}`, step);
  }

  /** A constant is known at once, so that a shift or a division can make use of it. */
  private carried({ from, distance, initial }: Operand): Term {
    const { graph, word } = this;
    const value = from.constant ? this.narrowed(graph.wrap(from.constant.value, word), from) : this.values.get(from)!;
    return distance === 0 ? value : graph.delay(value, 1n, graph.wrap(initial, word), distance, word.range);
  }

  private input(name: string, step: Step): Term {
    const stream = this.inputs.push(this.port(name, step)) - 1;
    const value = this.graph.make({ op: 'input', stream, field: 0 }, [], this.word.range);
    nameTerm(value, name);
    return value;
  }

  private output(name: string, value: Term, step: Step): Term {
    this.outputs.push({ ...this.port(name, step), value });
    return value;
  }

  private port(name: string, { node: { span }, predicate }: Step): Port {
    if (this.streamNames.has(name)) fail(span, `two streams would be named \`${name}\``, 'rename one of their nodes');
    this.streamNames.add(name);
    const fields = [{ name: 'value', type: this.word, offset: 0 }];
    const enable = predicate ? this.isSet(this.carried(predicate)) : 1n;
    return { stream: { name, fields, bytes: Math.ceil(this.word.bits / 8) }, enable, span };
  }
}
