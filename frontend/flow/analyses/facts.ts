/**
 * What branches and accesses show of values, in the blocks that they dominate.
 *
 *     if i < n { … a[i + 1] … }   →   there, i < the most that n can be, and i + 1 lies inside a
 */
import { contains, exactly, intersect, maximum, rangeOfBits } from '../../dataflow/ranges.js';
import type { Range } from '../../graph.js';
import { rangeOfPure } from '../operations.js';
import { dominates, isValue, type Block, type Operand, type Value } from '../ssa/graph.js';
import { isFlag } from '../ssa/writer.js';

const DEPTH = 8;
/** Only the latest facts on a value are consulted, so that a long procedure takes linear time. */
const CONSULTED = 24;

export class Facts {
  private readonly facts = new Map<Value, { readonly block: Block; readonly range: Range }[]>();

  /** A step or a wrap made before a test gains from what that shows of its operand, as in `n-- > 0`. */
  rangeAt(operand: Operand, block: Block, depth = 2): Range {
    if (!isValue(operand)) return exactly(operand);
    const known = this.recorded(operand, block);
    const { operation, args } = operand;
    const isStep = operation.op === 'wrap' || (operation.op === 'add' && !isValue(args[1]));
    if (!isStep || depth === 0 || operand.block === block) return known;
    return (
      intersect(
        known,
        rangeOfPure(
          operation,
          args.map((arg) => this.rangeAt(arg, block, depth - 1)),
        ),
      ) ?? known
    );
  }

  private recorded(operand: Value, block: Block): Range {
    const known = this.facts.get(operand) ?? [];
    for (let at = known.length - 1; at >= Math.max(0, known.length - CONSULTED); at--) {
      if (dominates(known[at].block, block)) return intersect(known[at].range, operand.range) ?? operand.range;
    }
    return operand.range;
  }

  /** Records that an operand lies in `range` whenever `block` runs, and what follows for its own operands. */
  learn(operand: Operand, range: Range, block: Block, depth = DEPTH): void {
    const before = this.rangeAt(operand, block);
    if (contains(range, before)) return;
    const after = intersect(before, range);
    if (!after || !isValue(operand)) return;
    if (!this.facts.has(operand)) this.facts.set(operand, []);
    this.facts.get(operand)!.push({ block, range: after });
    if (depth > 0) this.learnOfOperands(operand, after, block, depth - 1);
  }

  private learnOfOperands(value: Value, range: Range, block: Block, depth: number): void {
    const { operation, args } = value;
    const [a, b] = args;
    const at = (operand: Operand): Range => this.rangeAt(operand, block);
    const learn = (operand: Operand, lo: bigint, hi: bigint): void => this.learn(operand, { lo, hi }, block, depth);
    const order = (smaller: Operand, larger: Operand, gap: bigint): void => {
      learn(smaller, at(smaller).lo, at(larger).hi - gap);
      learn(larger, at(smaller).lo + gap, at(larger).hi);
    };
    const { lo, hi } = range;
    switch (operation.op) {
      case 'lt':
        return lo === 1n ? order(a, b, 1n) : order(b, a, 0n);
      case 'eq':
        if (lo === 0n) return learn(a, at(a).lo + BigInt(at(a).lo === b), at(a).hi - BigInt(at(a).hi === b));
        order(a, b, 0n);
        return order(b, a, 0n);
      case 'xor':
        return b === 1n && isFlag(a) ? learn(a, 1n - lo, 1n - lo) : undefined;
      case 'and':
      case 'or':
        if (args.every(isFlag) && lo === BigInt(operation.op === 'and')) args.forEach((arg) => learn(arg, lo, lo));
        return;
      case 'add':
        learn(a, lo - at(b).hi, hi - at(b).lo);
        return learn(b, lo - at(a).hi, hi - at(a).lo);
      case 'sub':
        learn(a, lo + at(b).lo, hi + at(b).hi);
        return learn(b, at(a).lo - hi, at(a).hi - lo);
      case 'shl':
      case 'mul': {
        const factor = isValue(b) ? 0n : operation.op === 'shl' ? 1n << maximum(b, 0n) : b;
        return factor > 0n ? learn(a, lo / factor, hi / factor) : undefined;
      }
      case 'wrap':
        return contains(rangeOfBits(operation.bits, operation.signed), at(a)) ? learn(a, lo, hi) : undefined;
      case 'phi':
        return isFlag(value) ? this.learnOfWayIn(value, lo, block, depth) : undefined;
    }
  }

  /** Where `a && b` holds, it came by the way on which `a` held. */
  private learnOfWayIn({ args, block: join, operation }: Value, truth: bigint, block: Block, depth: number): void {
    const ways = join.preds.filter((_, at) => args[at] !== 1n - truth);
    if (ways.length !== 1 || join.loop?.header === join || ('role' in operation && operation.role)) return;
    const learn = (operand: Operand, value: bigint): void => this.learn(operand, exactly(value), block, depth);
    learn(args[join.preds.indexOf(ways[0])], truth);
    for (let way = ways[0]; way !== join.dominator; way = way.dominator!) {
      const [{ succs, condition }] = way.preds;
      if (succs.length === 2) learn(condition, BigInt(succs[0] === way));
    }
  }
}
