/** Full search, and the three hierarchical searches of Seo and You, as stages for the `scan` kernel. */
import type { Machine } from '../../contexts/index.js';
import type { Part } from './frame-store.js';
import { GridScanner, spacingOf } from './grid-scanner.js';
import { grown, type Match, ZERO } from './picture.js';
import type { Search, SearchSettings } from './search.js';
import { planeOf, PLANES, SQUARE_REACH, stack, WORD_BYTES } from './stacks.js';

/** Each stage halves the range, and is centred on the winner of the one before. */
interface Stage {
  readonly sampleStride?: number;
  readonly candidateStride?: number;
  /** Samples are the means of the squares between them. */
  readonly means?: boolean;
}

const STRIDES = [4, 2, 1];

/** How far the winner of so many stages may lie from its block. */
function reachOf(range: number, stages: number): number {
  return stages === 0 ? 0 : range + reachOf(range >> 1, stages - 1);
}

function searchPart(machine: Machine, stages: readonly Stage[], part: Part, { block, range }: SearchSettings): Match[] {
  const whole = grown(part.area, reachOf(range, stages.length) + SQUARE_REACH);
  const [current, reference, spacedCurrent, spacedReference] = Array.from({ length: PLANES }, (_, index) =>
    planeOf(index, whole),
  );
  const slack = stages.some(({ means }) => means) ? SQUARE_REACH : 0;
  stack(machine, part.current, current, grown(part.area, slack), { spacing: 1 });
  stack(machine, part.reference, reference, grown(whole, slack - SQUARE_REACH), { spacing: 1 });

  let matches: Match[] = part.blocks.map(() => ({ ...ZERO, sad: 0, points: 0 }));
  for (const [index, { sampleStride = 1, candidateStride = 1, means }] of stages.entries()) {
    const grid = { range: range >> index, sampleStride, candidateStride };
    const spacing = spacingOf(grid);
    if (spacing > 1) {
      const from = means ? { current, reference } : part;
      const rowStride = block % sampleStride === 0 ? sampleStride : 1;
      stack(machine, from.current, spacedCurrent, part.area, { spacing, means, rowStride });
      stack(machine, from.reference, spacedReference, grown(part.area, reachOf(range, index + 1)), { spacing, means });
    }
    const scanner =
      spacing > 1
        ? new GridScanner(machine, grid, spacedCurrent, spacedReference)
        : new GridScanner(machine, grid, current, reference);
    matches = matches.map((before, place) => {
      const match = scanner.scan(part.blocks[place], before);
      return { ...match, points: before.points + match.points };
    });
  }
  return matches;
}

function gridSearch(stages: readonly Stage[]): Search {
  return {
    program: 'builtin:grid-search',
    settings: ['range'],
    needs: ({ range }) => ({
      margin: reachOf(range, stages.length) + SQUARE_REACH,
      bytesPerPixel: PLANES * WORD_BYTES,
    }),
    start: (machine, settings) => (part) => searchPart(machine, stages, part, settings),
  };
}

export const GRID_SEARCHES = {
  full: gridSearch([{}]),
  'hier-pixel': gridSearch(STRIDES.map((stride) => ({ sampleStride: stride }))),
  'hier-block': gridSearch(STRIDES.map((stride) => ({ candidateStride: stride }))),
  'hier-mean': gridSearch(STRIDES.map((stride) => ({ sampleStride: stride, means: stride > 1 }))),
};
