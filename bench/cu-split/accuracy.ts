/** How often the networks choose the cheaper side, beside the best constant guess: `accuracy.js CLIP.y4m…`. */
import { createReadStream } from 'node:fs';
import { openProgram, readY4m, type Samples } from '../../index.js';
import { SPLIT } from '../../media/encoders/cu-split/host.js';
import { NETWORK_SIZES } from '../../media/encoders/cu-split/network.js';
import { costsOf } from './labels.js';

const QPS = [22, 27, 32, 37];
const FRAME_STEP = 10;

const program = await openProgram('builtin:cu-split');
for (const path of process.argv.slice(2)) {
  const tallies = new Map(NETWORK_SIZES.map((size) => [size, { units: 0, right: 0, splits: 0 }]));
  const { format, frames } = await readY4m(createReadStream(path));
  let frame = 0;
  for await (const { planes } of frames) {
    if (frame++ % FRAME_STEP !== 0) continue;
    const picture = { width: format.width, height: format.height, maxValue: 255, pixels: planes[0] };
    const costsAt = costsOf(picture);
    for (const qp of QPS) {
      const { channels } = program.apply({ x: picture }, { qp }).decisions as Samples;
      for (let row = 0; row < channels[0].length; row++) {
        const [, x, y, size, decision, byNetwork] = channels.map((channel) => channel[row]);
        if (!byNetwork || x + size > picture.width || y + size > picture.height) continue;
        const { whole, split } = costsAt(x, y, size, qp);
        const tally = tallies.get(size)!;
        tally.units++;
        tally.splits += Number(split < whole);
        tally.right += Number(split < whole === (decision === SPLIT));
      }
    }
  }
  for (const [size, { units, right, splits }] of tallies) {
    const percent = (count: number): string => `${((100 * count) / units).toFixed(1)}%`;
    console.log(
      `${path}, size ${size}: ${percent(right)} of ${units} units; the majority is ${percent(Math.max(splits, units - splits))}`,
    );
  }
}
