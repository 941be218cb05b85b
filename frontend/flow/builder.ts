/**
 * Writes a procedure statement by statement.
 *
 *     const flow = new ProcedureBuilder('total', span);
 *     const [a, sum] = [flow.array({ name: 'a', type: u8, scope: 'host', span }), flow.result('sum', u32)];
 *     const add = (i) => flow.assign(sum, flow.binary('add', flow.get(sum), flow.element(a, i)));
 *     flow.count('i', 0n, flow.length(a), add);
 *     flow.finish();
 */
import { contains, exactly, hull, rangeOfBits, typeOfRange } from '../dataflow/ranges.js';
import type { BinaryOp, IntType, Param, Range, Span, Stream } from '../graph.js';
import { evaluatePure, isDivision, longest, rangeOfPure } from './operations.js';
import type { ArrayId, Body, Expression, FlowArray, FlowOperation, Label, Procedure } from './procedure.js';
import type { PureOperation, Statement, Variable, VariableId } from './procedure.js';

export type Operand = Expression | bigint;

/** Where `break` and `continue` go, for `exit`. */
export interface LoopLabels {
  readonly break: Label;
  readonly continue: Label;
}

export interface LoopParts {
  /** Called once, and may add statements. Without it, only an `exit` ends the loop. */
  readonly test?: () => Operand;
  /** As in `do … while`. */
  readonly skipsFirstTest?: boolean;
  readonly body: (labels: LoopLabels) => void;
  /** Follows the body, and any `continue`. */
  readonly step?: () => void;
  readonly unroll?: number | 'all';
}

export interface Queue {
  oldest(): Expression;
  push(value: Operand): void;
}

const LONGEST_CHAIN = 8;

type Unplaced<T> = T extends unknown ? Omit<T, 'span'> : never;

export class ProcedureBuilder {
  readonly variables: Variable[] = [];
  readonly arrays: FlowArray[] = [];
  readonly inputs: Stream[] = [];
  readonly outputs: Stream[] = [];
  private readonly params: Procedure['params'][number][] = [];
  private readonly results: Procedure['results'][number][] = [];
  private statements: Statement[] = [];
  private labels = 0;
  private depth = 0;
  private span: Span;

  constructor(
    private readonly name: string,
    private readonly declared: Span,
  ) {
    this.span = declared;
  }

  /** Sets the source position of what is made next. */
  at(span: Span): this {
    this.span = span;
    return this;
  }

  finish(): Procedure {
    const { name, declared: span, variables, arrays, params, results, inputs, outputs, statements: body } = this;
    return { name, span, variables, arrays, params, results, inputs, outputs, body };
  }

  variable(type: IntType, name?: string, scratch = false): VariableId {
    return this.variables.push({ type, ...(name && { name }), ...(scratch && { scratch }) }) - 1;
  }

  param(param: Param): VariableId {
    const variable = this.variable(param.type, param.name);
    this.params.push({ ...param, variable });
    return variable;
  }

  result(name: string, type: IntType, variable = this.variable(type, name)): VariableId {
    this.results.push({ name, type, variable });
    return variable;
  }

  array(array: FlowArray): ArrayId {
    return this.arrays.push(array) - 1;
  }

  expression(operand: Operand): Expression {
    return typeof operand === 'bigint' ? this.node({ op: 'const', value: operand }, [], exactly(operand)) : operand;
  }

  /** Constants are folded, and a `wrap` that changes nothing is left out. */
  make(operation: PureOperation, operands: readonly Operand[]): Expression {
    const args = operands.map((operand) => this.expression(operand));
    const ranges = args.map(({ range }) => range);
    const values = args.flatMap((arg) => (arg.op === 'const' ? [arg.value] : []));
    if (values.length === args.length && !(isDivision(operation) && values[1] === 0n)) {
      return this.expression(evaluatePure(operation, values));
    }
    if (operation.op === 'select' && args[0].op === 'const') return args[args[0].value === 0n ? 2 : 1];
    if (operation.op === 'wrap' && contains(patternsOf(operation), ranges[0])) return args[0];
    return this.node(operation, args, rangeOfPure(operation, ranges));
  }

  binary(op: BinaryOp, a: Operand, b: Operand): Expression {
    if (op === 'div' || op === 'mod')
      return this.make({ op: op === 'div' ? 'quotient' : 'remainder', rounding: 'floor' }, [a, b]);
    return this.make({ op }, [a, b]);
  }

  not(condition: Operand): Expression {
    return this.binary('xor', condition, 1n);
  }

  select(condition: Operand, ifTrue: Operand, ifFalse: Operand): Expression {
    return this.make({ op: 'select' }, [condition, ifTrue, ifFalse]);
  }

  wrap(value: Operand, { bits, signed }: Pick<IntType, 'bits' | 'signed'>): Expression {
    return this.make({ op: 'wrap', bits, signed }, [value]);
  }

  /** What the variable holds when the statement that uses this runs. */
  get(variable: VariableId): Expression {
    return this.node({ op: 'variable', variable }, [], hull(this.variables[variable].type.range, exactly(0n)));
  }

  element(array: ArrayId, index: Operand): Expression {
    return this.node({ op: 'element', array }, [index], patternsOf(this.arrays[array].type));
  }

  length(array: ArrayId): Expression {
    const most = BigInt(longest(this.arrays[array]));
    const isFixed = this.arrays[array].length !== undefined;
    return isFixed ? this.expression(most) : this.node({ op: 'length', array }, [], { lo: 0n, hi: most });
  }

  input(stream: number, field = 0): Expression {
    return this.node({ op: 'input', stream, field }, [], patternsOf(this.inputs[stream].fields[field].type));
  }

