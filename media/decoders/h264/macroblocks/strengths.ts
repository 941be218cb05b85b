/** What the deblocking filter needs to know of a picture: bS (8.7.2.1), and the indices of its thresholds (8.7.2.2). */
import type { SliceHeader } from '../headers/slice-header.js';
import { clip3 } from '../pictures/weights.js';
import { EDGES, type Edges, indicesAt } from '../reconstruction/edges.js';
import { KIND, MISSING, type Motion, type Picture, xOf, yOf } from './picture.js';
import { chromaQp } from './residual.js';

/** Fills `edges` in, and gives whether any is filtered. Macroblocks that were concealed, and their borders, are left unfiltered. */
export function findEdges(picture: Picture, edges: Edges): boolean {
  const { columns, slices, headers, size } = picture;
  edges.strengths.fill(0);
  for (let address = 0; address < size; address++) {
    if (slices[address] === MISSING) continue;
    const header = headers[slices[address]];
    const { disable } = header.deblocking;
    if (disable === 1) continue;
    const isSeamless = picture.movesAsOne[address] === 1 && picture.codedBlocks[address] === 0;
    let isFiltered = false;
    for (let direction = 0; direction < 2; direction++) {
      const other = direction === 0 ? (address % columns > 0 ? address - 1 : -1) : address - columns;
      const slice = other < 0 ? MISSING : slices[other];
      if (slice !== MISSING && (disable === 0 || slice === slices[address])) {
        const strengths = strengthsOf(picture, address, other, direction, 0);
        edges.strengths[EDGES * address + 4 * direction] = strengths;
        if (strengths !== 0) setIndices(picture, header, address, other, edges.indices, 1 + direction);
      }
      const step = picture.kinds[address] & KIND.transform8x8 ? 2 : 1;
      for (let edge = step; edge < 4 && !isSeamless; edge += step) {
        const strengths = strengthsOf(picture, address, address, direction, edge);
        edges.strengths[EDGES * address + 4 * direction + edge] = strengths;
        isFiltered ||= strengths !== 0;
      }
    }
    if (isFiltered) setIndices(picture, header, address, address, edges.indices, 0);
  }
  return edges.strengths.some((strengths) => strengths !== 0);
}

function setIndices(
  { qps }: Picture,
  header: SliceHeader,
  address: number,
  other: number,
  indices: Uint8Array,
  side: number,
): void {
  const { parameters, deblocking } = header;
  for (let plane = 0; plane < 3; plane++) {
    const sum =
      plane === 0
        ? qps[address] + qps[other]
        : chromaQp(qps[address], parameters, plane) + chromaQp(qps[other], parameters, plane);
    const at = indicesAt(address, plane, side);
    indices[at] = clip3(0, 51, ((sum + 1) >> 1) + deblocking.alphaOffset);
    indices[at + 1] = clip3(0, 51, ((sum + 1) >> 1) + deblocking.betaOffset);
  }
}

/** Four bits for each segment of an edge, from the top or the left. `other` is the macroblock on its near side. */
function strengthsOf(
  { kinds, codedBlocks, motion }: Picture,
  address: number,
  other: number,
  direction: number,
  edge: number,
): number {
  if ((kinds[address] | kinds[other]) & KIND.intra) return edge === 0 ? 0x4444 : 0x3333;
  const across = direction === 0 ? 1 : 4;
  let strengths = 0;
  for (let segment = 0; segment < 4; segment++) {
    const q = (5 - across) * segment + across * edge;
    const p = (5 - across) * segment + across * ((edge + 3) & 3);
    if (((codedBlocks[address] >> q) | (codedBlocks[other] >> p)) & 1) strengths |= 2 << (4 * segment);
    else if (movesApart(motion, 16 * other + p, 16 * address + q)) strengths |= 1 << (4 * segment);
  }
  return strengths;
}

/** Whether there is no way to pair two blocks' predictions so that each pair has one frame and nearly one vector. */
function movesApart(motion: Motion, p: number, q: number): boolean {
  return (
    (differ(motion, 0, p, 0, q) || differ(motion, 1, p, 1, q)) &&
    (differ(motion, 0, p, 1, q) || differ(motion, 1, p, 0, q))
  );
}

function differ(motion: Motion, listOfP: number, p: number, listOfQ: number, q: number): boolean {
  if (motion[listOfP].ids[p] !== motion[listOfQ].ids[q]) return true;
  const a = motion[listOfP].vectors[p];
  const b = motion[listOfQ].vectors[q];
  return a !== b && (Math.abs(xOf(a) - xOf(b)) >= 4 || Math.abs(yOf(a) - yOf(b)) >= 4);
}
