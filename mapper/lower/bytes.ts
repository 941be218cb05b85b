/**
 * Turns symbolic bits into a word. Bits that one signal holds at one distance are masked and shifted together, those
 * of one table or one flag are made together, and the pieces are joined.
 *
 *     [x3 x4 x5 x6 x7 0 0 f]   →   or(x >> 3, f ? 128 : 0)
 */
import { MAX_LEFT, MAX_RIGHT } from '../../macrocells/cell-settings.js';
import { constantByte, FALSE, type Constant, type Input, type Signal } from '../circuit/circuit.js';
import { addedXor } from './added.js';
import {
  bitsOf,
  byteOf,
  bytesFor,
  constantValue,
  flagOperand,
  isConstant,
  isVarying,
  keyOf,
  not,
  operandOf,
  same,
  wantedByte,
  wordOperand,
  type Bit,
  type SignalBit,
  type Value,
  type Wanted,
} from './bits.js';
import type { Builder } from './builder.js';
import { flagOf, parameterBit } from './flags.js';
import { funnelShift, shiftInFill } from './shifter.js';
import { ADDRESS_BITS, bitWhere, commonDomain, isFreeRing, tableDomain, tableWord, tabulate } from './tabulate.js';

/** The wanted bits that a signal holds `offset` places further up. */
interface Field {
  readonly signal: Signal;
  readonly offset: number;
  readonly covers: readonly boolean[];
  /** How many of them vary. */
  readonly size: number;
}

/** Some of the wanted bits, with zeros in place of the others, but for those that are to be 1. */
interface Piece {
  readonly word: Input;
  readonly covers: readonly boolean[];
}

export function wordOf(builder: Builder, wanted: Wanted): Input {
  if (!wanted.some(isVarying)) return constantOf(wanted);
  const found = builder.known.findWord(wanted);
  if (found) return found;
  const word = build(builder, wanted);
  if (word.signal) builder.known.learn(word.signal, wanted);
  return word;
}

/** The words that hold the low `width` bits of a value. The last is `padded` with its higher bits, or left open. */
export function wordsOf(builder: Builder, value: Value, width: number, padded = false): Input[] {
  const bytes = Array.from({ length: bytesFor(width) }, (_, index) =>
    wantedByte(value, index, padded ? Infinity : width),
  );
  // From the top down, so that the stub at the bottom of a left shift finds the cells of that shift and joins them.
  return bytes
    .reverse()
    .map((wanted) => wordOf(builder, wanted))
    .reverse();
}

/** Whether a byte costs no cell. */
export function isAtHand(builder: Builder, wanted: Wanted): boolean {
  return !wanted.some(isVarying) || builder.known.findWord(wanted) !== undefined;
}

/** The wanted bits that are fixed for a launch, with zeros for the others. */
export function constantOf(wanted: Wanted): Constant {
  const bits = byteOf((at) => wanted[at] ?? 0);
  return { bits: bits.map((bit) => (isConstant(bit) ? parameterBit(bit) : 0)) };
}

/** Expands a macrocell of one byte. */
export function useByte(builder: Builder, name: string, inputs: readonly Input[]): Input {
  const operands = inputs.map((input) => operandOf([input]));
  return wordOf(builder, wantedByte(builder.use(name, operands, [1n]), 0));
}

export function xorWords(builder: Builder, a: Input, b: Input): Input {
  return addedXor(builder, a, b) ?? useByte(builder, 'exclusive_or', [a, b]);
}

function build(builder: Builder, wanted: Wanted): Input {
  const whole = fromFlags(builder, wanted) ?? withFlips(builder, wanted);
  if (whole) return whole;
  const { word, covers } = firstPiece(builder, wanted);
  const rest = wanted.map((bit, at) => (covers[at] && bit !== undefined ? 0 : bit));
  return rest.every((bit) => !bit) ? word : useByte(builder, 'bit_join', [word, wordOf(builder, rest)]);
}

