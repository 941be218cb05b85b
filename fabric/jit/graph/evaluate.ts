/** What a node computes from numbers of which only some bits may be known. */
import { maskOf, type Node, type Op } from './graph.js';

/** `value` is 0 in the unknown bits. */
export interface Ternary {
  readonly value: number;
  readonly unknown: number;
}

const PURE = new Set<Op>(['add', 'subtract', 'and', 'or', 'multiply', 'select', 'shift', 'zero', 'lookup']);

/** Whether a node depends on nothing but its operands in this cycle. */
export const isPure = ({ op }: Node): boolean => PURE.has(op);

export const NOTHING_KNOWN: Ternary = { value: 0, unknown: -1 };

export const exactly = (value: number): Ternary => ({ value, unknown: 0 });

function partly(value: number, unknown: number): Ternary {
  return { value: value & ~unknown, unknown };
}

/** What is known of a number that is one or the other. */
export function oneOf(first: Ternary, second: Ternary): Ternary {
  return partly(first.value, first.unknown | second.unknown | (first.value ^ second.value));
}

export function choose(condition: Ternary, ifSet: Ternary, ifClear: Ternary): Ternary {
  return condition.unknown ? oneOf(ifSet, ifClear) : condition.value ? ifSet : ifClear;
}

/** Bits above the node's width mean nothing. A node with state or from outside gives nothing known. */
export function evaluate({ op, table, width }: Node, [a, b, c]: readonly Ternary[]): Ternary {
  switch (op) {
    case 'and':
      return partly(a.value & b.value, (a.value | a.unknown) & (b.value | b.unknown) & (a.unknown | b.unknown));
    case 'or':
      return partly(a.value | b.value, (a.unknown | b.unknown) & ~(a.value | b.value));
    case 'select':
      return choose(c, a, b);
    case 'add': {
      // A bit is known if its operands are, and it is the same with the fewest carries and with the most.
      const least = a.value + b.value + c.value;
      return partly(least, a.unknown | b.unknown | c.unknown | (least ^ (least + a.unknown + b.unknown + c.unknown)));
    }
    case 'subtract': {
      const base = a.value - b.value - c.value;
      return partly(base, a.unknown | b.unknown | c.unknown | ((base + a.unknown) ^ (base - b.unknown - c.unknown)));
    }
    case 'multiply':
      return a.unknown || b.unknown ? NOTHING_KNOWN : exactly(Math.imul(a.value, b.value) & maskOf(width));
    case 'shift':
      return b.unknown ? NOTHING_KNOWN : partly(a.value >>> b.value, a.unknown >>> b.value);
    case 'zero':
      return a.value ? exactly(0) : a.unknown ? NOTHING_KNOWN : exactly(1);
    case 'lookup': {
      let result = exactly(table[a.value]);
      for (let bits = a.unknown; bits; bits = (bits - 1) & a.unknown) {
        result = oneOf(result, exactly(table[a.value | bits]));
      }
      return result;
    }
    default:
      return NOTHING_KNOWN;
  }
}
