/**
 * The order of the deblocking filter. The standard goes macroblock by macroblock, vertical edges first. Macroblocks on a
 * diagonal that rises to the right do not disturb each other, if all their vertical edges come before their horizontal
 * ones. So a diagonal takes four passes: strong and normal, in each direction.
 */
import type { Machine } from '../../../../contexts/index.js';
import { FilterEdges } from '../kernels/h264-deblock.bindings.js';
import { Chains, NO_EDGE } from './chains.js';
import { EDGES, type Edges, indicesAt } from './edges.js';
import { planesAddress, type Target } from './target.js';

/** Tables 8-16 and 8-17. Below this index nothing is filtered. */
const FIRST_INDEX = 16;
const ALPHAS = [
  4, 4, 5, 6, 7, 8, 9, 10, 12, 13, 15, 17, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 63, 71, 80, 90, 101, 113, 127, 144,
  162, 182, 203, 226, 255, 255,
];
const BETAS = [
  2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 6, 6, 7, 7, 8, 8, 9, 9, 10, 10, 11, 11, 12, 12, 13, 13, 14, 14, 15, 15, 16, 16, 17, 17,
  18, 18,
];
/** For a bS of 1, 2 and 3. */
const TC0 = [
  [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 6, 6, 7, 8, 9, 10, 11, 13],
  [0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5, 5, 6, 7, 8, 8, 10, 11, 12, 13, 15, 17],
  [0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 6, 6, 7, 8, 9, 10, 11, 13, 14, 16, 18, 20, 23, 25],
];
const STRONG = 4;

function tc0Of(strength: number, index: number): number {
  return strength === 0 || strength === STRONG ? -1 : TC0[strength - 1][index];
}

export class Deblocking {
  private readonly strong: Chains;
  private readonly normal: Chains;
  private readonly edge = FilterEdges.blank();

  constructor(machine: Machine) {
    this.strong = new Chains(machine, true);
    this.normal = new Chains(machine, false);
  }

  filter(target: Target, edges: Edges): void {
    const { columns, rows, stride } = target.layout;
    const base = planesAddress(target);
    for (let diagonal = 0; diagonal < columns + rows - 1; diagonal++) {
      for (let direction = 0; direction < 2; direction++) {
        for (let y = Math.max(0, diagonal - columns + 1); y <= Math.min(diagonal, rows - 1); y++) {
          const x = diagonal - y;
          const offset = y * stride + x;
          const address = y * columns + x;
          if (!target.chroma) this.add(edges, address, 0, direction, base + 16 * offset, stride);
          for (let plane = 1; target.chroma && plane <= 2; plane++) {
            this.add(edges, address, plane, direction, base + 8 * offset + (((plane - 1) * stride) >> 1), stride);
          }
        }
        this.strong.run(target, direction === 1);
        this.normal.run(target, direction === 1);
      }
    }
  }

  /** A plane of a macroblock is cut into strips of blocks, across its edges. A chroma block spans two of luma's segments. */
  private add(
    { strengths, indices }: Edges,
    address: number,
    plane: number,
    direction: number,
    corner: number,
    stride: number,
  ): void {
    const first = EDGES * address + 4 * direction;
    if ((strengths[first] | strengths[first + 1] | strengths[first + 2] | strengths[first + 3]) === 0) return;
    const { edge } = this;
    const span = plane === 0 ? 1 : 2;
    const across = direction === 0 ? 4 : 4 * stride;
    const along = direction === 0 ? 4 * stride : 4;
    for (let segment = 0, start = corner; segment < 4; segment += span, start += along) {
      let lastBlock = -1;
      for (let number = 0, block = start; number < 4; number += span, block += across) {
        const strength = (strengths[first + number] >> (4 * segment)) & 15;
        const second = (strengths[first + number] >> (4 * (segment + span - 1))) & 15;
        if (strength + second === 0) continue;
        const at = indicesAt(address, plane, number === 0 ? 1 + direction : 0);
        const indexA = indices[at] - FIRST_INDEX;
        const indexB = indices[at + 1] - FIRST_INDEX;
        if (indexA < 0 || indexB < 0) continue;
        edge.alpha = ALPHAS[indexA];
        edge.beta = BETAS[indexB];
        edge['tc0[0]'] = tc0Of(strength, indexA);
        edge['tc0[1]'] = tc0Of(second, indexA);
        if (strength === STRONG) {
          this.strong.add(block - across, edge);
          this.strong.add(block, edge);
          continue;
        }
        if (lastBlock !== block - across) this.normal.add(block - across, NO_EDGE);
        this.normal.add((lastBlock = block), edge);
      }
    }
  }
}
