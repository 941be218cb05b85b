/** An added operation as graph nodes. Each term is a word in two's complement, as wide as its range needs. */
import { range } from '../../device.js';
import { LEAST_OPERAND, pairIndex, signedWidth, type Behaviour, type Term } from '../../operations/behaviour.js';
import { constantWord, LOW, not, repeated, type Bit, type Graph, type Word } from './graph.js';

const OPERAND_BITS = 9;

/** The nine bits of the result, from those of the operands. */
export function addBehaviour(graph: Graph, { terms, results }: Behaviour, a: Word, b: Word): Word {
  const reads = (operand: 'a' | 'b'): boolean => terms.some(({ op }) => op === operand);
  if (!reads('a') || !reads('b')) {
    const operands = range(2 ** OPERAND_BITS).map((bits) => Math.max(LEAST_OPERAND, (bits << 23) >> 23));
    const table = operands.map((value) => results[pairIndex(value, value)]);
    return graph.word('lookup', OPERAND_BITS, [reads('a') ? a : b], { table });
  }
  const words: Word[] = [];
  for (const term of terms) {
    const args = term.args.map((arg) => words[arg]);
    const word = term.op === 'a' ? a : term.op === 'b' ? b : addTerm(graph, term, args);
    words.push(resized(word, signedWidth(term)));
  }
  return resized(words.at(-1)!, OPERAND_BITS);
}

function resized(word: Word, width: number): Word {
  return range(width).map((at) => word[Math.min(at, word.length - 1)]);
}

function addTerm(graph: Graph, term: Term, args: readonly Word[]): Word {
  const width = signedWidth(term);
  const pair = (bits: number): Word[] => args.slice(-2).map((word) => resized(word, bits));
  const sum = (op: 'add' | 'subtract', bits: number): Word =>
    graph.word(op, bits + 1, [...pair(bits), [LOW]]).slice(0, bits);
  const difference = (): Word => sum('subtract', Math.max(args[0].length, args[1].length) + 1);
  switch (term.op) {
    case 'add':
      return sum('add', width);
    case 'sub':
      return sum('subtract', width);
    case 'mul':
      return graph.word('multiply', width, pair(width));
    case 'and':
    case 'or':
      return graph.word(term.op, width, pair(width));
    case 'xor':
      return graph.word('and', width, [
        graph.word('or', width, pair(width)),
        graph.word('and', width, pair(width)).map(not),
      ]);
    case 'lt':
      return [difference().at(-1)!, LOW];
    case 'eq':
      return [graph.word('zero', 1, [difference()])[0], LOW];
    case 'select':
      return graph.word('select', width, [...pair(width), [args[0][0]]]);
    case 'shl':
      return inStages(graph, resized(args[0], width), args[1], (word, by) => [...repeated(LOW, by), ...word]);
    case 'shr':
      return inStages(graph, args[0], args[1], (word, by) => word.slice(Math.min(by, word.length - 1)));
    default:
      return constantWord(term.lo, width);
  }
}

/** A shift, with one stage for each bit of its amount. The stages of a constant amount fold away later. */
function inStages(graph: Graph, start: Word, amount: Word, shift: (word: Word, by: number) => Word): Word {
  const stage = (word: Word, bit: Bit, at: number): Word =>
    graph.word('select', word.length, [resized(shift(word, 2 ** at), word.length), word, [bit]]);
  return amount.slice(0, -1).reduce(stage, start);
}
