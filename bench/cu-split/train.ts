/** Prints the weights that `builtin:cu-split` ships, a neuron a line: `train.js [SEED]`. The labels are model-labelled. */
import type { Picture } from '../../index.js';
import { KNEES, NETWORK_SIZES } from '../../media/encoders/cu-split/network.js';
import { range } from '../../media/hosts/launch.js';
import { seededRandom } from '../../media/hosts/random.js';
import { fit, type Lesson } from './descent.js';
import { costsOf, type CostsAt } from './labels.js';
import { fallenLeaves } from './pictures.js';

const [PICTURES, SIDE] = [40, 192];
const QPS = [22, 27, 32, 37];
/** Units whose two costs are this near teach nothing. */
const TOO_CLOSE = 0.02;
/** The paper's target is the logarithm of the costs' ratio. Here it is scaled, and held to 1. */
const TARGET_GAIN = 8;

function meansOf({ pixels, width }: Picture, x: number, y: number, box: number): number[] {
  const sumAt = (corner: number): number =>
    range(box * box).reduce((sum, k) => sum + pixels[corner + Math.floor(k / box) * width + (k % box)], 0);
  return range(64).map((cell) => Math.round(sumAt((y + box * (cell >> 3)) * width + x + box * (cell & 7)) / box ** 2));
}

/** Each unit also teaches its transpose, which HEVC's modes treat alike. Nearly flat units are the texture test's. */
function lessonsOf(picture: Picture, costsAt: CostsAt, size: number): Lesson[] {
  const corners = range(SIDE / size).flatMap((row) => range(SIDE / size).map((column) => [size * column, size * row]));
  return corners.flatMap(([x, y]) => {
    const means = meansOf(picture, x, y, size / 8);
    const transposed = means.map((_, cell) => means[8 * (cell & 7) + (cell >> 3)]);
    return QPS.flatMap((qp) => {
      const { whole, split } = costsAt(x, y, size, qp);
      if (Math.abs(whole - split) <= TOO_CLOSE * (whole + split) || Math.max(...means) - Math.min(...means) < qp / 2)
        return [];
      const target = Math.min(Math.max(TARGET_GAIN * Math.log(whole / split), -1), 1);
      return [means, transposed].map((each) => ({ means: each, qp, target }));
    });
  });
}

const random = seededRandom(Number(process.argv[2] ?? 1));
const labelled = range(PICTURES).map(() => {
  const picture = fallenLeaves(SIDE, random);
  const costsAt = costsOf(picture);
  return NETWORK_SIZES.map((size) => lessonsOf(picture, costsAt, size));
});
NETWORK_SIZES.forEach((size, index) => {
  const lessons = labelled.flatMap((sizes) => sizes[index]);
  console.error(
    `size ${size}: ${lessons.length} lessons, ${lessons.filter(({ target }) => target > 0).length} to split`,
  );
  for (const neuron of fit(lessons, KNEES[size], random).flat()) console.log(neuron.join(' '));
});
