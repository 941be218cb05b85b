/** Lowers the parts of a graph that added operations have been proved to equal. */
import type { AddedOperation } from '../../fabric/index.js';
import { behaviourOf } from '../../fabric/operations/added.js';
import { resultFor, type Feed } from '../added/feeds.js';
import { traitsOf } from '../added/operations.js';
import type { BitwiseUse } from '../added/prove-bitwise.js';
import type { BytesUse, Setting } from '../added/prove-bytes.js';
import type { AddedUse } from '../added/prover.js';
import { constantByte, type Input } from '../circuit/circuit.js';
import { addedCell } from './added.js';
import { bitOf, bitsOf, bytesFor, not, slice, wrapped, ZERO, type Bit, type Value } from './bits.js';
import type { Builder } from './builder.js';
import { wordOf } from './bytes.js';
import { selectBit } from './flags.js';
import { combine } from './logic.js';
import { tableDomain, tabulateCall } from './tabulate.js';

/** The low `use.bits` bits of the result, extended by their sign if it is `signed`. */
export function lowerAdded(builder: Builder, use: AddedUse, args: readonly Value[], signed: boolean): Value {
  const bits = use.kind === 'bytes' ? lowerBytes(builder, use, args) : lowerBitwise(builder, use, args);
  return wrapped(bits, use.bits, signed);
}

function lowerBytes(builder: Builder, { operation, cells }: BytesUse, args: readonly Value[]): Value {
  const values = cells.map((cell) =>
    cell ? wrapped(lowerCell(builder, operation, cell, args), cell.reading.width, cell.reading.signed) : ZERO,
  );
  return values.length === 1 ? values[0] : values.flatMap((value) => slice(value, 0, 8));
}

function lowerCell(
  builder: Builder,
  operation: AddedOperation,
  { a, b, reading }: Setting,
  args: readonly Value[],
): Value {
  const bytes: Bit[][] = [];
  for (const feed of [a, b]) if ('from' in feed) bytes[feed.argument] = slice(args[feed.argument], feed.from, 8);
  const domain = tableDomain(builder, bytes.flat());
  if (domain) {
    const { results } = behaviourOf(operation);
    const unsigned = bytes.map((byte): Value => [...byte, 0]);
    return tabulateCall(domain, unsigned, (given) => BigInt(resultFor(results, a, b, given.map(Number))));
  }
  const input = (feed: Feed): Input =>
    'from' in feed ? wordOf(builder, bytes[feed.argument]) : constantByte(feed.constant);
  const cell = addedCell(builder, operation, input(a), input(b), [a.signed, b.signed]);
  return [...bitsOf(builder.word(cell, 'y')), reading.width > 8 ? bitOf(builder.flag(cell, 'sign')) : 0];
}

function lowerBitwise(builder: Builder, { operation, bits, isSwapped }: BitwiseUse, args: readonly Value[]): Value {
  const truth = traitsOf(operation).truth!;
  const [left, right] = isSwapped ? args.toReversed() : args;
  const entry = (a: number, b: number): 0 | 1 => ((truth >> (2 * a + b)) & 1) as 0 | 1;
  const follow = (bit: Bit, ifClear: 0 | 1, ifSet: 0 | 1): Bit => (ifClear === ifSet ? ifSet : ifSet ? bit : not(bit));
  const where = (a: number, b: Bit): Bit => follow(b, entry(a, 0), entry(a, 1));
  return combine(builder, left, right, 8 * bytesFor(bits), {
    free(a, b) {
      if (typeof a === 'number') return where(a, b);
      return typeof b === 'number' ? follow(a, entry(0, b), entry(1, b)) : undefined;
    },
    bit: (a, b) => selectBit(builder, a, where(1, b), where(0, b)),
    word: (a, b) => builder.word(addedCell(builder, operation, a, b), 'y'),
    prefersFlags: () => true,
  });
}
