import type { Probe, ProbeBit } from '../circuit/circuit.js';
import { isVarying, not, slice, widthOf, type Bit } from './bits.js';
import type { GraphLowering } from './graph-lowering.js';

/** Where each named value can be watched, for waveforms. It costs no cell: a value that no signal holds is left out. */
export function probesOf(lowering: GraphLowering): Probe[] {
  const { builder, cover, nodes } = lowering;
  const locate = (bit: Bit): 0 | 1 | ProbeBit => {
    if (typeof bit === 'number') return bit;
    for (const invert of isVarying(bit) ? [false, true] : []) {
      const held = invert ? not(bit) : bit;
      const [place] = [...builder.known.placesOf(held, 'flag'), ...builder.known.placesOf(held, 'word')];
      if (place) return { wire: { signal: place.signal, invert }, index: place.index, cycle: 0 };
    }
    return { wire: undefined, index: 0, cycle: 0 };
  };
  return cover.order.flatMap((id) => {
    const { name, span, range, op } = nodes[id];
    if (name === undefined || op === 'const' || cover.demand[id] !== Infinity) return [];
    return [{ name, span, signed: range.lo < 0n, bits: slice(lowering.value(id), 0, widthOf(range)).map(locate) }];
  });
}
