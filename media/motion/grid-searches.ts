/** Full search, and the three hierarchical searches of Seo and You, as stages for the `scan` kernel. */
import type { Machine } from '../../contexts/index.js';
import { ColumnStream, GridScanner } from './grid-scanner.js';
import { type Match, type Luma, ZERO } from './picture.js';
import type { Search } from './search.js';

/** Each stage halves the range, and is centred on the winner of the one before. */
interface Stage {
  readonly sampleStride?: number;
  readonly candidateStride?: number;
  /** Samples are the means of the squares between them. */
  readonly means?: boolean;
}

const STRIDES = [4, 2, 1];
/** The sides of the squares, in the order of `box_mean`'s output. */
const SQUARES = [2, 4];
/** Squares that start this far outside a picture still differ from those further out. */
const MEAN_MARGIN = 3;

/** A picture of means for each of `SQUARES`. They start `MEAN_MARGIN` above and to the left of the picture. */
function filterMeans(machine: Machine, picture: Luma): Luma[] {
  const kernel = machine.kernel('box_mean');
  const [columns, output] = [new ColumnStream(machine, kernel.input('columns')), kernel.output('means')];
  const [width, height] = [picture.width + MEAN_MARGIN, picture.height + MEAN_MARGIN];
  const means = SQUARES.map(() => ({ width, height, pixels: new Uint8Array(width * height) }));
  const across = { first: -MEAN_MARGIN, count: width + MEAN_MARGIN };
  kernel.param('count').set(across.count);
  for (let y = 0; y < height; y++) {
    columns.append(picture, across, { first: y - MEAN_MARGIN, count: MEAN_MARGIN + 1 }, 1);
    columns.send();
    kernel.run();
    machine.charge('process', output.byteLength);
    for (const [field, { pixels }] of means.entries()) {
      for (let x = 0; x < width; x++) pixels[y * width + x] = output.bytes[SQUARES.length * x + field];
    }
  }
  return means;
}

function gridSearch(stages: readonly Stage[]): Search {
  return {
    program: 'builtin:grid-search',
    settings: ['range'],
    start(machine, { range }) {
      const scanner = new GridScanner(machine);
      const filtered = new WeakMap<Luma, Luma[]>();
      const meansOf = (picture: Luma, side: number): Luma => {
        if (!filtered.has(picture)) filtered.set(picture, filterMeans(machine, picture));
        return filtered.get(picture)![SQUARES.indexOf(side)];
      };

      return (block, { current, reference }) => {
        const inMeans = { ...block, x: block.x + MEAN_MARGIN, y: block.y + MEAN_MARGIN };
        let best: Match = { ...ZERO, sad: 0, points: 0 };
        for (const [index, { sampleStride = 1, candidateStride = 1, means }] of stages.entries()) {
          const grid = { centre: best, range: range >> index, sampleStride, candidateStride };
          const match = means
            ? scanner.scan(meansOf(current, sampleStride), meansOf(reference, sampleStride), inMeans, grid)
            : scanner.scan(current, reference, block, grid);
          best = { ...match, points: best.points + match.points };
        }
        return best;
      };
    },
  };
}

export const GRID_SEARCHES = {
  full: gridSearch([{}]),
  'hier-pixel': gridSearch(STRIDES.map((stride) => ({ sampleStride: stride }))),
  'hier-block': gridSearch(STRIDES.map((stride) => ({ candidateStride: stride }))),
  'hier-mean': gridSearch(STRIDES.map((stride) => ({ sampleStride: stride, means: stride > 1 }))),
};
