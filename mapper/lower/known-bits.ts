/** Which bits each signal is known to carry besides its own, so that no cell is spent on making them again. */
import type { Range } from '../../frontend/graph.js';
import type { Signal, Wire } from '../circuit/circuit.js';
import { bitAt, isVarying, keyOf, not, same, widthOf, wrapped, type Bit, type Value, type Wanted } from './bits.js';

/** One bit of a signal. */
export interface Place {
  readonly signal: Signal;
  readonly index: number;
}

export class KnownBits {
  private readonly places = new Map<string, Place[]>();
  private readonly facts = new Set<string>();

  /** Records what a signal carries. */
  learn(signal: Signal, bits: Wanted): void {
    bits.forEach((bit, index) => bit !== undefined && this.learnBit({ signal, index }, bit));
  }

  /** Cuts an exact value down to the width of its range, and records what that says of the signals cut off. */
  narrow(value: Value, range: Range): Value {
    const width = widthOf(range);
    const narrow = wrapped(value, width, range.lo < 0n);
    for (const [offset, bit] of value.slice(width).entries()) {
      const known = bitAt(narrow, width + offset);
      if (!isVarying(bit) || same(bit, known)) continue;
      for (const place of this.allPlaces(bit)) this.learnBit(place, known);
      for (const place of this.allPlaces(not(bit))) this.learnBit(place, not(known));
    }
    return narrow;
  }

  holds({ signal, index }: Place, bit: Bit): boolean {
    return same(bit, { kind: 'signal', signal, index, invert: false }) || this.facts.has(factKey(signal, index, bit));
  }

  /** Where a bit can be read, in signals of one kind. */
  placesOf(bit: Bit, kind: Signal['kind']): Place[] {
    return this.allPlaces(bit).filter(({ signal }) => signal.kind === kind);
  }

  /** A word that already holds the wanted bits, at least one of which varies. */
  findWord(wanted: Wanted): Wire | undefined {
    const first = wanted.findIndex(isVarying);
    const found = this.placesOf(wanted[first]!, 'word').find(
      ({ signal, index }) =>
        index === first && wanted.every((bit, at) => bit === undefined || this.holds({ signal, index: at }, bit)),
    );
    return found && { signal: found.signal, invert: false };
  }

  findFlag(bit: Bit): Wire | undefined {
    for (const invert of [false, true]) {
      const [place] = this.placesOf(invert ? not(bit) : bit, 'flag');
      if (place) return { signal: place.signal, invert };
    }
    return undefined;
  }

  private allPlaces(bit: Bit): Place[] {
    const own = isVarying(bit) && bit.kind === 'signal' && !bit.invert ? [bit] : [];
    return [...own, ...(this.places.get(keyOf(bit)) ?? [])];
  }

  private learnBit({ signal, index }: Place, bit: Bit): void {
    if (this.holds({ signal, index }, bit)) return;
    this.facts.add(factKey(signal, index, bit));
    if (isVarying(bit)) this.places.set(keyOf(bit), [...(this.places.get(keyOf(bit)) ?? []), { signal, index }]);
  }
}

function factKey(signal: Signal, index: number, bit: Bit): string {
  return `${signal.id}.${index}=${keyOf(bit)}`;
}