  load(bytes: number, address: Operand): Expression {
    return this.node({ op: 'load', bytes }, [address], rangeOfBits(8 * bytes, false));
  }

  add(statement: Unplaced<Statement>): void {
    this.statements.push({ span: this.span, ...statement });
  }

  assign(variable: VariableId, value: Operand): void {
    this.add({ kind: 'assign', variable, value: this.expression(value) });
  }

  /** Computes a value here, and gives an expression for it that later statements do not disturb. */
  hold(operand: Operand, name?: string): Expression {
    const value = this.expression(operand);
    if (value.op === 'const') return value;
    const variable = this.variable(typeOfRange(value.range), name);
    this.assign(variable, value);
    return { ...this.get(variable), range: value.range };
  }

  /**
   * A queue of `steps` values. `oldest` reads it, and `push` moves it. This statement fills it with `initial`.
   * A short one is a chain of variables, and a long one a ring in an array.
   */
  queue(type: IntType, steps: number, initial: Operand, name = 'delay'): Queue {
    if (steps <= LONGEST_CHAIN) {
      const chain = Array.from({ length: steps }, () => this.variable(type, name));
      for (const variable of chain) this.assign(variable, initial);
      const push = (value: Operand): void =>
        [...chain.slice(1).map((newer) => this.get(newer)), this.hold(value)].forEach((newer, at) =>
          this.assign(chain[at], newer),
        );
      return { oldest: () => this.get(chain[0]), push };
    }
    const first = this.expression(initial);
    const isFilled = first.op === 'const' && this.depth === 0;
    const contents = isFilled ? { initial: Array<bigint>(steps).fill(first.value) } : {};
    const ring = this.array({ name, type, length: steps, scope: 'local', ...contents, span: this.span });
    if (!isFilled) this.count(undefined, 0n, BigInt(steps), (at) => this.write(ring, at, first));
    const place = this.variable(typeOfRange({ lo: 0n, hi: BigInt(steps - 1) }));
    const push = (value: Operand): void => {
      this.write(ring, this.get(place), value);
      const next = this.binary('add', this.get(place), 1n);
      this.assign(place, this.select(this.binary('lt', next, BigInt(steps)), next, 0n));
    };
    return { oldest: () => this.element(ring, this.get(place)), push };
  }

  write(array: ArrayId, index: Operand, value: Operand): void {
    this.add({ kind: 'write', array, index: this.expression(index), value: this.expression(value) });
  }

  store(bytes: number, address: Operand, value: Operand): void {
    this.add({ kind: 'store', bytes, address: this.expression(address), value: this.expression(value) });
  }

  take(stream: number): void {
    this.add({ kind: 'take', stream });
  }

  emit(stream: number, fields: readonly Operand[]): void {
    this.add({ kind: 'emit', stream, fields: fields.map((field) => this.expression(field)) });
  }

  check(condition: Operand, message: string): void {
    this.add({ kind: 'check', condition: this.expression(condition), message });
  }

  /** The statements that `write` adds, which are not added here. */
  collect(write: () => void): Body {
    const [outer, span] = [this.statements, this.span];
    const inner: Statement[] = (this.statements = []);
    this.depth++;
    try {
      write();
    } finally {
      this.depth--;
      [this.statements, this.span] = [outer, span];
    }
    return inner;
  }

  append(body: Body): void {
    for (const statement of body) this.statements.push(statement);
  }

  if(condition: Operand, then: () => void, otherwise: () => void = () => {}): void {
    const test = this.expression(condition);
    const sides = { then: this.collect(then), otherwise: this.collect(otherwise) };
    if (test.op === 'const') this.append(test.value === 0n ? sides.otherwise : sides.then);
    else this.add({ kind: 'if', condition: test, ...sides });
  }

  /** `exit(label)` in the body goes to its end. */
  block(body: (label: Label) => void): void {
    const label = this.labels++;
    this.add({ kind: 'block', label, body: this.collect(() => body(label)) });
  }

  exit(label: Label): void {
    this.add({ kind: 'exit', label });
  }

  /** The test stands before the loop and at its end, so that an iteration knows whether it is the last. */
  loop({ test, skipsFirstTest, body, step, unroll }: LoopParts): void {
    this.block((end) => {
      const tested = this.collect(() => test && this.if(this.not(test()), () => this.exit(end)));
      if (!skipsFirstTest) this.append(tested);
      const repeated = this.collect(() => {
        this.block((next) => body({ break: end, continue: next }));
        step?.();
        this.append(tested);
      });
      this.add({ kind: 'loop', body: repeated, ...(unroll !== undefined && { unroll }) });
    });
  }

  /** A loop over `from..to`, which may be empty. The bounds are computed once. */
  count(
    name: string | undefined,
    from: Operand,
    to: Operand,
    body: (index: Expression, labels: LoopLabels) => void,
    unroll?: LoopParts['unroll'],
  ): void {
    const [first, end] = [this.hold(from), this.hold(to)];
    const index = this.variable(typeOfRange(hull(first.range, end.range)), name);
    this.assign(index, first);
    this.loop({
      test: () => this.binary('lt', this.get(index), end),
      body: (labels) => body(this.get(index), labels),
      step: () => this.assign(index, this.binary('add', this.get(index), 1n)),
      unroll,
    });
  }

  private node(operation: FlowOperation, args: readonly Operand[], range: Range): Expression {
    return { ...operation, args: args.map((arg) => this.expression(arg)), range, span: this.span };
  }
}

export function patternsOf({ bits, signed }: Pick<IntType, 'bits' | 'signed'>): Range {
  return rangeOfBits(bits, signed);
}
