/**
 * Cuts operations on wide words into bytes, which take turns on one cell, the lowest first. No two operations need be
 * alike for that, so it is what shrinks irregular code.
 *
 *     y = a + b   →   [s0 s1 s2 s3] = [a0 a1 a2 a3] + [b0 b1 b2 b3] + [0 s0.carry s1.carry s2.carry]
 */
import { BOOLEAN, BYTE, hull, rangeOfBits, typeOfRange } from '../../frontend/dataflow/ranges.js';
import type { BinaryOp, Range } from '../../frontend/graph.js';
import { groupBy } from '../collections.js';
import type { Binding, Bound } from './groups.js';
import { constantOf, liveOps, OpList, useOf, type Action, type Op, type Use } from './operations.js';
import { canSpellOut, spellOut } from './spell-out.js';
import { worthSlicing } from './wide-words.js';

/** Eight bits of two neighbouring bytes. It is kept unmade, as the two halves of a rotation join into one. */
interface Funnel {
  readonly high: Use;
  readonly low: Use;
  readonly offset: number;
}

/** Undefined if nothing is worth cutting. */
export function sliceWords(whole: readonly Op[]): Bound | undefined {
  const ops = spellOut(whole, new Set([...worthSlicing(whole)].filter(canSpellOut)));
  const chosen = new Set([...worthSlicing(ops)].filter((op) => !canSpellOut(op)));
  return chosen.size > 0 ? new Slicer(chosen).run(ops) : undefined;
}

function lengthOf(range: Range): number {
  return Math.ceil(typeOfRange(range).bits / 8);
}

class Slicer {
  private readonly list = new OpList();
  /** In two's complement, with the top one filled out by the sign. */
  private readonly bytes = new Map<Op, (Use | Funnel)[]>();
  private readonly signs = new Map<Op, Use>();
  /** The uses of earlier steps that still name a word, and the byte that each wants. */
  private readonly pending = new Map<Use, number>();
  private readonly turns: { readonly op: Op; readonly lane: number; readonly unit: string }[] = [];
  private zero!: Use;

  constructor(private readonly chosen: ReadonlySet<Op>) {}

  run(ops: readonly Op[]): Bound {
    const { list } = this;
    this.zero = list.constant(0n, ops[0]);
    const lookedBackAt = new Set(
      ops
        .filter((op) => this.chosen.has(op))
        .flatMap(({ args }) => args.flatMap(({ op, steps }) => (steps > 0 ? [op] : []))),
    );
    for (const op of ops) {
      if (this.chosen.has(op)) this.replace(op);
      list.ops.push(op);
      // Now, so that they stand in order.
      if (lookedBackAt.has(op)) for (let at = 0; at <= lengthOf(op.range); at++) this.byte(useOf(op), at);
    }
    for (const use of this.pending.keys()) this.resolve(use);
    const live = liveOps(list.ops);
    return { ops: live, binding: this.binding(new Set(live)) };
  }

  private binding(live: ReadonlySet<Op>): Binding {
    const cluster = { stride: 1 };
    const units = groupBy(
      this.turns.filter(({ op }) => live.has(op)),
      ({ unit }) => unit,
    );
    const groups = [...units.values()]
      .filter(({ length }) => length > 1)
      .map((turns) => {
        const lanes = new Map(turns.sort((a, b) => a.lane - b.lane).map(({ op, lane }) => [op, lane]));
        return { members: [...lanes.keys()], lanes, cluster, loose: false };
      });
    return new Map(groups.flatMap((group) => group.members.map((op) => [op, group])));
  }

  /** An operation in one `lane` of the unit that plays a `role` for `owner`. */
  private turn(owner: Op, role: string, lane: number, action: Action, args: readonly Use[], range = BYTE): Use {
    const use = this.list.add(action, args, range, owner);
    this.turns.push({ op: use.op, lane, unit: `${owner.index} ${role}` });
    return use;
  }

  /** The operation stays, for readers that want a word: it now joins its bytes. */
  private replace(op: Op): void {
    const { action } = op;
    const flag = action.op === 'lt' ? this.less(op) : action.op === 'eq' ? this.equal(op) : undefined;
    if (!flag) this.bytes.set(op, this.slice(op));
    const { bits, signed } = typeOfRange(op.range);
    const word = flag ?? this.joined(op);
    Object.assign(op, { action: { op: 'wrap', bits, signed }, args: [word] });
  }