/** A cell takes two flags: the lowest bit as its carry, and another as its select. Its shifter makes room for two more. */
function fromFlags(builder: Builder, wanted: Wanted): Input | undefined {
  const isFlag = (bit: Bit | undefined): boolean =>
    isVarying(bit) && bit.kind === 'signal' && bit.signal.kind === 'flag';
  const lowest = wanted.findIndex(isVarying);
  const above = wanted.with(lowest, 0);
  const flags = new Set(above.filter(isVarying).map(keyOf));
  const isPlain = above.every((bit) => !bit || isFlag(bit)) && !flags.has(keyOf(wanted[lowest]!));
  if (!isPlain || flags.size === 0 || flags.has(keyOf(not(wanted[lowest]!)))) return undefined;
  if (lowest > 0) {
    const amount = Math.min(lowest, MAX_LEFT);
    const lower = byteOf((at) => wanted[at + amount]);
    return isFlag(wanted[lowest]) ? shiftInFill(builder, wordOf(builder, lower), amount, FALSE) : undefined;
  }
  const { word, covers } = flagPiece(
    builder,
    above.map((bit) => bit ?? 0),
    above.find(isVarying)!,
  );
  const rest = wordOf(
    builder,
    above.map((bit, at) => (covers[at] ? 0 : bit)),
  );
  const total = builder.use('add', [operandOf([word]), operandOf([rest]), flagOperand(wanted[0]!)], [1n]);
  return wordOf(builder, wantedByte(total, 0));
}

/** A word of which some bits are inverted, but not all. */
function withFlips(builder: Builder, wanted: Wanted): Input | undefined {
  const flips = wanted.map((bit) => isVarying(bit) && bit.kind === 'signal' && bit.invert);
  const plain = wanted.map((bit, at) => (flips[at] ? not(bit!) : bit));
  const varying = plain.filter(isVarying);
  const isMixed = flips.includes(true) && varying.length > flips.filter(Boolean).length;
  // A few bits are cheaper from a table or from their flags.
  const isWord = new Set(varying.map(keyOf)).size >= ADDRESS_BITS && !tableDomain(builder, varying);
  if (!isMixed || !isWord || !isAtHand(builder, plain)) return undefined;
  const mask = constantOf(flips.map((flip) => (flip ? 1 : 0)));
  const word = wordOf(builder, plain);
  return addedXor(builder, word, mask) ?? flipped(builder, plain, flips, 1) ?? xorWords(builder, word, mask);
}

/**
 * A word with some bits inverted where `flag` is 1, if those bits come from one nibble: a table of that nibble gives what
 * must be added. The top bit needs no table, as its carry is lost.
 */
export function flipped(builder: Builder, plain: Wanted, flips: readonly boolean[], flag: Bit): Input | undefined {
  const changed = plain.map((bit, at) => (flips[at] ? (at === 7 ? 0 : bit) : undefined));
  const bits = changed.filter((bit) => bit !== undefined);
  const domain = tableDomain(builder, bits);
  if (domain?.kind !== 'address' && (bits.some((bit) => typeof bit !== 'number') || flag !== 1)) return undefined;
  const change = (position: number): bigint =>
    changed.reduce(
      (sum, bit, at) => (bit === undefined ? sum : sum + BigInt((1 - 2 * bitWhere(bit, position)) << at)),
      0n,
    );
  const addend = domain
    ? tableWord(builder, domain, wantedByte(tabulate(domain, change), 0), flag)
    : constantOf(wantedByte(constantValue(change(0)), 0));
  const total = builder.use('add', [operandOf([wordOf(builder, plain)]), operandOf([addend]), flagOperand(0)], [1n]);
  return wordOf(builder, wantedByte(total, 0));
}

