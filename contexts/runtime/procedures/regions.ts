/** Tells the system's cache of a procedure's arrays, whose shapes its source gives. */
import { MAX_DIMENSIONS, regionsProblem, type Region } from '../../../fabric/system/index.js';
import { entryBytes } from '../../../frontend/flow/operations.js';
import type { FlowArray } from '../../../frontend/flow/procedure.js';
import type { Surroundings } from '../system/surroundings.js';

/** There is none for an array of one dimension, or one whose rows have no fixed length. */
export function regionOf({ notes, type }: FlowArray, address: number, bytes: number): Region | undefined {
  const inner = notes?.shape?.slice(1).slice(1 - MAX_DIMENSIONS) ?? [];
  if (inner.length === 0 || inner.includes(0)) return undefined;
  inner[inner.length - 1] *= entryBytes(type);
  const outermost = Math.floor(inner.reduce((left, extent) => left / extent, bytes));
  return outermost > 0 ? { address, shape: [outermost, ...inner] } : undefined;
}

/**
 * Runs a procedure with its own regions described, and those that were known before wherever they still fit. The host
 * has just put the arrays in place, and leaves memory alone until the end.
 */
export function withRegions(surroundings: Surroundings | undefined, own: () => Region[], run: () => void): void {
  if (!surroundings?.memory) return run();
  const earlier = surroundings.described;
  const regions: Region[] = [];
  for (const region of [...own(), ...(earlier ?? surroundings.system.regions)]) {
    if (!regionsProblem([...regions, region])) regions.push(region);
  }
  surroundings.describe(regions);
  surroundings.invalidate();
  try {
    run();
  } finally {
    surroundings.describe(earlier);
    surroundings.invalidate();
  }
}
