/** What the deblocking filter is told of a picture. */

/** Of a macroblock: four vertical edges from the left, and then four horizontal ones from the top. */
export const EDGES = 8;
const INDEX_BYTES = 18;

export type Edges = {
  /** For each edge, the bS of its four segments, in four bits each. */
  readonly strengths: Uint16Array;
  /** Pairs of indexA and indexB. */
  readonly indices: Uint8Array;
};

export function emptyEdges(macroblocks: number): Edges {
  return { strengths: new Uint16Array(EDGES * macroblocks), indices: new Uint8Array(INDEX_BYTES * macroblocks) };
}

/** `side` is 0 for the edges inside the macroblock, 1 for its left edge and 2 for its top. */
export function indicesAt(address: number, plane: number, side: number): number {
  return INDEX_BYTES * address + 6 * plane + 2 * side;
}