  private joined(op: Op): Use {
    const { list } = this;
    const shifted = (at: number): Use =>
      list.binary('shl', this.byte(useOf(op), at), list.constant(BigInt(8 * at), op), op);
    return this.bytes
      .get(op)!
      .slice(1)
      .reduce<Use>((word, _, at) => list.binary('or', word, shifted(at + 1), op), this.byte(useOf(op), 0));
  }

  private slice(op: Op): (Use | Funnel)[] {
    const { action, args } = op;
    const lanes = Array.from({ length: lengthOf(op.range) }, (_, lane) => lane);
    switch (action.op) {
      case 'add':
      case 'sub':
        return this.sums(op, action.op === 'sub', lanes.length).map(({ byte }) => byte);
      case 'and':
      case 'or':
      case 'xor':
        return lanes.map((lane) => this.bitwise(op, action.op, lane));
      case 'shl':
      case 'shr':
        return lanes.map((lane) =>
          this.bitsFrom(args[0], 8 * lane + Number(constantOf(args[1])) * (action.op === 'shl' ? -1 : 1)),
        );
      case 'wrap':
      case 'field':
        return lanes.map((lane) => this.cut(op, lane, 'offset' in action ? action.offset : 0, action));
      default:
        return lanes.map((lane) =>
          this.turn(op, 'select', lane, action, [args[0], this.byte(args[1], lane), this.byte(args[2], lane)]),
        );
    }
  }

  private sums(op: Op, subtracts: boolean, length: number): { byte: Use; carry: Use }[] {
    let carry = this.zero;
    return Array.from({ length }, (_, lane) => {
      const operands = [...op.args.map((arg) => this.byte(arg, lane)), carry];
      const sum = this.turn(op, 'sum', lane, { op: 'carrying', subtracts }, operands, rangeOfBits(9, subtracts));
      carry = this.turn(op, 'carry', lane, { op: 'field', offset: 8, bits: 1, signed: false }, [sum], BOOLEAN);
      return { byte: this.turn(op, 'byte', lane, { op: 'field', offset: 0, bits: 8, signed: false }, [sum]), carry };
    });
  }

  /** The last borrow, turned over for each operand that is negative. */
  private less(op: Op): Use {
    const length = Math.max(...op.args.map(({ range }) => lengthOf(range)));
    const { carry } = this.sums(op, true, length).at(-1)!;
    const signed = op.args.filter(({ range }) => range.lo < 0n);
    return signed.reduce((flag, arg) => this.list.binary('xor', flag, this.signBit(arg, op), op), carry);
  }

  private equal(op: Op): Use {
    const [a, b] = op.args;
    const length = lengthOf(hull(a.range, b.range));
    let same = this.list.constant(1n, op);
    for (let lane = 0; lane < length; lane++) {
      const here = this.turn(op, 'equal', lane, { op: 'eq' }, [this.byte(a, lane), this.byte(b, lane)], BOOLEAN);
      same = this.turn(op, 'so far', lane, { op: 'and' }, [here, same], BOOLEAN);
    }
    return same;
  }

  private bitwise(op: Op, kind: BinaryOp, lane: number): Use | Funnel {
    const [a, b] = op.args.map((arg) => this.unmade(arg, lane));
    const isZero = (byte: Use | Funnel): boolean => 'op' in byte && constantOf(byte) === 0n;
    if (kind !== 'and' && isZero(a) !== isZero(b)) return isZero(a) ? b : a;
    if (kind !== 'and' && 'offset' in a && 'offset' in b && a.offset === b.offset) {
      if (isZero(a.high) && isZero(b.low)) return { ...a, high: b.high };
      if (isZero(a.low) && isZero(b.high)) return { ...b, high: a.high };
    }
    return isZero(a) || isZero(b)
      ? this.zero
      : this.turn(
          op,
          kind,
          lane,
          { op: kind },
          op.args.map((arg) => this.byte(arg, lane)),
        );
  }

