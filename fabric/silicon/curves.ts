/** A part's costs at a size that may never have been synthesised. */
import type { EventOf, PartName, Sample, SiliconTable } from './table.js';

/** Past the last sample, area grows at least in proportion, and energy at most. */
const asArea = (exponent: number): number => Math.max(exponent, 1);
const asEnergy = (exponent: number): number => Math.min(Math.max(exponent, 0), 1);

/**
 * Follows a power law through the two samples nearest to `size`, since some parts grow in proportion and the any-track
 * box nearly with the cube. A part with one sample grows in proportion.
 */
export function partAt<Part extends PartName>(table: SiliconTable, part: Part, size = 1): Sample<EventOf<Part>> {
  const samples: readonly Sample[] = table.parts[part];
  const above = samples.findIndex((sample) => sample.size >= size);
  const index = above < 0 ? samples.length - 1 : Math.min(Math.max(above, 1), samples.length - 1);
  const [low, high] = [samples[Math.max(index - 1, 0)], samples[index]];
  const follow = (of: (sample: Sample) => number, beyond: (exponent: number) => number): number => {
    if (size === low.size) return of(low);
    if (low === high || of(low) === 0 || of(high) === 0) return (of(high) * size) / high.size;
    const exponent = Math.log(of(high) / of(low)) / Math.log(high.size / low.size);
    return of(high) * (size / high.size) ** (size > high.size ? beyond(exponent) : exponent);
  };
  const energies = Object.keys(high.pJ).map((event) => [event, follow(({ pJ }) => pJ[event], asEnergy)]);
  return {
    size,
    um2: follow(({ um2 }) => um2, asArea),
    nW: follow(({ nW }) => nW, asArea),
    flipFlops: follow(({ flipFlops }) => flipFlops, asArea),
    pJ: Object.fromEntries(energies),
  };
}
