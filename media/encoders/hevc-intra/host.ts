/** The host of `hevc-intra.ara`: each block's best mode, and the picture that those modes predict. */
import { InputError } from '../../../contexts/index.js';
import { defineHost, PICTURE } from '../../hosts/host.js';
import { range } from '../../hosts/launch.js';
import { tableOf } from '../../hosts/signals.js';
import { MODES, SIZES } from './modes.js';
import { IntraPredictor } from './predictor.js';

const EVERY_MODE = -1;

export const hevcIntra = defineHost({
  inputs: { x: PICTURE },
  params: {
    size: { lowest: 4, highest: 32, fallback: 8 },
    mode: { lowest: EVERY_MODE, highest: MODES - 1, fallback: EVERY_MODE },
  },
  outputs: ['y', 'modes'],
  start(machine, { size, mode }, progress) {
    if (!SIZES.includes(size)) throw new InputError(`\`size\` is ${size}, and must be one of ${SIZES.join(', ')}`);
    const modes = mode === EVERY_MODE ? range(MODES) : [mode];
    const totals = { blocks: 0, sad: 0 };
    let frame = 0;
    return {
      add({ x }) {
        const predictor = new IntraPredictor(machine, x, size);
        const rows = predictor.batches.flatMap((batch, done) => {
          progress(done, predictor.batches.length, 'batches');
          const blocks = predictor.prepare(batch);
          const chosen = predictor.choose(blocks, modes).map((choice, index) => ({ ...choice, block: blocks[index] }));
          predictor.paint(chosen);
          totals.blocks += chosen.length;
          totals.sad += chosen.reduce((sum, { sad }) => sum + sad, 0);
          return chosen.map(({ block, mode, sad }) => [frame, block.x, block.y, mode, sad]);
        });
        frame++;
        return [{ y: { ...x, ...predictor.painted() }, modes: tableOf(['frame', 'x', 'y', 'mode', 'sad'], rows) }];
      },
      results: () => totals,
    };
  },
});
