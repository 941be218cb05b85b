/** A part's costs at a size that may never have been synthesised. */
import type { EventOf, PartName, Sample, SiliconTable } from './table.js';

/**
 * Follows a power law through the two samples nearest to `size`, since some parts grow in proportion and the any-track
 * box nearly with the cube. A part with one sample grows in proportion.
 */
export function partAt<Part extends PartName>(table: SiliconTable, part: Part, size = 1): Sample<EventOf<Part>> {
  const samples: readonly Sample[] = table.parts[part];
  const above = samples.findIndex((sample) => sample.size >= size);
  const index = above < 0 ? samples.length - 1 : Math.min(Math.max(above, 1), samples.length - 1);
  const [low, high] = [samples[Math.max(index - 1, 0)], samples[index]];
  const follow = (of: (sample: Sample) => number): number => {
    if (size === low.size) return of(low);
    if (low === high || of(low) === 0 || of(high) === 0) return (of(high) * size) / high.size;
    const exponent = Math.log(of(high) / of(low)) / Math.log(high.size / low.size);
    return of(high) * (size / high.size) ** exponent;
  };
  const energies = Object.keys(high.pJ).map((event) => [event, follow(({ pJ }) => pJ[event])]);
  return {
    size,
    um2: follow(({ um2 }) => um2),
    nW: follow(({ nW }) => nW),
    flipFlops: follow(({ flipFlops }) => flipFlops),
    pJ: Object.fromEntries(energies),
  };
}
