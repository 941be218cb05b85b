/** The cycle model of the bus counts the periods that the edge-level one is seen to take. */
import { expect, test } from 'vitest';
import { loadSystem } from '../../../contexts/index.js';
import { BUS_VARIANTS } from '../../../fabric/system/edge-master.js';
import { runTrial } from '../../../fabric/system/edge-trial.js';
import { MemoryModel, Port } from '../../../fabric/system/index.js';
import { seededRandom } from '../../../media/hosts/random.js';
import { upTo } from '../../media/hosted.js';

test.each(BUS_VARIANTS)('%s, on random transfers across slaves', (variant) => {
  const random = seededRandom(7);
  const transfers = upTo(50).map(() => {
    return { isWrite: random() < 0.5, address: Math.floor(80 * random()), words: 1 + Math.floor(40 * random() ** 2) };
  });
  const { periods } = runTrial({ variant, slaveWords: 32 }, { transfers, noise: 'strobe', glitches: 0, random });

  const model = new MemoryModel(loadSystem({ bus: { kind: variant, periodCycles: 3, boundary: 4 * 32 } }));
  let now = 0;
  for (const { isWrite, address, words } of transfers) {
    const port = new Port(isWrite, 4);
    model.begin([port]);
    for (const word of upTo(words)) now = model.word(now, 4 * (address + word), port);
    now = model.end(now);
  }
  const { readBursts, writeBursts, readPeriods, writePeriods } = model.counts;
  expect(periods).toMatchObject({
    address: readBursts + writeBursts,
    turnaround: readBursts,
    data: readPeriods + writePeriods,
  });
  // The port goes on in the last cycle of the last data period, and does not wait for the release.
  expect(now).toBe(3 * (periods.total - 1) - 1);
});
