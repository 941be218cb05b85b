/**
 * One cycle of a context as operations on words of up to 32 bits.
 *
 * An operand is a list of single bits, each a constant or one bit of some node, perhaps inverted. So slices, joins,
 * constant shifts, masks, sign extension and NOT are not operations at all. A pass rewrites the graph by forwarding
 * bits to equal ones. It never changes what a node means, so a node is gone once nothing reads it.
 */
import { range } from '../../device.js';

/** `(32 * node + position) * 2 + inverted`. Node 0 is the constant 0. */
export type Bit = number;
/** Least significant bit first. */
export type Word = readonly Bit[];

export const LOW: Bit = 0;
export const HIGH: Bit = 1;
/** A bit whose value nothing can observe. */
export const ANY: Bit = -1;
export const MAX_WIDTH = 32;

/** Each comment lists the operands. */
export type Op =
  | 'constant'
  /** Slot `index`. */
  | 'parameter'
  /** The item of input stream `index`, from byte `offset`. */
  | 'input'
  /** a, b, carry or borrow. The bit above the operands, if there is room for it, is the carry or borrow out. */
  | 'add'
  | 'subtract'
  /** a, b */
  | 'and'
  | 'or'
  | 'multiply'
  /** if 1, if 0, condition */
  | 'select'
  /** window, amount: the window, shifted right by 0 to 7 */
  | 'shift'
  /** word: whether all its bits are 0 */
  | 'zero'
  /** index into `table` */
  | 'lookup'
  /** data, enable: a shift register with one stage for each of `initial`, whose first is its output */
  | 'delay'
  /** data, read index, write index, write enable: an array that starts as `table` */
  | 'array'
  /** Once a cycle is cut out: the read sides of the delay, or the array (read index), whose id is `index` */
  | 'readDelay'
  | 'readArray'
  /** In an arm of a fork: the node `index` of the graph that forked, which is computed before the branch */
  | 'computed'
  /** address: reads memory cell `index` */
  | 'memory'
  /** address: reads external memory */
  | 'external'
  | Effect;

export type Effect =
  /** strobe of input stream `index` */
  | 'take'
  /** data, strobe: the item of output stream `index`, from byte `offset` */
  | 'emit'
  /** data, address, enable */
  | 'storeMemory'
  | 'storeExternal'
  /** Once a cycle is cut out: the write sides of a delay (data, enable) and of an array (data, index, enable) */
  | 'storeDelay'
  | 'storeArray'
  /** what the cycle adds to the counts of stalls and of words */
  | 'tally'
  /** flag */
  | 'done'
  /** byte: result `index`, which is read after the last clock edge */
  | 'result';

export interface Attributes {
  readonly index?: number;
  readonly offset?: number;
  readonly table?: readonly number[];
  readonly initial?: Bit[][];
}

export interface Node extends Required<Attributes> {
  readonly id: number;
  readonly op: Op;
  readonly width: number;
  args: Word[];
  /** The bits that some effect depends on, as `markLive` last found them. */
  live: number;
  /** Of an effect: the bits of its first operand that matter. */
  kept: number;
  /** What each bit has been forwarded to. */
  readonly forwards: (Bit | undefined)[];
}

export const not = (bit: Bit): Bit => bit ^ 1;
export const isConstant = (bit: Bit): boolean => bit === LOW || bit === HIGH;
export const isInverted = (bit: Bit): boolean => (bit & 1) === 1;
export const uninverted = (bit: Bit): Bit => bit & ~1;
export const positionOf = (bit: Bit): number => (bit >> 1) % MAX_WIDTH;
export const nodeIdOf = (bit: Bit): number => bit >> 6;
export const bitOf = (node: Node, position: number): Bit => (node.id * MAX_WIDTH + position) * 2;
/** The next more significant bit of the same node. */
export const above = (bit: Bit): Bit => bit + 2;

export const wordOf = (node: Node): Bit[] => range(node.width).map((position) => bitOf(node, position));
export const repeated = (bit: Bit, count: number): Bit[] => range(count).map(() => bit);
/** Cut short, or filled with zeros. */
export const resized = (word: Word, width: number): Bit[] => range(width).map((at) => word[at] ?? LOW);
export const constantWord = (value: number, width: number): Bit[] => range(width).map((at) => (value >> at) & 1);

/** The value of a word whose bits are all constants. */
export function constantValue(word: Word): number | undefined {
  return word.every(isConstant) ? word.reduceRight((high, bit) => (high << 1) | bit, 0) : undefined;
}

export const maskOf = (width: number): number => (width >= MAX_WIDTH ? -1 : ~(-1 << width));
export const hasBit = (mask: number, position: number): boolean => ((mask >> position) & 1) === 1;
export const isOneBit = (mask: number): boolean => (mask & (mask - 1)) === 0;
/** The number of bits up to the highest that is set. */
export const bitLength = (mask: number): number => MAX_WIDTH - Math.clz32(mask);
export const lowestBit = (mask: number): number => bitLength(mask & -mask) - 1;

/** Whether a sum or a difference is needed only for its carry or borrow out. One of 32 bits has no room for that. */
export const isComparison = ({ width, args: [{ length }], live }: Node): boolean =>
  width > length && live === 1 << length;

export class Graph {
  readonly effects: Node[] = [];
  /** Counts forwards, so that a caller can tell whether a pass did anything. */
  changes = 0;
  /** The ids of the effects that happen `lead` cycles early. The done flag is among them, if any is. */
  ahead = { lead: 0, effects: new Set<number>() };

  constructor(readonly nodes: Node[] = []) {
    if (nodes.length === 0) this.add('constant', 1, []);
  }

  add(op: Op, width: number, args: Word[], { index = 0, offset = 0, table = [], initial = [] }: Attributes = {}): Node {
    const id = this.nodes.length;
    const node = { id, op, width, args, index, offset, table, initial, live: 0, kept: -1, forwards: [] };
    this.nodes.push(node);
    return node;
  }

  word(op: Op, width: number, args: Word[], attributes?: Attributes): Word {
    return wordOf(this.add(op, width, args, attributes));
  }

  effect(op: Effect, args: Word[], attributes?: Attributes): Node {
    const effect = this.add(op, 0, args, attributes);
    this.effects.push(effect);
    return effect;
  }

  nodeOf(bit: Bit): Node {
    return this.nodes[nodeIdOf(bit)];
  }

  /** From now on, readers of this bit of the node read `target`. */
  forward(node: Node, position: number, target: Bit): void {
    if (node.forwards[position] !== undefined || this.resolve(target) === bitOf(node, position)) return;
    node.forwards[position] = target;
    this.changes++;
  }

  forwardWord(node: Node, targets: Word, from = 0): void {
    targets.forEach((target, at) => this.forward(node, from + at, target));
  }

  resolve(bit: Bit): Bit {
    while (bit > HIGH) {
      const target = this.nodes[nodeIdOf(bit)].forwards[positionOf(bit)];
      if (target === undefined) break;
      bit = target ^ (bit & 1);
    }
    return bit;
  }

  /** Brings a node's operands and initial values up to date with all forwards. */
  refresh(node: Node): void {
    this.refreshWords(node.args);
    if (node.op === 'delay') this.refreshWords(node.initial);
  }

  private refreshWords(words: Word[]): void {
    for (let at = 0; at < words.length; at++) {
      if (this.isStale(words[at])) words[at] = words[at].map((bit) => this.resolve(bit));
    }
  }

  private isStale(word: Word): boolean {
    for (let at = 0; at < word.length; at++) if (this.resolve(word[at]) !== word[at]) return true;
    return false;
  }
}
