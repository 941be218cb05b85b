/**
 * A value as a sum of multiples of others.
 *
 *     ((i << 4) + j) - 1   →   16·i + j - 1
 */
import { rangeOfPure } from '../operations.js';
import { exactly } from '../../dataflow/ranges.js';
import type { Range } from '../../graph.js';
import { isValue, type Operand, type Value } from '../ssa/graph.js';
import type { Writer } from '../ssa/writer.js';

export interface Linear {
  readonly terms: ReadonlyMap<Value, bigint>;
  readonly constant: bigint;
}

const MOST_VISITS = 64;
/** An index has fewer bits than this, so that a wrap to as many does not change which entry it means. */
const INDEX_BITS = 32;

/** With `isIndex`, the form is right in its low 32 bits only. */
export function linearOf(operand: Operand, isIndex = false): Linear {
  const terms = new Map<Value, bigint>();
  let [constant, visits] = [0n, 0];
  const visit = (part: Operand, times: bigint): void => {
    if (!isValue(part)) {
      constant += times * part;
      return;
    }
    const { operation, args } = part;
    const [a, b] = args;
    const op = visits++ < MOST_VISITS ? operation.op : undefined;
    if (op === 'add' || op === 'sub') {
      visit(a, times);
      return visit(b, op === 'add' ? times : -times);
    }
    if (op === 'mul' && !isValue(b)) return visit(a, times * b);
    if (op === 'shl' && !isValue(b) && b >= 0n && b < 64n) return visit(a, times << b);
    if (op === 'wrap' && isIndex && 'bits' in operation && operation.bits >= INDEX_BITS) return visit(a, times);
    addTerm(terms, part, times);
  };
  visit(operand, 1n);
  return { terms, constant: isIndex ? BigInt.asIntN(INDEX_BITS, constant) : constant };
}

function addTerm(terms: Map<Value, bigint>, value: Value, times: bigint): void {
  const total = (terms.get(value) ?? 0n) + times;
  if (total === 0n) terms.delete(value);
  else terms.set(value, total);
}

/** `a + times · b` */
export function combined(a: Linear, b: Linear, times = 1n): Linear {
  const terms = new Map(a.terms);
  for (const [value, factor] of b.terms) addTerm(terms, value, times * factor);
  return { terms, constant: a.constant + times * b.constant };
}

export const ZERO: Linear = { terms: new Map(), constant: 0n };

export function without({ terms, constant }: Linear, value: Value): Linear {
  return { terms: new Map([...terms].filter(([other]) => other !== value)), constant };
}

/** `a - b`, if that is constant. */
export function distanceBetween(a: Linear, b: Linear): bigint | undefined {
  const { terms, constant } = combined(a, b, -1n);
  return terms.size === 0 ? constant : undefined;
}

export function rangeOfLinear({ terms, constant }: Linear): Range {
  return [...terms].reduce(
    (sum, [value, times]) =>
      rangeOfPure({ op: 'add' }, [sum, rangeOfPure({ op: 'mul' }, [value.range, exactly(times)])]),
    exactly(constant),
  );
}

/** Computes a form. What is known earliest is added first and the constant last, so that forms share their parts. */
export function writeLinear(writer: Writer, { terms, constant }: Linear): Operand {
  const ordered = [...terms].sort(
    ([a, first], [b, second]) =>
      Number(first < 0n) - Number(second < 0n) || a.block.index - b.block.index || a.id - b.id,
  );
  const leads = ordered.length > 0 && ordered[0][1] < 0n;
  const sum = ordered.reduce<Operand>(
    (total, [value, times]) =>
      writer.binary(times < 0n ? 'sub' : 'add', total, writer.binary('mul', value, times < 0n ? -times : times)),
    leads ? constant : 0n,
  );
  return leads ? sum : writer.binary('add', sum, constant);
}
