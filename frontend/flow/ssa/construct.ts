/**
 * From statements to blocks of values. It runs the statements on symbols, so constants fold and a loop can be unrolled
 * by running its body again.
 *
 *     s = 0; loop { s = s + a[i] … }   →   header: s1 = phi(0, s2); x = read a[i]; s2 = s1 + x …
 */
import { contains, exactly, hull } from '../../dataflow/ranges.js';
import { fail, formatInteger } from '../../diagnostics.js';
import type { Range } from '../../graph.js';
import { patternsOf } from '../builder.js';
import { isDivision, longest } from '../operations.js';
import { withTestOnTop } from '../passes/top-tests.js';
import type { Given } from '../plan.js';
import type { ArrayId, Body, Expression, Label, Procedure, PureOperation, Statement } from '../procedure.js';
import { arrayUseOf, partsOf, statementsIn, type ArrayUse } from '../walk.js';
import { divide, suitsOneStep, type Division } from './division.js';
import { Block, FlowGraph, isValue, link, RAW, rangeOfOperand, type Operand, type Value } from './graph.js';
import { survey } from './survey.js';
import { Writer } from './writer.js';

type LoopStatement = Extract<Statement, { kind: 'loop' }>;

/** What an earlier construction of the same procedure has shown. */
export interface Hints {
  /** The ranges of each division's operands. Without them, divisions stay whole. */
  readonly divisions?: ReadonlyMap<Expression, readonly Range[]>;
  /** The loops that always make the same number of iterations. */
  readonly trips?: ReadonlyMap<Statement, number>;
  /** The loops that some counter ends. */
  readonly counted?: ReadonlySet<Statement>;
  readonly unrolled?: ReadonlySet<Statement>;
  /** Arrays whose indices are all constant, with those indices. Their entries become variables. */
  readonly scalars?: ReadonlyMap<ArrayId, ReadonlySet<bigint>>;
}

export interface Construction {
  readonly graph: FlowGraph;
  readonly divisions: readonly (readonly [Expression, Pick<Value, 'argRanges'>])[];
  readonly headers: readonly (readonly [LoopStatement, Block])[];
  /** Each array's indices, if all are constant. */
  readonly indices: ReadonlyMap<ArrayId, Set<bigint> | undefined>;
}

/** The value of each variable, and then of each entry that has become one. */
type State = (Operand | undefined)[];

interface Path {
  readonly block: Block;
  readonly state: State;
}

const MAX_VALUES = 200_000;
const MOST_COPIES = 1024;

export function construct(procedure: Procedure, hints: Hints = {}): Construction {
  return new Constructor(procedure, hints).run();
}

class Constructor implements Construction {
  readonly graph: FlowGraph;
  readonly divisions: [Expression, Pick<Value, 'argRanges'>][] = [];
  readonly headers: [LoopStatement, Block][] = [];
  readonly indices = new Map<ArrayId, Set<bigint> | undefined>();
  private readonly writer: Writer;
  private readonly use: ArrayUse;
  /** Where no path leads, there is none. */
  private state?: State;
  private readonly places: { name?: string; range: Range }[];
  private readonly entries = new Map<ArrayId, Map<bigint, number>>();
  private readonly exits = new Map<Label, Path[]>();
  private depth = 0;
  private lastDivision?: { key: readonly unknown[]; division: Division };

  constructor(
    private readonly procedure: Procedure,
    private readonly hints: Hints,
  ) {
    this.graph = new FlowGraph(procedure);
    this.use = arrayUseOf(procedure);
    this.writer = new Writer(this.graph, new Block(procedure.span));
    this.graph.blocks.push(this.writer.block);
    this.places = procedure.variables.map(({ name, type }) => ({ name, range: hull(type.range, exactly(0n)) }));
    this.graph.contents.push(...procedure.arrays.map(({ type }) => patternsOf(type)));
  }

