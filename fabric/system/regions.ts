/** The arrays that lie in external memory: checking them, and finding the one that holds an address. */
import { EXTERNAL_BYTES } from '../storage.js';
import { MAX_DIMENSIONS, MAX_REGIONS, regionBytes, type Region } from './system.js';

/** What is wrong with a list of regions, if anything. It begins with the place, as `regions[2]`. */
export function regionsProblem(regions: readonly Region[]): string | undefined {
  if (!Array.isArray(regions) || regions.length > MAX_REGIONS) {
    return `regions: expected a list of at most ${MAX_REGIONS}`;
  }
  for (const [index, region] of (regions as readonly Region[]).entries()) {
    const problem = ownProblem(region) ?? overlapOf(region, regions.slice(0, index));
    if (problem) return `regions[${index}]: ${problem}`;
  }
  return undefined;
}

function ownProblem(region: Region): string | undefined {
  const { address, shape } = region ?? {};
  if (!Number.isInteger(address) || address < 0) return `the address must be a whole number, not ${address}`;
  const isShape = Array.isArray(shape) && shape.every((extent) => Number.isInteger(extent) && extent > 0);
  if (!isShape || shape.length < 1 || shape.length > MAX_DIMENSIONS) {
    return `the shape must be 1 to ${MAX_DIMENSIONS} whole numbers above 0`;
  }
  return address + regionBytes(region) > EXTERNAL_BYTES ? 'it runs past the 16 MB of external memory' : undefined;
}

function overlapOf(region: Region, earlier: readonly Region[]): string | undefined {
  const endsBefore = (first: Region, second: Region): boolean => first.address + regionBytes(first) <= second.address;
  const other = earlier.findIndex((other) => !endsBefore(other, region) && !endsBefore(region, other));
  return other < 0 ? undefined : `it overlaps regions[${other}]`;
}

/** A region, or a gap between two. A gap is part of one long row that begins at address 0. */
export class Area {
  readonly dimensions: number;
  /** Its extents, innermost first, with 1 for each dimension that it lacks. */
  readonly rowBytes: number;
  readonly height: number;
  readonly depth: number;
  readonly volumes: number;

  constructor(
    readonly start: number,
    readonly end: number,
    /** Where its first row begins. */
    readonly origin: number,
    shape: readonly number[],
  ) {
    this.dimensions = shape.length;
    [this.rowBytes, this.height = 1, this.depth = 1, this.volumes = 1] = shape.toReversed();
  }
}

/** All of external memory, in order. */
export function areasOf(regions: readonly Region[]): Area[] {
  const areas: Area[] = [];
  const fillUpTo = (end: number): void => {
    const start = areas.at(-1)?.end ?? 0;
    if (start < end) areas.push(new Area(start, end, 0, [EXTERNAL_BYTES]));
  };
  for (const region of regions.toSorted((a, b) => a.address - b.address)) {
    fillUpTo(region.address);
    areas.push(new Area(region.address, region.address + regionBytes(region), region.address, region.shape));
  }
  fillUpTo(EXTERNAL_BYTES);
  return areas;
}

export function areaAt(areas: readonly Area[], address: number): Area {
  let at = 0;
  while (areas[at].end <= address) at++;
  return areas[at];
}
