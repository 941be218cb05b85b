/**
 * Turns a list of bits into the shifts and masks that assemble it, leaving out those that known bits make needless.
 *
 *     [x8 … x15 x15 x15]  →  extend8(x >> 8), or one signed load of a byte if x is in memory
 */
import {
  above,
  ANY,
  bitLength,
  HIGH,
  isConstant,
  isInverted,
  lowestBit,
  MAX_WIDTH,
  nodeIdOf,
  positionOf,
  uninverted,
  type Bit,
  type Word,
} from '../graph/graph.js';
import { fitsSigned, type Expression, type Expressions } from './expression.js';

/** Bits of one node that all move the same distance. */
interface Piece {
  /** One of those bits. */
  readonly bit: Bit;
  /** How far left they move. */
  readonly distance: number;
  /** Where they land. */
  mask: number;
  /** Where copies of the highest of them land. */
  copies: number;
}

/** Bits that are ANY, and all above the word, may come out as anything. `valueOf` has a node's bits in place. */
export function gather(make: Expressions, word: Word, valueOf: (bit: Bit) => Expression): Expression {
  let [care, inversions] = [0, 0];
  word.forEach((bit, at) => {
    if (bit !== ANY) care |= 1 << at;
    if (bit === HIGH || (bit !== ANY && isInverted(bit))) inversions |= 1 << at;
  });
  const terms = piecesOf(word).map((piece) => place(make, valueOf(piece.bit), piece, care));
  const joined = terms.reduce((sum, term) => make.binary('or', sum, term), make.constant(0));
  return make.binary('xor', joined, terms.length === 0 ? nearestToZero(inversions, word) : inversions);
}

/** A constant's sign is extended, which keeps the ranges of sums small. */
function nearestToZero(value: number, word: Word): number {
  const top = word.findLastIndex((bit) => bit !== ANY);
  return top > 0 && word[top] === HIGH && word[top - 1] === HIGH ? value | (-1 << top) : value;
}

function piecesOf(word: Word): Piece[] {
  const pieces: Piece[] = [];
  word.forEach((signed, at) => {
    if (signed === ANY || isConstant(signed)) return;
    const bit = uninverted(signed);
    const distance = at - positionOf(bit);
    const continues = at > 0 && above(uninverted(word[at - 1])) === bit;
    const startsRun = at + 1 < word.length && above(bit) === uninverted(word[at + 1]);
    const ofNode = pieces.filter((piece) => nodeIdOf(piece.bit) === nodeIdOf(bit));
    const moved = ofNode.find((piece) => piece.distance === distance && piece.copies === 0);
    const copied = ofNode.find((piece) => bitLength(piece.mask) - 1 - piece.distance === positionOf(bit));
    if (moved) moved.mask |= 1 << at;
    else if (copied && !continues && !startsRun) copied.copies |= 1 << at;
    else pieces.push({ bit, distance, mask: 1 << at, copies: 0 });
  });
  return pieces;
}

function place(make: Expressions, value: Expression, piece: Piece, care: number): Expression {
  const wanted = piece.mask | piece.copies;
  const from = lowestBit(piece.mask) - piece.distance;
  const end = bitLength(piece.mask) - piece.distance;
  /** `source` lacks the value's lowest `dropped` bits. */
  const moved = (source: Expression, dropped: number): Expression => {
    // One spread of a number's sign serves all its uses.
    const isSign = end === from + 1 && source.min < 0 && fitsSigned(source, end - dropped);
    if (isSign && (piece.copies !== 0 || (care & ~wanted) === 0)) return make.binary('sar', source, MAX_WIDTH - 1);
    const distance = piece.distance + dropped;
    return piece.copies ? signExtended(make, source, end - dropped, distance) : make.shift(source, distance, 'shr');
  };
  const finish = (source: Expression, dropped: number): Expression => {
    const shifted = moved(source, dropped);
    return (shifted.ones & care & ~wanted) === 0 ? shifted : make.binary('and', shifted, wanted);
  };
  const choices = [finish(value, 0)];
  if (value.access?.space === 'cycle' && value.access.register === undefined) {
    for (const bytes of [1, 2]) {
      const first = Math.ceil(end / 8) - bytes;
      if (first < 0 || 8 * first > from || bytes > value.access.bytes) continue;
      choices.push(finish(make.narrowed(value, first, bytes, piece.copies !== 0), 8 * first));
    }
  }
  const cost = (choice: Expression): number =>
    choice === value || choice.access || choice.args.length === 0 ? 0 : 1 + cost(choice.args[0]);
  const spread = (choice: Expression): number => choice.max - choice.min;
  return choices.sort((a, b) => cost(a) - cost(b) || spread(a) - spread(b))[0];
}

/** The low `bits` bits of a value as a signed number, shifted left by `distance`. */
function signExtended(make: Expressions, value: Expression, bits: number, distance: number): Expression {
  if (fitsSigned(value, bits)) return make.shift(value, distance, 'sar');
  if ((bits === 8 || bits === 16) && distance >= 0) return make.shift(make.extend(value, bits), distance, 'sar');
  return make.shift(make.binary('shl', value, 32 - bits), distance - (32 - bits), 'sar');
}

/** A word with 0 in every bit above it, and wherever it has ANY. */
export function zeroExtended(word: Word, width = 32): Word {
  const bits = word.map((bit) => (bit === ANY ? 0 : bit));
  while (bits.length < width) bits.push(0);
  return bits;
}
