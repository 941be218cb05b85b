/** The host of `frame-rate.ara`. It holds two frames at a time, and gives `factor` frames for each. */
import { InputError, type Machine } from '../../contexts/index.js';
import { defineHost, PICTURE } from '../hosts/host.js';
import { range } from '../hosts/launch.js';
import { arenaFor, checkSameSize, fetched } from '../hosts/planes.js';
import { type Picture, planesOf } from '../hosts/signals.js';
import { estimate, project } from './estimate.js';
import { Grid, scaled, type Point } from './grid.js';
import { Interpolation, type Scene } from './interpolate.js';
import { Resident } from './matcher.js';

const MAX_SIDE = 4096;

export const frameRate = defineHost({
  inputs: { x: PICTURE },
  params: { factor: { lowest: 2, highest: 5, fallback: 2 }, both: { lowest: 0, highest: 1, fallback: 1 } },
  outputs: ['y'],
  rateFactor: 'factor',
  start(machine, { factor, both }) {
    const totals = { interpolated: 0, refinedSubBlocks: 0 };
    let last: { picture: Picture; scene: Scene } | undefined;

    function between(scene: Scene, picture: Picture): Picture[] {
      const { shapes, pictures, canvas } = scene;
      const forward = estimate(machine, shapes[0], pictures);
      const backward = factor > 2 ? estimate(machine, shapes[0], pictures.toReversed()) : forward;
      return range(factor)
        .slice(1)
        .map((step) => {
          const time = step / factor;
          const isEarly = 2 * step <= factor;
          const motion = isEarly ? project(forward, time) : reversed(project(backward, 1 - time));
          const made = new Interpolation(scene, motion, time, both ? time : Number(!isEarly));
          totals.interpolated++;
          totals.refinedSubBlocks += made.flagged;
          const [luma, ...chroma] = planesOf(picture).map((plane, index) => {
            made.paint(index);
            return fetched(machine, canvas, plane.width, plane);
          });
          return { ...picture, ...luma, chroma };
        });
    }

    return {
      add({ x }) {
        checkSameSize({ 'an earlier frame': last?.picture, x });
        const scene = last ? { ...last.scene, pictures: last.scene.pictures.toReversed() } : sceneFor(machine, x);
        if (planesOf(x).length !== scene.shapes.length)
          throw new InputError('the frames of `x` must have the same planes');
        scene.pictures[1].load(machine, planesOf(x));
        const frames = [...(last ? between(scene, x) : []), x];
        last = { picture: x, scene };
        return frames.map((y) => ({ y }));
      },
      end: () => range(last ? factor - 1 : 0).map(() => ({ y: last!.picture })),
      results: () => totals,
    };
  },
});

function sceneFor(machine: Machine, picture: Picture): Scene {
  if (Math.max(picture.width, picture.height) > MAX_SIDE)
    throw new InputError(`a side of \`x\` is over ${MAX_SIDE} pixels`);
  const shapes = planesOf(picture).map(({ width, height }) => ({ width, height }));
  const arena = arenaFor(machine, picture);
  const pictures = [new Resident(arena, shapes), new Resident(arena, shapes)];
  machine.describeMemory(pictures.flatMap(({ regions }) => regions));
  return { machine, shapes, pictures, canvas: arena.take(picture.pixels.length) };
}

function reversed(field: Grid<Point>): Grid<Point> {
  return new Grid(field.size, field.side, (corner) => scaled(field.at(corner), -1));
}
