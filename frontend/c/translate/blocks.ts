/** `memset`, `memcpy` and `memmove`, as loops over whole entries where the count of bytes allows it. */
import type { Expression } from '../../flow/index.js';
import { assign, copy, eachScalar, zeroOf } from './access.js';
import { advanced, both, product, recast, sameObject } from './addresses.js';
import { refuse } from './refusals.js';
import { NOWHERE, type Address, type Place } from './stores.js';
import type { Translation } from './translation.js';
import { BYTE, isSameStruct, sizeOf, type Type } from './types.js';
import { constantOf, heldAddress, integerValue } from './values.js';

export function fillBytes(t: Translation, to: Address, byte: Expression, bytes: Expression): void {
  const { places, count } = inUnits(t, [to], bytes);
  repeat(t, count, (index) =>
    eachScalar(t, [advanced(t, places[0], index)], ([place]) => {
      const { type } = place;
      if (type.kind === 'pointer' && constantOf(byte) !== 0n)
        refuse(t.span, 'filling a pointer with bytes other than 0');
      if (type.kind !== 'integer') return assign(t, place, zeroOf(t, type));
      assign(t, place, integerValue(t, type, product(t, byte, ((1n << BigInt(8 * type.bytes)) - 1n) / 255n)));
    }),
  );
}

export function copyBytes(t: Translation, to: Address, from: Address, bytes: Expression, mayOverlap: boolean): void {
  const { flow } = t;
  const { places, count } = inUnits(t, [to, from], bytes);
  const [target, source] = places;
  const copyAt = (index: Expression): void => copy(t, advanced(t, target, index), advanced(t, source, index));
  const backwards = mayOverlap
    ? both(t, sameObject(t, target, source), flow.binary('lt', source.index, target.index))
    : 0n;
  flow.if(
    backwards,
    () => repeat(t, count, (index) => copyAt(flow.binary('sub', flow.binary('sub', count, 1n), index))),
    () => repeat(t, count, copyAt),
  );
}

function repeat({ flow }: Translation, count: Expression, body: (index: Expression) => void): void {
  if (constantOf(count) === 1n) body(flow.expression(0n));
  else flow.count(undefined, 0n, count, body);
}

/** The addresses as places of the largest unit that suits them all, and how many of those the bytes make. */
function inUnits(
  t: Translation,
  addresses: readonly Address[],
  bytes: Expression,
): { places: Place[]; count: Expression } {
  const { flow } = t;
  const elements = addresses.flatMap(({ cases }) =>
    cases.filter(({ store }) => store !== NOWHERE).map(({ store }) => store.element),
  );
  const widest = elements.reduce<Type>((a, b) => (sizeOf(b, t.span) > sizeOf(a, t.span) ? b : a), elements[0] ?? BYTE);
  const size = BigInt(sizeOf(widest, t.span));
  const inType = (type: Type, count: Expression): { places: Place[]; count: Expression } => ({
    places: addresses.map((address) => heldAddress(t, { ...recast(t, address, type), type })),
    count: flow.hold(count),
  });
  const whole = exactQuotient(t, bytes, size);
  if (elements.every(({ kind }) => kind === 'integer')) return whole ? inType(widest, whole) : inType(BYTE, bytes);
  if (
    !elements.every(
      (element) => isSameStruct(element, widest) || (element.kind === 'pointer' && widest.kind === 'pointer'),
    )
  ) {
    refuse(t.span, 'copying the bytes of a struct or a pointer to or from another type');
  }
  if (whole) return inType(widest, whole);
  const divided = (op: 'quotient' | 'remainder'): Expression => flow.make({ op, rounding: 'floor' }, [bytes, size]);
  flow.check(
    flow.binary('eq', divided('remainder'), 0n),
    'these bytes are only part of a struct, which is not supported',
  );
  return inType(widest, divided('quotient'));
}

/** `bytes / size`, where its form shows that nothing is left over, as in `n * sizeof(int)`. */
function exactQuotient(t: Translation, bytes: Expression, size: bigint): Expression | undefined {
  const { flow } = t;
  const [a, b] = bytes.args;
  if (size === 1n) return bytes;
  if (bytes.op === 'const') return bytes.value % size === 0n ? flow.expression(bytes.value / size) : undefined;
  if (bytes.op === 'wrap' && bytes.bits >= 32) {
    // A count that wraps, or is negative, is out of bounds either way.
    const inner = exactQuotient(t, a, size);
    return inner && flow.wrap(inner, { bits: bytes.bits, signed: false });
  }
  if (bytes.op === 'shl' && b.op === 'const') return exactQuotient(t, flow.binary('mul', a, 1n << b.value), size);
  if (bytes.op !== 'mul') return undefined;
  const [left, right] = [exactQuotient(t, a, size), exactQuotient(t, b, size)];
  return right ? product(t, a, right) : left && product(t, left, b);
}
