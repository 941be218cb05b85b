import type { BinaryOp, Operation, Range, Span } from '../graph.js';
import { LimitError, LIMITS } from '../limits.js';
import { evaluateOperation, isPure } from './operations.js';
import { contains, hull, intersect, rangeOf, rangeOfBits, typeOfRange } from './ranges.js';
import { rangeWhere } from './refine.js';
import { simplify } from './simplify.js';
import { rangeOfTerm, type DraftOperation, type MarkedOperation, type Signal, type Term } from './terms.js';

const COMMUTATIVE = new Set<string>(['add', 'mul', 'and', 'or', 'xor', 'eq', 'min', 'max']);
const LARGEST = rangeOfBits(LIMITS.valueBits + 1, true);

/** Makes terms. Equal terms are made once, constants are folded, and every signal knows its range. */
export class Builder {
  private readonly interned = new Map<string, Signal>();
  private readonly tables = new Map<string | readonly bigint[], number>();
  private count = 0;

  constructor(private span: Span) {}

  /** Sets the source position of the signals that are made next. */
  at(span: Span): this {
    this.span = span;
    return this;
  }

  /** A term for any operation. `range` is needed where it does not follow from the arguments. */
  make(operation: MarkedOperation, operands: readonly Term[], range?: Range): Term {
    const args = COMMUTATIVE.has(operation.op) && typeof operands[0] === 'bigint' ? operands.toReversed() : operands;
    if (isPure(operation) && args.every((arg) => typeof arg === 'bigint')) {
      const value = evaluateOperation(operation, args);
      this.checkSize({ lo: value, hi: value });
      return value;
    }
    const simpler = simplify(this, operation, args);
    if (simpler !== undefined) return simpler;
    const key = this.keyOf(operation, args);
    const existing = this.interned.get(key);
    if (existing) return range ? this.narrow(existing, range) : existing;
    const values = range ?? derivedRange(operation, args);
    if (values.lo === values.hi) return values.lo;
    const signal = this.fresh(operation, args, values);
    this.interned.set(key, signal);
    return signal;
  }

  /** A signal that is distinct from all others, whatever its arguments. */
  fresh(operation: DraftOperation, args: readonly Term[], range: Range): Signal {
    if (this.count >= LIMITS.nodes) {
      throw new LimitError(
        this.span,
        'this unrolls to too many operations',
        LIMITS.nodes,
        'use `loop` in place of `for`',
      );
    }
    this.checkSize(range);
    return { kind: 'signal', id: this.count++, operation, args, range, span: this.span };
  }

  /** Stands for a value that `resolve` supplies later. The caller must prove that it lies in `range`. */
  forward(range: Range): Signal {
    return this.fresh({ op: 'forward' }, [], range);
  }

  resolve(forward: Signal, value: Term): void {
    forward.args = [value];
  }

  /** Records that a term lies in `range` in every step. */
  narrow(term: Term, range: Range): Term {
    if (typeof term === 'bigint' || contains(range, term.range)) return term;
    term.range = intersect(term.range, range) ?? term.range;
    term.promise = (term.promise && intersect(term.promise, range)) ?? range;
    return term.range.lo === term.range.hi ? term.range.lo : term;
  }

  binary(op: BinaryOp, a: Term, b: Term): Term {
    return this.make({ op }, [a, b]);
  }

  not(condition: Term): Term {
    return this.binary('xor', condition, 1n);
  }

  and(a: Term, b: Term): Term {
    return this.binary('and', a, b);
  }

  or(a: Term, b: Term): Term {
    return this.binary('or', a, b);
  }

  select(condition: Term, ifTrue: Term, ifFalse: Term): Term {
    return this.make({ op: 'select' }, [condition, ifTrue, ifFalse]);
  }

  wrap(value: Term, { bits, signed }: { bits: number; signed: boolean }): Term {
    return this.make({ op: 'wrap', bits, signed }, [value]);
  }

  clamp(value: Term, { lo, hi }: Range): Term {
    return this.make({ op: 'clamp' }, [value, lo, hi]);
  }

  delay(value: Term, enable: Term, initial: Term, steps = 1, range?: Range): Term {
    return this.make({ op: 'delay', steps }, [value, enable, initial], range);
  }

  /** Equal to `value` wherever that lies in `range`, and inside `range` at all other times too. */
  confine(value: Term, range: Range): Term {
    if (contains(range, rangeOfTerm(value))) return value;
    const wrapped = this.wrap(value, typeOfRange(range));
    return this.clamp(contains(range, rangeOfTerm(wrapped)) ? wrapped : value, range);
  }

  /** An entry of a table. Where the index lies outside, the value is some entry. */
  lookup(entries: readonly bigint[], index: Term, tableName: string): Term {
    const inside = { lo: 0n, hi: BigInt(entries.length - 1) };
    const confined = contains(inside, rangeOfTerm(index)) ? index : this.wrap(index, typeOfRange(inside));
    const missing = Number(rangeOfTerm(confined).hi - inside.hi);
    const table = missing > 0 ? entries.concat(Array<bigint>(missing).fill(entries.at(-1)!)) : entries;
    return this.make({ op: 'lookup', table, tableName }, [confined]);
  }

  /** One of each table that has been looked up. */
  tablesUsed(): (readonly bigint[])[] {
    return [
      ...new Map(
        [...this.tables].flatMap(([table, number]) => (typeof table === 'string' ? [] : [[number, table]])),
      ).values(),
    ];
  }

  /** Equal for operations that give the same values. */
  keyOf(operation: DraftOperation, args: readonly Term[]): string {
    const operands = args.map((arg) => (typeof arg === 'bigint' ? String(arg) : `%${arg.id}`));
    if (COMMUTATIVE.has(operation.op)) operands.sort();
    if (operation.op === 'lookup') return `lookup ${this.tableNumber(operation.table)} ${operands}`;
    const settings =
      operation.op === 'macro' ? [operation.macrocell, operation.generics.join(';')] : Object.values(operation);
    return `${settings} ${operands}`;
  }

  private tableNumber(table: readonly bigint[]): number {
    if (!this.tables.has(table)) {
      const contents = table.join();
      const number = this.tables.get(contents) ?? this.tables.size;
      this.tables.set(contents, number).set(table, number);
    }
    return this.tables.get(table)!;
  }

  private checkSize(range: Range): void {
    if (!contains(LARGEST, range)) throw new LimitError(this.span, 'this value has too many bits', LIMITS.valueBits);
  }
}

function derivedRange(operation: Operation, args: readonly Term[]): Range {
  const plain = rangeOf(operation, args.map(rangeOfTerm));
  const [a, b, c] = args;
  if (operation.op === 'mul' && a === b && plain.lo < 0n) return { lo: 0n, hi: plain.hi };
  if (operation.op !== 'select') return plain;
  const [ifTrue, ifFalse] = [rangeWhere(b, a, true), rangeWhere(c, a, false)];
  return ifTrue && ifFalse ? hull(ifTrue, ifFalse) : (ifTrue ?? ifFalse ?? plain);
}
