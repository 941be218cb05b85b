/** Full search, and the three hierarchical searches of Seo and You, as stages for the `scan` kernel. */
import type { Machine } from '../../contexts/index.js';
import { describe, type Part, type Surface } from './frame-store.js';
import { GridScanner } from './grid-scanner.js';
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

/** Both frames as planes of one spacing. */
interface Planes {
  readonly current: Surface;
  readonly reference: Surface;
}

function marginOf(range: number, stages: readonly Stage[]): number {
  return reachOf(range, stages.length) + SQUARE_REACH;
}

/** Has the array make the planes of each stage in turn. Those at a spacing of 1 are made first, and stay. */
function planeMaker(
  machine: Machine,
  part: Part,
  stages: readonly Stage[],
  { block, range }: SearchSettings,
): (index: number) => Planes {
  const whole = grown(part.area, marginOf(range, stages));
  const [dense, spaced] = [0, 2].map((first) => ({
    current: planeOf(first, whole),
    reference: planeOf(first + 1, whole),
  }));
  const slack = stages.some(({ means }) => means) ? SQUARE_REACH : 0;
  stack(machine, part.current, dense.current, grown(part.area, slack), { spacing: 1 });
  stack(machine, part.reference, dense.reference, grown(whole, slack - SQUARE_REACH), { spacing: 1 });

  return (index) => {
    const { sampleStride = 1, candidateStride = 1, means } = stages[index];
    const spacing = Math.max(sampleStride, candidateStride);
    if (spacing === 1) return dense;
    const from = means ? dense : part;
    const rowStride = block % sampleStride === 0 ? sampleStride : 1;
    stack(machine, from.current, spaced.current, part.area, { spacing, means, rowStride });
    stack(machine, from.reference, spaced.reference, grown(part.area, reachOf(range, index + 1)), { spacing, means });
    return spaced;
  };
}

/** Takes all the blocks through one stage, and then through the next. */
function searchPart(machine: Machine, part: Part, stages: readonly Stage[], settings: SearchSettings): Match[] {
  const planesOfStage = planeMaker(machine, part, stages, settings);
  let matches: Match[] = part.blocks.map(() => ({ ...ZERO, sad: 0, points: 0 }));
  for (const [index, { sampleStride = 1, candidateStride = 1 }] of stages.entries()) {
    const { current, reference } = planesOfStage(index);
    const scanner = new GridScanner(
      machine,
      { range: settings.range >> index, sampleStride, candidateStride },
      current,
      reference,
    );
    describe(machine, [current, reference]);
    matches = matches.map((before, place) => {
      const match = scanner.scan(part.blocks[place], before);
      return { ...match, points: before.points + match.points };
    });
    describe(machine, []);
  }
  return matches;
}

function gridSearch(stages: readonly Stage[]): Search {
  return {
    program: 'builtin:resident-grid',
    settings: ['range'],
    needs: ({ range }) => ({
      margin: marginOf(range, stages),
      bytesPerPixel: PLANES * WORD_BYTES,
    }),
    start: (machine, settings) => (part) => searchPart(machine, part, stages, settings),
  };
}

export const GRID_SEARCHES = {
  full: gridSearch([{}]),
  'hier-pixel': gridSearch(STRIDES.map((stride) => ({ sampleStride: stride }))),
  'hier-block': gridSearch(STRIDES.map((stride) => ({ candidateStride: stride }))),
  'hier-mean': gridSearch(STRIDES.map((stride) => ({ sampleStride: stride, means: stride > 1 }))),
};