  private cut(op: Op, lane: number, offset: number, { bits, signed }: { bits: number; signed: boolean }): Use | Funnel {
    const found = this.bitsFrom(op.args[0], offset + 8 * lane);
    const kept = bits - 8 * lane;
    if (kept >= 8) return found;
    const top = this.list.add(
      { op: 'wrap', bits: kept, signed },
      [this.made(found, op, lane)],
      rangeOfBits(kept, signed),
      op,
    );
    return signed ? this.list.add({ op: 'wrap', bits: 8, signed: false }, [top], BYTE, op) : top;
  }

  private bitsFrom(use: Use, first: number): Use | Funnel {
    const [lane, offset] = [Math.floor(first / 8), first & 7];
    if (offset === 0) return this.unmade(use, lane);
    const [low, high] = [this.byte(use, lane), this.byte(use, lane + 1)];
    return low === high && (low === this.zero || lane >= lengthOf(use.range)) ? low : { high, low, offset };
  }

  private made(byte: Use | Funnel, owner: Op, lane: number): Use {
    return 'op' in byte
      ? byte
      : this.turn(owner, `funnel ${byte.offset}`, lane, { op: 'funnel', offset: byte.offset }, [byte.high, byte.low]);
  }

  private unmade(use: Use, lane: number): Use | Funnel {
    const isPlain = use.steps === 0 && lane >= 0 && lane < lengthOf(use.range);
    return (isPlain && this.bytes.get(use.op)?.[lane]) || this.byte(use, lane);
  }

  private byte(use: Use, lane: number): Use {
    const { op, steps, range } = use;
    const constant = constantOf(use);
    if (lane < 0 || (lane >= lengthOf(range) && range.lo >= 0n)) return this.zero;
    if (constant !== undefined) return this.constant(BigInt.asUintN(8, constant >> BigInt(8 * lane)), op);
    if (steps > 0) return this.earlier(use, lane);
    if (lane >= lengthOf(op.range)) return op.range.lo < 0n ? this.signByte(op) : this.zero;
    if (!this.bytes.has(op)) this.bytes.set(op, this.takenApart(op));
    const bytes = this.bytes.get(op)!;
    return (bytes[lane] = this.made(bytes[lane], op, lane));
  }

  private constant(value: bigint, source: Op): Use {
    return value === 0n ? this.zero : this.list.constant(value, source);
  }

  /** The byte may not be made yet, so the use is pointed at it in the end. */
  private earlier(word: Use, lane: number): Use {
    const use = { ...word, range: BYTE };
    this.pending.set(use, lane);
    return use;
  }

  /** That byte may itself be one of an earlier step. A loop of nothing else holds zeros. */
  private resolve(use: Use): void {
    const seen = new Set<Use>();
    let [found, steps] = [use, 0];
    for (; this.pending.has(found); found = this.byte(useOf(found.op), this.pending.get(found)!)) {
      if (seen.has(found)) break;
      seen.add(found);
      steps += found.steps;
    }
    const constant = seen.has(found) ? 0n : constantOf(found);
    this.pending.delete(use);
    if (constant === 0n) Object.assign(use, this.zero);
    else
      Object.assign(use, {
        op: constant ? this.held(found, use.op) : found.op,
        steps: steps + found.steps,
        startsAnyhow: use.startsAnyhow && steps + found.steps === 1,
      });
  }

  /** A constant has no earlier steps, so it passes through an operation that has. */
  private held(constant: Use, source: Op): Op {
    const { op } = new OpList().add({ op: 'wrap', bits: 8, signed: false }, [constant], BYTE, source);
    this.list.ops.unshift(op);
    return op;
  }

  /** One unit picks the bytes of a word in turn, for all that read them. */
  private takenApart(op: Op): Use[] {
    return Array.from({ length: lengthOf(op.range) }, (_, lane) => {
      const byte = this.list.add({ op: 'field', offset: 8 * lane, bits: 8, signed: false }, [useOf(op)], BYTE, op);
      return this.turn(op, 'in turn', lane, { op: 'wrap', bits: 8, signed: false }, [byte]);
    });
  }

  private signBit(use: Use, source: Op): Use {
    const top = this.byte(use, lengthOf(use.range) - 1);
    return this.list.add({ op: 'field', offset: 7, bits: 1, signed: false }, [top], BOOLEAN, source);
  }

  private signByte(op: Op): Use {
    if (!this.signs.has(op))
      this.signs.set(op, this.list.select(this.signBit(useOf(op), op), this.list.constant(255n, op), this.zero, op));
    return this.signs.get(op)!;
  }
}