/** Tries the kinds of piece from the cheapest to the dearest. */
function firstPiece(builder: Builder, wanted: Wanted): Piece {
  const varying = wanted.filter(isVarying);
  const domain = tableDomain(builder, varying);
  if (domain && isFreeRing(domain)) return tablePiece(builder, wanted, varying[0]);
  const field = largestField(builder, wanted);
  if (field?.size === varying.length) {
    const needsOneCell = isOneShift(field.offset) && !wanted.includes(1);
    if (needsOneCell || builder.shifters.has(field.signal)) return fieldPiece(builder, wanted, field);
  }
  const isOneFlag = varying.every((bit) => same(bit, varying[0]) || same(bit, not(varying[0])));
  if (isOneFlag && (varying[0].kind === 'signal' || builder.known.findFlag(varying[0]))) {
    return flagPiece(builder, wanted, varying[0]);
  }
  if (domain) return tablePiece(builder, wanted, varying[0]);
  if (field && (field.size > 1 || field.offset === 0)) return fieldPiece(builder, wanted, field);
  const high = highNibblePiece(builder, wanted);
  if (high) return high;
  const tabled = varying.find((bit) => bit.kind === 'table');
  if (tabled) return tablePiece(builder, wanted, tabled);
  const opposites = wanted.map((bit) => (isVarying(bit) ? not(bit) : undefined));
  const complement = largestField(builder, opposites);
  if (!complement || complement.size < 2) return flagPiece(builder, wanted, varying[0]);
  invertWord(builder, complement, wanted);
  return firstPiece(builder, wanted);
}

/** Whether one cell's shifter can move a field down by `offset` places. */
function isOneShift(offset: number): boolean {
  return offset <= MAX_RIGHT && -offset <= MAX_LEFT;
}

/** Of two fields of one size, the nearer. */
function largestField(builder: Builder, wanted: Wanted): Field | undefined {
  let best: Field | undefined;
  wanted.forEach((bit, position) => {
    for (const { signal, index } of isVarying(bit) ? builder.known.placesOf(bit, 'word') : []) {
      const offset = index - position;
      const covers = wanted.map(
        (other, at) => other !== undefined && builder.known.holds({ signal, index: at + offset }, other),
      );
      const covered = wanted.filter((_, at) => covers[at]).filter(isVarying);
      const { size } = new Set(covered.map(keyOf));
      const isBetter = !best || size > best.size || (size === best.size && Math.abs(offset) < Math.abs(best.offset));
      if (isBetter) best = { signal, offset, covers, size };
    }
  });
  return best;
}

/** Makes the complement of a field's signal, and records that it holds the wanted bits. */
function invertWord(builder: Builder, { signal, offset, covers }: Field, wanted: Wanted): void {
  const source = wordOperand(signal);
  const difference = builder.use('subtract', [operandOf([constantByte(255)]), source, flagOperand(0)], [1n]);
  const held = byteOf((index) => (covers[index - offset] ? wanted[index - offset] : undefined));
  builder.known.learn(wordOf(builder, wantedByte(difference, 0)).signal!, held);
}

function tablePiece(builder: Builder, wanted: Wanted, first: Bit): Piece {
  const taken = [first];
  const covers: boolean[] = [];
  for (const bit of wanted) {
    const joins = bit !== undefined && commonDomain(builder, [...taken, bit]) !== undefined;
    if (joins) taken.push(bit);
    covers.push(joins);
  }
  const bits = byteOf((at) => (covers[at] ? wanted[at] : 0));
  const word = tableWord(builder, commonDomain(builder, taken)!, bits);
  builder.known.learn(word.signal, bits);
  return { word, covers };
}

/** Three or more scattered bits of a word's high nibble come from a table too, after a shift. */
function highNibblePiece(builder: Builder, wanted: Wanted): Piece | undefined {
  const isHigh = (bit: Bit | undefined): bit is SignalBit =>
    isVarying(bit) && bit.kind === 'signal' && !bit.invert && bit.index >= ADDRESS_BITS;
  const high = wanted.filter(isHigh).filter(({ signal }, _, [first]) => signal === first.signal);
  const hasNibbleTables = builder.has('register') && builder.library.tableSize === 2 ** ADDRESS_BITS;
  if (new Set(high.map(keyOf)).size < 3 || !hasNibbleTables) return undefined;
  const nibble = bitsOf(wordOf(builder, bitsOf({ signal: high[0].signal, invert: false }).slice(ADDRESS_BITS)));
  const moved = wanted.map((bit) => (isHigh(bit) && high.includes(bit) ? nibble[bit.index - ADDRESS_BITS] : bit));
  return tablePiece(builder, moved, nibble[high[0].index - ADDRESS_BITS]);
}

