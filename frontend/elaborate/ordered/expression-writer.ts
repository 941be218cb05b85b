/** Terms as a procedure's expressions. Each is worked out once in a block, into a variable of its own. */
import { isPure } from '../../dataflow/operations.js';
import { exactly, hull, rangeOfValues, typeOfRange } from '../../dataflow/ranges.js';
import { argsOf, isBoolean, type Signal, type Term } from '../../dataflow/terms.js';
import type { ArrayId, Expression, Operand, ProcedureBuilder, PureOperation, VariableId } from '../../flow/index.js';

export class ExpressionWriter {
  /** What is at hand in each of the blocks that are open, outermost first. */
  private readonly blocks = [new Map<Term, Operand>()];
  private readonly tables = new Map<readonly bigint[], ArrayId>();

  constructor(
    private readonly flow: ProcedureBuilder,
    private readonly params: readonly VariableId[],
  ) {}

  has(term: Term): term is bigint {
    return this.find(term) !== undefined;
  }

  bind(term: Term, operand: Operand): void {
    if (typeof term !== 'bigint') this.blocks.at(-1)!.set(term, operand);
  }

  /** A variable's value, with the range that is known of the term. */
  bindVariable(term: Term, variable: VariableId): void {
    if (typeof term !== 'bigint') this.bind(term, { ...this.flow.get(variable), range: term.range });
  }

  /** Notes that a condition is 1 in the rest of the block. */
  assume(condition: Term): void {
    const conjuncts = new Set([condition]);
    for (const each of conjuncts) {
      this.bind(each, 1n);
      const parts = argsOf(each, 'and');
      if (parts?.every(isBoolean)) parts.forEach((part) => conjuncts.add(part));
    }
  }

  /** What `write` works out is forgotten afterwards. */
  inBlock(write: () => void): void {
    this.blocks.push(new Map());
    write();
    this.blocks.pop();
  }

  /** Adds the statements that the term still needs. */
  operand(term: Term): Operand {
    const missing = new Set<Signal>();
    const need = (each: Term): void => void (this.has(each) || missing.add(each));
    need(term);
    for (const signal of missing) signal.args.forEach(need);
    for (const signal of [...missing].sort((a, b) => a.id - b.id)) {
      this.hold(
        signal,
        this.compute(
          signal,
          signal.args.map((arg) => this.find(arg)!),
        ),
      );
    }
    return this.find(term)!;
  }

  /** One expression with no statements, for a term that depends only on parameters. */
  inline(term: Term): Expression {
    const { flow } = this;
    return flow.expression(
      typeof term === 'bigint'
        ? term
        : this.compute(
            term,
            term.args.map((arg) => this.inline(arg)),
          ),
    );
  }

  hold(signal: Signal, operand: Operand): void {
    const value = this.flow.expression(operand);
    if (value.op === 'const') return this.bind(signal, value.value);
    const variable = this.flow.variable(typeOfRange(signal.range), signal.name);
    this.flow.assign(variable, value);
    this.bindVariable(signal, variable);
  }

  /** Works a value out only where `enable` is 1, since elsewhere it may be at fault and does not matter. */
  guarded(enable: Operand, value: () => Operand, { range, name, span }: Signal): Expression {
    const flow = this.flow.at(span);
    const variable = flow.variables.push({ type: typeOfRange(hull(range, exactly(0n))), name, scratch: true }) - 1;
    flow.if(enable, () => flow.assign(variable, value()));
    return flow.get(variable);
  }

  private find(term: Term): Operand | undefined {
    return typeof term === 'bigint' ? term : this.blocks.findLast((block) => block.has(term))?.get(term);
  }

  private compute(signal: Signal, args: readonly Operand[]): Operand {
    const { operation, range, span } = signal;
    const flow = this.flow.at(span);
    if (operation.op === 'param') return flow.get(this.params[operation.index]);
    if (!isPure(operation)) throw new Error(`a ${operation.op} is needed before its place in the sequence`);
    if (operation.op === 'div' || operation.op === 'mod') {
      const divide = (): Operand => flow.binary(operation.op, args[0], args[1]);
      const { lo, hi } = flow.expression(args[1]).range;
      return lo > 0n || hi < 0n ? divide() : this.guarded(flow.not(flow.binary('eq', args[1], 0n)), divide, signal);
    }
    if (operation.op === 'macro') return args[0];
    if (operation.op === 'clamp' && operation.isAssumed) return flow.wrap(args[0], typeOfRange(range));
    if (operation.op === 'and' && args[0] === 1n && isCondition(flow.expression(args[1]))) return args[1];
    if (operation.op !== 'lookup') return flow.make(operation as PureOperation, args);
    const { table, tableName: name } = operation;
    if (!this.tables.has(table)) {
      const type = typeOfRange(rangeOfValues(table));
      this.tables.set(table, flow.array({ name, type, length: table.length, scope: 'local', initial: table, span }));
    }
    // Where its value does not matter, an index may have left its range.
    return flow.element(this.tables.get(table)!, flow.make({ op: 'clamp' }, [args[0], 0n, BigInt(table.length - 1)]));
  }
}

function isCondition({ range }: Expression): boolean {
  return range.lo >= 0n && range.hi <= 1n;
}