  run(): Construction {
    const { procedure, graph, writer } = this;
    const state = (this.state = procedure.variables.map(({ scratch }): Operand | undefined =>
      scratch ? undefined : 0n,
    ));
    procedure.params.forEach(({ name, type, variable }, index) => {
      state[variable] = this.given({ from: 'param', index }, type.range, name);
    });
    for (const [array, indices] of this.hints.scalars ?? []) this.declareEntries(array, indices, state);
    this.body(procedure.body);
    const kept = graph.kept.map(({ array, index }) => this.entries.get(array)!.get(BigInt(index))!);
    const places = [...procedure.results.map(({ variable }) => variable), ...kept];
    if (this.state)
      writer.add(
        { op: 'end' },
        places.map((place) => this.state![place] ?? 0n),
      );
    survey(graph);
    return this;
  }

  private given(given: Given, range: Range, name: string): Value {
    const [entry] = this.graph.blocks;
    const value = this.graph.value(entry, { op: 'given', given }, [], range, this.writer.span);
    entry.code.unshift(value);
    return Object.assign(value, { name });
  }

  private declareEntries(array: ArrayId, indices: ReadonlySet<bigint>, state: State): void {
    const declared = this.procedure.arrays[array];
    const entries = new Map<bigint, number>();
    for (const at of indices) {
      if (at < 0n || at >= longest(declared)) continue;
      const [index, name, range] = [Number(at), `${declared.name}[${at}]`, patternsOf(declared.type)];
      entries.set(at, this.places.push({ name, range }) - 1);
      const isHosts = declared.scope === 'host';
      state.push(
        isHosts ? this.given({ from: 'entry', array, index }, range, name) : (declared.initial?.[index] ?? 0n),
      );
      if (isHosts && this.use.written.has(array)) this.graph.kept.push({ array, index });
    }
    this.entries.set(array, entries);
    this.graph.scalars.add(array);
  }

  private body(body: Body): void {
    for (const statement of body) if (this.state) this.statement(statement, this.state);
  }

  private statement(statement: Statement, state: State): unknown {
    const { writer, procedure } = this;
    writer.span = statement.span;
    if (this.graph.size > MAX_VALUES) {
      const message = `\`${procedure.name}\` has over ${formatInteger(MAX_VALUES)} operations, which is the limit`;
      fail(statement.span, message, 'unroll less, or call large functions from fewer places');
    }
    switch (statement.kind) {
      case 'assign': {
        const { name, type } = procedure.variables[statement.variable];
        const value = (state[statement.variable] = writer.wrap(this.value(statement.value), type));
        if (isValue(value)) value.name ??= name;
        return writer.assume(value, type.range);
      }
      case 'write': {
        const { array } = statement;
        const index = this.index(array, statement.index);
        const value = writer.wrap(this.value(statement.value), procedure.arrays[array].type);
        writer.span = statement.span;
        if (!this.entries.has(array)) return writer.add({ op: 'write', array }, [index, value]);
        const place = this.entries.get(array)!.get(index as bigint);
        return place !== undefined && (state[place] = value);
      }
      case 'store': {
        const [address, value] = [this.address(statement.address), this.value(statement.value)];
        const { bytes } = statement;
        return writer.add({ op: 'write', array: RAW, bytes }, [
          address,
          writer.wrap(value, { bits: 8 * bytes, signed: false }),
        ]);
      }
      case 'take':
        return writer.add({ op: 'take', stream: statement.stream }, []);
      case 'emit': {
        const { fields } = procedure.outputs[statement.stream];
        const values = statement.fields.map((field, at) => writer.wrap(this.value(field), fields[at].type));
        return writer.add({ op: 'emit', stream: statement.stream }, values);
      }
      case 'check':
        return writer.assume(this.value(statement.condition), exactly(1n));
      case 'if':
        return this.branch(this.value(statement.condition), [statement.then, statement.otherwise], (side) =>
          this.body(side),
        );
      case 'loop':
        return this.loop(statement);
      case 'block': {
        const paths: Path[] = [];
        this.exits.set(statement.label, paths);
        this.body(withTestOnTop(statement.body, (loop) => this.hints.counted?.has(loop) === false));
        return this.join([...paths, ...this.leave()]);
      }
      case 'exit':
        return this.exits.get(statement.label)!.push(...this.leave());
    }
  }

