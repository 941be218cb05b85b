/** Pictures of overlapping shapes at every scale, whose statistics are near those of photographs. */
import type { Picture } from '../../index.js';
import { normal } from '../../media/hosts/random.js';

export function fallenLeaves(side: number, random: () => number): Picture {
  const levels = new Float64Array(side * side).fill(128);
  const [count, contrast, blur, grain] = [
    20 + 600 * random() ** 2,
    30 + 170 * random(),
    0.6 + 2 * random() ** 2,
    3 * random() ** 2,
  ];
  for (let leaf = 0; leaf < count; leaf++) {
    const radius = (side * (0.3 + random())) / (1 + leaf) ** 0.7;
    const [x, y, turn, thinness] = [side * random(), side * random(), Math.PI * random(), 1 + 5 * random() ** 3];
    const [level, slope, ripple, pitch] = [
      128 + contrast * (random() - 0.5),
      0.4 * normal(random),
      12 * random() ** 6,
      0.2 + random(),
    ];
    const isSquare = random() < 0.5;
    const reach = (centre: number): number[] => [
      Math.max(0, Math.floor(centre - 1.5 * radius - blur)),
      Math.min(side, centre + 1.5 * radius + blur),
    ];
    const [[left, right], [top, bottom]] = [reach(x), reach(y)];
    for (let row = top; row < bottom; row++) {
      for (let column = left; column < right; column++) {
        const along = (column - x) * Math.cos(turn) + (row - y) * Math.sin(turn);
        const across = thinness * ((row - y) * Math.cos(turn) - (column - x) * Math.sin(turn));
        const distance = isSquare ? Math.max(Math.abs(along), Math.abs(across)) : Math.hypot(along, across);
        const cover = Math.min(Math.max((radius - distance) / blur + 0.5, 0), 1);
        const at = row * side + column;
        levels[at] += cover * (level + slope * along + ripple * Math.sin(pitch * along) - levels[at]);
      }
    }
  }
  const pixels = new Uint8Array(Uint8ClampedArray.from(levels, (level) => level + grain * normal(random)));
  return { width: side, height: side, maxValue: 255, pixels };
}
