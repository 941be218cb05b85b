/** Frame-rate conversion on scenes whose every moment is known, and its costs against plain sums. */
import { expect, test } from 'vitest';
import { openMachine, openProgram, type EngineName, type Picture } from '../../index.js';
import { cheapest, compare, Resident } from '../../media/frame-rate/matcher.js';
import { arenaFor } from '../../media/hosts/planes.js';
import { noise, pictureOf, pixelOf, psnr, sum, upTo, waves } from './hosted.js';

export async function converted(engine: EngineName, frames: Picture[], params = {}) {
  const run = (await openProgram('builtin:frame-rate', { engine })).start(params);
  const made = [...frames.flatMap((x) => run.add({ x })), ...run.end()];
  return { frames: made.map(({ y }) => y as Picture), results: run.results() };
}

export function blend(a: Picture, b: Picture): Picture {
  return { ...a, pixels: a.pixels.map((level, at) => (level + b.pixels[at] + 1) >> 1) };
}

function inside({ width, height, pixels }: Omit<Picture, 'maxValue'>, margin: number): number[] {
  const isInside = (x: number, y: number) => Math.min(x, y, width - 1 - x, height - 1 - y) >= margin;
  return [...pixels].filter((_, at) => isInside(at % width, Math.floor(at / width)));
}

export function checkFrameRate(engine: EngineName, factors: number[]) {
  test('MSEA is the sum of differences of 8 × 8 sums, with edges repeated, and neighbours add to it', async () => {
    const machine = await openMachine('builtin:frame-rate', { engine });
    const pictures = [noise(41, 35, 1), noise(41, 35, 2)];
    const arena = arenaFor(machine, pictures[0]);
    const residents = pictures.map(() => new Resident(arena, [pictures[0]]));
    residents.forEach((resident, at) => resident.load(machine, [pictures[at]]));
    const pairs = [0, 3, -50, 38].map((shift) => [
      { x: 4, y: 1 },
      { x: shift, y: 5 - shift },
    ]);
    const boxOf = (at: number, { x, y }: { x: number; y: number }, box: number) =>
      sum(upTo(64).map((k) => pixelOf(pictures[at], x + 8 * (box % 4) + (k % 8), y + 8 * (box >> 2) + (k >> 3))));
    const expected = pairs.map(([a, b]) => sum(upTo(16).map((box) => Math.abs(boxOf(0, a, box) - boxOf(1, b, box)))));
    const costs = compare(machine, pictures[0], residents, 32, pairs);
    expect(costs.items('costs')).toEqual(expected);

    const owns = [100, 90, -3, 60].map((x) => ({ x, y: 2 }));
    const links = owns.flatMap((own) =>
      [
        { x: -4, y: 0 },
        { x: 1, y: 7 },
      ].map((other) => ({ own, other })),
    );
    const totals = expected.map((cost, at) => cost + 200 * (Math.abs(owns[at].x + 4) + Math.abs(owns[at].x - 1) + 7));
    expect(cheapest(machine, costs.bytes('costs'), links, 200)).toEqual({
      index: totals.indexOf(Math.min(...totals)),
      cost: Math.min(...totals),
    });
  });

  test.each(factors)('a pan is exact inside the picture, in every plane, at factor %i', async (factor) => {
    const at = (time: number): Picture => {
      const plane = (pitch: number, shift: number) =>
        pictureOf(Math.ceil(99 / pitch), Math.ceil(70 / pitch), (x, y) =>
          waves((pitch * x + 2 * time + shift) / 2, (pitch * y - 2 * time) / 2),
        );
      return { ...plane(1, 0), chroma: [plane(2, 300), plane(2, 600)] };
    };
    const { frames } = await converted(engine, [at(0), at(factor)], { factor, both: factor % 2 });
    const planesOf = (picture: Picture) =>
      [inside(picture, 12), ...picture.chroma!.map((plane) => inside(plane, 6))].join();
    expect(frames.map(planesOf)).toEqual(upTo(2 * factor).map((time) => planesOf(at(Math.min(time, factor)))));
    expect(frames[factor]).toEqual(at(factor));
  });

  test('a disc that crosses a still ground has its edge refined, and beats blending', async () => {
    const at = (time: number) =>
      pictureOf(128, 96, (x, y) =>
        Math.hypot(x - 56 - 5 * time, y - 48) < 36 ? 255 - waves(x - 5 * time, y + 99) : waves(x, y),
      );
    const { frames, results } = await converted(engine, [at(0), at(2)]);
    expect(results.refinedSubBlocks).toBeGreaterThan(0);
    expect(psnr(frames[1], at(1))).toBeGreaterThan(psnr(blend(at(0), at(2)), at(1)) + 1);
  });
}