  private leave(): Path[] {
    const { state, writer } = this;
    this.state = undefined;
    return state ? [{ block: writer.block, state }] : [];
  }

  private enter(from: readonly Block[], state: State): Block {
    const block = (this.writer.block = new Block(this.writer.span));
    this.graph.blocks.push(block);
    for (const pred of from) link(pred, block);
    this.state = state;
    return block;
  }

  private branch<Side>(condition: Operand, sides: readonly Side[], run: (side: Side) => void): void {
    if (!isValue(condition)) return run(sides[condition === 0n ? 1 : 0]);
    const [{ block, state }] = this.leave();
    block.condition = condition;
    const paths = sides.flatMap((side) => {
      this.enter([block], state.slice());
      run(side);
      return this.leave();
    });
    this.join(paths);
  }

  /** The first path's state lives on, changed in place. */
  private join(paths: readonly Path[]): void {
    if (paths.length === 0) return;
    const [{ block: first, state }] = paths;
    if (paths.length === 1 && first === this.graph.blocks.at(-1)) {
      [this.writer.block, this.state] = [first, state];
      return;
    }
    const block = this.enter(
      paths.map((path) => path.block),
      state,
    );
    for (let place = 0; place < state.length; place++) {
      if (paths.every((path) => path.state[place] === state[place])) continue;
      const args = paths.map((path) => path.state[place]);
      const defined = args.filter((arg) => arg !== undefined);
      const range = defined.map(rangeOfOperand).reduce(hull);
      const isPartial = defined.length < args.length;
      const phi = this.phi(
        block,
        args.map((arg) => arg ?? 0n),
        isPartial ? hull(range, exactly(0n)) : range,
        place,
      );
      if (defined.length === 1) phi.operation = { op: 'phi', role: 'partial' };
      state[place] = phi;
    }
  }

  private phi(block: Block, args: Operand[], range: Range, place: number): Value {
    const phi = this.graph.value(block, { op: 'phi' }, args, range, block.span);
    block.phis.push(Object.assign(phi, { name: this.places[place]?.name }));
    return phi;
  }

  private loop(statement: LoopStatement): void {
    const { body, unroll = 1, span } = statement;
    const trips = this.hints.trips?.get(statement);
    const isWhole = unroll === 'all' || (trips !== undefined && trips <= unroll) || this.hints.unrolled?.has(statement);
    if (isWhole && this.hints.trips) this.peel(body);
    if (!this.state) return;

    this.writer.span = span;
    const { state } = this;
    const header = this.enter([this.writer.block], state);
    this.headers.push([statement, header]);
    const carried = this.assignedIn(body).filter((place) => state[place] !== undefined);
    const phis = carried.map((place) => {
      const { range } = this.places[place];
      return { place, phi: (state[place] = this.phi(header, [state[place]!], range, place)) };
    });
    const copies = isWhole || !this.hints.trips ? 1 : Math.min(unroll as number, MOST_COPIES);
    this.depth++;
    for (let copy = 1; copy <= copies; copy++) {
      const skipsTest = copy < copies && trips !== undefined && trips % copies === 0 && isTest(body.at(-1));
      this.body(skipsTest ? body.slice(0, -1) : body);
    }
    this.depth--;
    for (const back of this.leave()) {
      link(back.block, header);
      for (const { place, phi } of phis) phi.args.push(back.state[place] ?? phi);
    }
  }

  /** Copies a loop's body for as long as its last test is constant. */
  private peel(body: Body): void {
    const test = body.at(-1);
    if (!isTest(test)) return;
    for (let copy = 0; copy < MOST_COPIES && this.state; copy++) {
      this.body(body.slice(0, -1));
      const { block } = this.writer;
      this.body([test]);
      if (this.writer.block !== block) return;
    }
  }

  private assignedIn(body: Body): number[] {
    const places = [...statementsIn(body)].flatMap((statement) => {
      if (statement.kind === 'write') return [...(this.entries.get(statement.array)?.values() ?? [])];
      return statement.kind === 'assign' ? [statement.variable] : [];
    });
    return [...new Set(places)];
  }