function flagPiece(builder: Builder, wanted: Wanted, flag: Bit): Piece {
  const bitWhen = (level: 0 | 1, bit: Bit = 0): Bit => {
    if (same(bit, flag)) return level;
    return same(bit, not(flag)) ? not(level) : bit;
  };
  const when = (level: 0 | 1): Constant => constantOf(wanted.map((bit) => bitWhen(level, bit)));
  const covers = wanted.map((bit = 0) => isConstant(bit) || same(bit, flag) || same(bit, not(flag)));
  return { word: useByte(builder, 'multiplex', [flagOf(builder, flag), when(1), when(0)]), covers };
}

/** The places that a shift leaves empty, and what is wanted there. */
interface Gap {
  readonly covers: readonly boolean[];
  /** The one bit that all of them want, if there is one. */
  readonly fill: Bit | undefined;
  readonly isConstant: boolean;
  /** The byte beside the field's signal that would shift the wanted bits in. */
  readonly neighbour: Wanted;
}

function gapOf(wanted: Wanted, offset: number): Gap {
  const inGap = (at: number): boolean => at + offset < 0 || at + offset > 7;
  const bits = wanted.filter((bit, at): bit is Bit => inGap(at) && bit !== undefined);
  return {
    covers: wanted.map((_, at) => inGap(at)),
    fill: bits.every((bit) => same(bit, bits[0])) ? (bits[0] ?? 0) : undefined,
    isConstant: bits.every(isConstant),
    neighbour: byteOf((index) => {
      const at = index - offset + (offset > 0 ? 8 : -8);
      return inGap(at) ? wanted[at] : undefined;
    }),
  };
}

/** Shifts a field into place, and fills the gap too where a sign, a flag or a linked cell can. */
function fieldPiece(builder: Builder, wanted: Wanted, field: Field): Piece {
  const { offset } = field;
  const word = masked(builder, wanted, field);
  if (offset === 0) return { word, covers: field.covers };

  const gap = gapOf(wanted, offset);
  const { fill, neighbour } = gap;
  const filled = field.covers.map((covered, at) => covered || gap.covers[at]);
  const beside = largestField(builder, neighbour);
  const continues = beside?.offset === 0 && neighbour.every((bit, at) => !isVarying(bit) || beside.covers[at]);
  const isSign = fill !== undefined && offset > 0 && builder.known.holds({ signal: word.signal!, index: 7 }, fill);

  if (isOneShift(offset) && (isSign || !continues)) {
    const shifted = shiftInFill(builder, word, -offset, isSign ? 'sign' : flagOf(builder, fill ?? 0));
    return { word: shifted, covers: fill === undefined ? field.covers : filled };
  }
  const usesNeighbour = continues || fill !== undefined || gap.isConstant;
  const other = usesNeighbour ? wordOf(builder, neighbour) : constantByte(0);
  const shifted =
    offset > 0 ? funnelShift(builder, word, other, offset) : funnelShift(builder, other, word, 8 + offset);
  return { word: shifted, covers: usesNeighbour ? filled : field.covers };
}

/** The field's signal with zeros wherever it would disturb another wanted bit. Masking first lets the shift join it. */
function masked(builder: Builder, wanted: Wanted, { signal, offset, covers }: Field): Input {
  const source = { signal, invert: false };
  const held = bitsOf(source).map((_, index): Bit | undefined => {
    const bit = wanted[index - offset];
    if (bit === undefined || covers[index - offset]) return bit;
    return bit === 1 ? undefined : 0;
  });
  const found = builder.known.findWord(held);
  if (found) return found;
  const keep = constantOf(held.map((bit) => (bit === 0 ? 0 : 1)));
  const word = useByte(builder, 'mask', [source, keep]);
  builder.known.learn(word.signal!, held);
  return word;
}
