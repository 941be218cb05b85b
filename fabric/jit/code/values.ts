/** The value of each node and word as an expression. Storage for stateful nodes is the caller's business. */
import { range } from '../../device.js';
import {
  above,
  ANY,
  bitLength,
  isComparison,
  isConstant,
  isInverted,
  LOW,
  nodeIdOf,
  positionOf,
  repeated,
  uninverted,
  type Bit,
  type Graph,
  type Node,
  type Word,
} from '../graph/graph.js';
import { countReaders, neededWord } from '../graph/liveness.js';
import { rewired, supportOf, valuesOver } from '../graph/tables.js';
import { within, type Condition, type Expression, type Expressions, type Table } from './expression.js';
import { gather, zeroExtended } from './gather.js';

/** A lookup's index may take in bits that it ignores, up to this many in all, if that saves closing the gaps. */
const MAX_LOOSE_INDEX_BITS = 8;

export interface Places {
  /** Loads a node that lives in memory. */
  load(node: Node): Expression;
  table(entries: readonly number[]): Table;
  tabulated(value: Expression, live: number): Expression;
}

export class Values {
  private readonly ofNode = new Map<Node, Expression>();
  private readers?: ReadonlyMap<number, number>;

  constructor(
    private readonly make: Expressions,
    private readonly graph: Graph,
    private readonly places: Places,
  ) {}

  /** Only the node's live bits are meaningful. It is not a lookup: those are wired first, and loaded after. */
  private node(node: Node): Expression {
    if (!this.ofNode.has(node)) this.ofNode.set(node, this.places.tabulated(this.compute(node), node.live));
    return this.ofNode.get(node)!;
  }

  ofId(id: number): Expression {
    return this.node(this.graph.nodes[id]);
  }

  /** Bits that are ANY, and all above the word, may come out as anything. */
  word(word: Word): Expression {
    const lookups = new Set(word.filter((bit) => bit !== ANY).map((bit) => this.graph.nodeOf(bit)));
    let rest = word;
    let fromTables = this.make.constant(0);
    for (const node of lookups) {
      if (node.op !== 'lookup') continue;
      const isOwn = (bit: Bit): boolean => bit !== ANY && (nodeIdOf(bit) === node.id || isConstant(bit));
      const own = rest.map((bit) => (isOwn(bit) ? bit : LOW));
      fromTables = this.make.binary('or', fromTables, this.lookup(node, own));
      rest = rest.map((bit) => (isOwn(bit) ? LOW : bit));
    }
    const gathered = gather(this.make, rest, (bit) => this.node(this.graph.nodeOf(bit)));
    return this.make.binary('or', gathered, fromTables);
  }

  /** The word as an unsigned number, times `scale`. */
  unsigned(word: Word, scale = 1): Expression {
    if ((scale & (scale - 1)) !== 0) return this.make.binary('mul', this.unsigned(word), scale);
    return this.word(zeroExtended([...repeated(LOW, Math.log2(scale)), ...word]));
  }

  /** A comparison joins with the jump or move that follows it only if that `isOnlyUse`. */
  condition(bit: Bit, isOnlyUse = this.hasOneReader(bit)): Condition {
    const negated = isInverted(bit);
    if (isConstant(bit)) return { value: this.make.constant(0), negated };
    const node = this.graph.nodeOf(bit);
    const test = isOnlyUse ? this.comparison(node, positionOf(bit)) : undefined;
    if (test) return { value: test.value, negated: test.negated !== negated };
    if (node.op === 'lookup') return { value: this.unsigned([uninverted(bit)]), negated };
    return { value: this.make.binary('and', this.node(node), 1 << positionOf(bit)), negated };
  }

  private hasOneReader(bit: Bit): boolean {
    this.readers ??= countReaders([...this.graph.nodes.filter(({ live }) => live !== 0), ...this.graph.effects]);
    return this.readers.get(nodeIdOf(bit)) === 1;
  }

  /** A bit that is a borrow, or that one entry of a table differs in, as a test of two numbers. */
  private comparison(node: Node, position: number): Condition | undefined {
    const { op, args, table } = node;
    if (op === 'lookup') {
      const [zeros, ones] = [0, 1].map((level) =>
        range(table.length).filter((at) => ((table[at] >> position) & 1) === level),
      );
      if (ones.length !== 1 && zeros.length !== 1) return undefined;
      const negated = ones.length !== 1;
      return { value: this.make.binary('eq', this.unsigned(args[0]), (negated ? zeros : ones)[0]), negated };
    }
    if (op !== 'subtract' || !isComparison(node) || !isConstant(args[2][0])) return undefined;
    const [a, b] = [0, 1].map((arg) => this.unsigned(args[arg]));
    const negated = args[2][0] !== LOW;
    return { value: negated ? this.make.binary('below', b, a) : this.make.binary('below', a, b), negated };
  }

  private compute(node: Node): Expression {
    const { make } = this;
    const operand = (arg: number): Expression => this.word(neededWord(node, arg));
    switch (node.op) {
      case 'and':
      case 'or':
        return make.binary(node.op, operand(0), operand(1));
      case 'multiply':
        return make.binary('mul', operand(0), operand(1));
      case 'select':
        return make.select(this.condition(node.args[2][0]), operand(0), operand(1));
      case 'shift':
        return make.binary('shr', operand(0), this.unsigned(node.args[1]));
      case 'add':
      case 'subtract':
        return this.sum(node);
      case 'zero':
        return this.isZero(node.args[0]);
      default:
        return this.places.load(node);
    }
  }

  private sum(node: Node): Expression {
    const width = bitLength(node.live);
    const [a, b, carry] = node.args.map((word) => this.word(zeroExtended(word.slice(0, width), width)));
    const op = node.op === 'add' ? 'add' : 'sub';
    return this.make.binary(op, this.make.binary(op, a, b), carry);
  }

  private isZero(word: Word): Expression {
    const expected = word.reduceRight((high, bit) => (high << 1) | (bit & 1), 0);
    return this.make.binary('eq', this.unsigned(word.map(uninverted)), expected);
  }

  /** Any wiring of a lookup's bits and constants is a table of its own, and costs one load. */
  private lookup(node: Node, word: Word): Expression {
    const index = loosened(node.args[0]);
    const entries = valuesOver(index, node.args[0]).map((entry) => rewired(node.table[entry], word));
    const ones = entries.reduce((all, entry) => all | entry, 0);
    const table = this.places.table(entries);
    const facts = within(Math.min(...entries), Math.max(...entries), ones);
    return this.make.lookup(table, this.unsigned(index, table.bytes), facts);
  }
}

/** The distinct bits of an index in order, with small gaps between bits of one node filled in. */
function loosened(index: Word): Word {
  const bits = supportOf(index);
  for (let at = 1; at < bits.length; at++) {
    const gap = positionOf(bits[at]) - positionOf(bits[at - 1]) - 1;
    if (nodeIdOf(bits[at]) !== nodeIdOf(bits[at - 1]) || bits.length + gap > MAX_LOOSE_INDEX_BITS) continue;
    range(gap).forEach((step) => bits.splice(at + step, 0, above(bits[at + step - 1])));
  }
  return bits;
}
