/**
 * Spells an added operation out in two-input AND gates, with free inverters, so that it has a size without a synthesis.
 * Constants fold, equal gates merge, and only those that reach the result's nine bits count.
 *
 *     a ^ b   →   27 gates          (a & 15) << 4   →   none
 */
import { signedWidth, type Behaviour, type Term } from '../operations/behaviour.js';

/** Twice a node's number, plus 1 if inverted. Node 0 is constant 0; then come the bits of `a`, those of `b`, and the gates. */
export type Signal = number;
/** In two's complement, from the low bit. */
type Word = readonly Signal[];

export interface GateNetwork {
  /** The inputs of each gate, by node. Each comes after those that it reads. */
  readonly gates: ReadonlyMap<number, readonly [Signal, Signal]>;
  readonly result: Word;
}

export const OPERAND_BITS = 9;
const [ZERO, ONE] = [0, 1];
const SHIFT_AMOUNT_BITS = 5;

const networks = new WeakMap<Behaviour, GateNetwork>();

export function gatesOf(behaviour: Behaviour): GateNetwork {
  if (!networks.has(behaviour)) networks.set(behaviour, new Builder().build(behaviour));
  return networks.get(behaviour)!;
}

const not = (signal: Signal): Signal => signal ^ 1;
const bitsOf = (width: number, bit: (index: number) => Signal): Word => Array.from({ length: width }, (_, i) => bit(i));
const bitOf = (word: Word, index: number): Signal => (index < 0 ? ZERO : word[Math.min(index, word.length - 1)]);

class Builder {
  private readonly gates = new Map<number, readonly [Signal, Signal]>();
  private readonly known = new Map<number, Signal>();

  build({ terms }: Behaviour): GateNetwork {
    const words: Word[] = [];
    for (const term of terms) {
      const word = this.spell(
        term,
        term.args.map((arg) => words[arg]),
      );
      words.push(term.lo >= 0 ? word.with(-1, ZERO) : word);
    }
    const result = bitsOf(OPERAND_BITS, (i) => bitOf(words.at(-1)!, i));
    const needed = new Set(result.map((signal) => signal >> 1));
    for (const node of needed) for (const input of this.gates.get(node) ?? []) needed.add(input >> 1);
    return { gates: new Map([...this.gates].filter(([node]) => needed.has(node))), result };
  }

  private spell(term: Term, [x, y, z]: readonly Word[]): Word {
    const width = signedWidth(term);
    if (term.lo === term.hi) return bitsOf(width, (i) => (term.lo >> i) & 1);
    const widest = Math.max(x?.length, y?.length);
    switch (term.op) {
      case 'const':
      case 'a':
      case 'b':
        return bitsOf(OPERAND_BITS, (i) => 2 * (1 + i + (term.op === 'b' ? OPERAND_BITS : 0)));
      case 'and':
      case 'or':
      case 'xor':
        return bitsOf(width, (i) => this[term.op as 'and' | 'or' | 'xor'](bitOf(x, i), bitOf(y, i)));
      case 'add':
        return this.add(x, y, ZERO, width);
      case 'sub':
        return this.add(x, y.map(not), ONE, width);
      case 'mul':
        return this.multiply(x, y, width);
      case 'lt':
        return [this.add(x, y.map(not), ONE, widest + 1)[widest], ZERO];
      case 'eq':
        return [bitsOf(widest, (i) => not(this.xor(bitOf(x, i), bitOf(y, i)))).reduce((p, q) => this.and(p, q)), ZERO];
      case 'select':
        return this.choose(x[0], y, z, width);
      case 'shl':
        return this.shift(x, y, -1, width);
      case 'shr':
        return this.shift(x, y, 1, width);
    }
  }

  private add(x: Word, y: Word, carryIn: Signal, width: number): Word {
    let carry = carryIn;
    return bitsOf(width, (i) => {
      const half = this.xor(bitOf(x, i), bitOf(y, i));
      const sum = this.xor(half, carry);
      carry = this.or(this.and(bitOf(x, i), bitOf(y, i)), this.and(half, carry));
      return sum;
    });
  }

  /** The top bit of `y` has a negative weight. */
  private multiply(x: Word, y: Word, width: number): Word {
    return y.reduce<Word>(
      (sum, bit, place) => {
        const row = bitsOf(width, (i) => this.and(bitOf(x, i - place), bit));
        return place === y.length - 1 ? this.add(sum, row.map(not), ONE, width) : this.add(sum, row, ZERO, width);
      },
      [ZERO],
    );
  }

  private shift(x: Word, amount: Word, direction: number, width: number): Word {
    const room = Math.max(width, x.length);
    const shifted = amount.slice(0, SHIFT_AMOUNT_BITS).reduce<Word>((word, bit, stage) => {
      return this.choose(
        bit,
        bitsOf(room, (i) => bitOf(word, i + direction * 2 ** stage)),
        word,
        room,
      );
    }, x);
    return shifted.slice(0, width);
  }

  private choose(condition: Signal, x: Word, y: Word, width: number): Word {
    return bitsOf(width, (i) => {
      const [p, q] = [bitOf(x, i), bitOf(y, i)];
      return p === q ? p : this.or(this.and(condition, p), this.and(not(condition), q));
    });
  }

  private xor(p: Signal, q: Signal): Signal {
    return this.and(not(this.and(p, q)), this.or(p, q));
  }

  private or(p: Signal, q: Signal): Signal {
    return not(this.and(not(p), not(q)));
  }

  private and(p: Signal, q: Signal): Signal {
    const [low, high] = p < q ? [p, q] : [q, p];
    if (low === ZERO || low === not(high)) return ZERO;
    if (low === ONE || low === high) return high;
    const key = high * 2 ** 26 + low;
    if (!this.known.has(key)) {
      const node = 1 + 2 * OPERAND_BITS + this.gates.size;
      this.gates.set(node, [low, high]);
      this.known.set(key, 2 * node);
    }
    return this.known.get(key)!;
  }
}
