/**
 * Forwards the bits of a node that need no work: constants, and bits that only copy another.
 *
 *     and(x, 0x0f)  →  [x0 x1 x2 x3 0 0 0 0]          add(x, x, c)  →  [c x0 x1 … x7]
 *
 * A copy is forwarded only if that does away with the whole node, as a word in two pieces costs more than it saves.
 */
import { range } from '../../device.js';
import {
  ANY,
  bitLength,
  bitOf,
  constantValue,
  constantWord,
  hasBit,
  HIGH,
  isConstant,
  isInverted,
  LOW,
  lowestBit,
  nodeIdOf,
  not,
  repeated,
  type Bit,
  type Graph,
  type Node,
  type Word,
} from './graph.js';
import { simplifyLookup } from './tables.js';

/** What each bit of a node equals, where that is known. */
type Known = readonly (Bit | undefined)[];

export function simplify(graph: Graph, node: Node): void {
  if (node.op === 'lookup') return simplifyLookup(graph, node);
  if (node.op === 'select' && isInverted(node.args[2][0])) {
    node.args = [node.args[1], node.args[0], [not(node.args[2][0])]];
  }
  const known = knownBits(graph, node);
  let whole = true;
  for (let at = 0; at < node.width; at++) whole &&= known[at] !== undefined || !hasBit(node.live, at);
  known.forEach((bit, at) => {
    if (bit === undefined || at >= node.width) return;
    const isCarryOut = (node.op === 'add' || node.op === 'subtract') && at === node.args[0].length;
    if (whole || isCarryOut || isConstant(bit) || nodeIdOf(bit) === node.id) graph.forward(node, at, bit);
  });
}

function knownBits(graph: Graph, node: Node): Known {
  const [a, b, c] = node.args;
  switch (node.op) {
    case 'and':
      return withCopiedTop(node, (x, y) => andBit(x, y));
    case 'or':
      return withCopiedTop(node, (x, y) => invert(andBit(not(x), not(y))));
    case 'select':
      return withCopiedTop(node, (x, y) => selectBit(c[0], x, y));
    case 'add':
    case 'subtract':
      return sumBits(node);
    case 'multiply':
      return productBits(a, b);
    case 'shift':
      return shiftedBits(a, b);
    case 'zero':
      return [zeroBit(a)];
    case 'delay':
      return heldBits(graph, node);
    case 'array':
      return a.map((bit, at) => (node.table.every((entry) => ((entry >> at) & 1) === bit) ? bit : undefined));
    default:
      return [];
  }
}

function invert(bit: Bit | undefined): Bit | undefined {
  return bit === undefined ? undefined : not(bit);
}

/** Applies a rule to each column. Where both operands are sign-extended, so is the result. */
function withCopiedTop(node: Node, rule: (x: Bit, y: Bit) => Bit | undefined): Known {
  const [a, b] = node.args;
  const end = bitLength(node.live);
  let top = end - 1;
  while (top > 0 && a[top] === a[top - 1] && b[top] === b[top - 1]) top--;
  return a.map((x, at) => rule(x, b[at]) ?? (at > top && at < end ? bitOf(node, top) : undefined));
}

function andBit(x: Bit, y: Bit): Bit | undefined {
  if (x === LOW || y === LOW || x === not(y)) return LOW;
  return x === HIGH || x === y ? y : y === HIGH ? x : undefined;
}

function selectBit(condition: Bit, ifSet: Bit, ifClear: Bit): Bit | undefined {
  if (isConstant(condition)) return condition === HIGH ? ifSet : ifClear;
  if (ifSet === ifClear) return ifSet;
  return isConstant(ifSet) && isConstant(ifClear) ? condition ^ ifClear : undefined;
}

/** Follows the carry from column to column. A borrow is the carry of the same sum with A inverted. */
function sumBits(node: Node): Known {
  const [a, b, [carryIn]] = node.args;
  const flip = node.op === 'subtract' ? 1 : 0;
  const known: (Bit | undefined)[] = [];
  let carry: Bit | undefined = carryIn;
  for (let at = 0; at < a.length; at++) {
    const column = addColumn(a[at] ^ flip, b[at], carry);
    known.push(column.sum === undefined ? undefined : column.sum ^ flip);
    const passesCarry = (a[at] ^ flip) === not(b[at]);
    carry = column.carry ?? (passesCarry ? not(bitOf(node, at) ^ flip) : undefined);
  }
  known.push(carry);
  if (node.op === 'subtract') return known;
  const length = Math.log2(largest(a) + largest(b) + largest([carryIn]) + 1);
  return known.map((bit, at) => (at >= length ? LOW : bit));
}

function addColumn(x: Bit, y: Bit, carry: Bit | undefined): { sum?: Bit; carry?: Bit } {
  if (x === y) return { sum: carry, carry: x };
  if (x === not(y)) return { sum: invert(carry), carry };
  if (carry === x || carry === y) return { sum: carry === x ? y : x, carry };
  if (carry === not(x)) return { sum: not(y), carry: y };
  return carry === not(y) ? { sum: not(x), carry: x } : {};
}

function largest(word: Word): number {
  return word.reduceRight((high, bit) => 2 * high + (bit === LOW ? 0 : 1), 0);
}

function productBits(a: Word, b: Word): Known {
  const [first, second] = [constantValue(a), constantValue(b)];
  if (first !== undefined && second !== undefined) return constantWord(Math.imul(first, second), a.length);
  const [factor, other] = first === undefined ? [second, a] : [first, b];
  if (factor && (factor & (factor - 1)) === 0) return [...repeated(LOW, lowestBit(factor)), ...other];
  const length = Math.log2(largest(a) * largest(b) + 1);
  return a.map((_, at) => (at >= length ? LOW : undefined));
}

function shiftedBits(window: Word, amount: Word): Known {
  const possible = range(8).filter((n) => amount.every((bit, at) => bit !== not((n >> at) & 1)));
  return range(window.length - 7).map((at) => {
    const bit = window[at + possible[0]];
    return possible.every((n) => window[at + n] === bit) ? bit : undefined;
  });
}

function zeroBit(word: Word): Bit | undefined {
  if (word.includes(HIGH)) return LOW;
  const variable = [...new Set(word)].filter((bit) => bit !== LOW);
  return variable.length > 1 ? undefined : not(variable[0] ?? LOW);
}

/** A register that never loads, or only ever loads what it holds, keeps its initial value. */
function heldBits(graph: Graph, node: Node): Known {
  const [data, [enable]] = node.args;
  return node.initial[0].map((first, at) => {
    // Any other first value may come from memory that is then written.
    if (first === ANY || !(isConstant(first) || graph.nodeOf(first).op === 'parameter')) return undefined;
    const steady = (data[at] === first || data[at] === bitOf(node, at)) && node.initial.every((w) => w[at] === first);
    return steady || enable === LOW ? first : undefined;
  });
}