  private index(array: ArrayId, expression: Expression): Operand {
    const index = this.value(expression);
    const known = this.indices.has(array) ? this.indices.get(array) : new Set<bigint>();
    this.indices.set(array, isValue(index) ? undefined : known?.add(index));
    return index;
  }

  private address(expression: Expression): Operand {
    return this.writer.wrap(this.value(expression), { bits: 24, signed: false });
  }

  private value(expression: Expression): Operand {
    const { writer, procedure } = this;
    const { args: parts, range, span, ...operation } = expression;
    const at = (): Writer => Object.assign(writer, { span });
    switch (operation.op) {
      case 'const':
        return operation.value;
      case 'variable':
        return this.state![operation.variable] ?? 0n;
      case 'length':
        return this.given(
          { from: 'length', array: operation.array },
          range,
          `length of ${procedure.arrays[operation.array].name}`,
        );
      case 'input':
        return at().add(operation, [], range);
      case 'load': {
        const address = this.address(parts[0]);
        return at().add({ op: 'read', array: RAW, bytes: operation.bytes }, [address], range);
      }
      case 'element':
        return this.element(operation.array, this.index(operation.array, parts[0]), at());
      case 'select':
        if (!contains({ lo: 0n, hi: 1n }, range) || parts.slice(1).some(mayFault)) return this.choice(parts);
    }
    const args = parts.map((part) => this.value(part));
    at();
    return isDivision(operation) ? this.division(expression, operation, args) : writer.make(operation, args);
  }

  private element(array: ArrayId, index: Operand, writer: Writer): Operand {
    const { name, scope, initial } = this.procedure.arrays[array];
    if (this.entries.has(array)) return this.state![this.entries.get(array)!.get(index as bigint) ?? -1] ?? 0n;
    const isConstant = scope === 'local' && !this.use.written.has(array);
    if (isConstant && !isValue(index)) return initial?.[Number(index)] ?? 0n;
    return Object.assign(writer.add({ op: 'read', array }, [index], this.graph.contents[array]), { name });
  }

  /** Each side gets a block, where what the condition shows is known. */
  private choice([test, ...sides]: readonly Expression[]): Operand {
    const condition = this.value(test);
    const state = this.state!;
    this.branch(condition, sides, (side) => {
      const value = this.value(side);
      this.state!.push(value);
    });
    const value = this.state!.pop()!;
    // An expression assigns nothing, and its statement holds on to the state that it began with.
    this.state = state;
    return value;
  }

  private division(expression: Expression, operation: DivisionOperation, args: Operand[]): Operand {
    const { writer, hints } = this;
    const known = hints.divisions?.get(expression);
    const [a, b] = args.map((value, at) => ({
      value,
      range: isValue(value) ? (known?.[at] ?? value.range) : exactly(value),
    }));
    if (!hints.divisions || suitsOneStep(a.range, b.range) || !args.some(isValue)) {
      const value = writer.make(operation, args);
      const isWhole = isValue(value) && isDivision(value.operation);
      this.divisions.push([expression, isWhole ? value : { argRanges: args.map(rangeOfOperand) }]);
      return value;
    }
    const keyHere = (): unknown[] => [...args, operation.rounding, writer.block];
    if (!this.lastDivision?.key.every((part, at) => part === keyHere()[at])) {
      const division = divide(writer, a, b, operation.rounding, this.depth > 0);
      this.lastDivision = { key: keyHere(), division };
    }
    return this.lastDivision.division[operation.op];
  }
}

type DivisionOperation = Extract<PureOperation, { rounding: unknown }>;

function mayFault(expression: Expression): boolean {
  return [...partsOf([expression])].some((part) => part.op === 'element' || part.op === 'load' || isDivision(part));
}

function isTest(statement?: Statement): statement is Statement {
  return (
    statement?.kind === 'if' && statement.otherwise.length === 0 && statement.then.every(({ kind }) => kind === 'exit')
  );
}
