import { expect, test } from 'vitest';
import { tableOf } from '../../../media/hosts/signals.js';
import { EVENT_COLUMNS, featuresOf } from '../../../media/recognition/events.js';
import { noise, runOn } from '../hosted.js';
import { checkClassifier, checkGlcm, checkHough } from './checks.js';

checkHough('dataflow');
checkGlcm('dataflow');
checkClassifier('dataflow', 256, [8, 32]);

test('a feature is the faded count of earlier neighbours, for each event of its cell, in halves', () => {
  const event = (x: number, time: number, polarity = 1) => ({ x, y: 7, time, polarity });
  const features = featuresOf([event(6, 100), event(5, 0), event(5, 0), event(5, 0, 0)], 1000);
  // The cell has three events. One saw one at its own place; one saw two to its left, each faded to 0.9.
  const cell = (49 + 8) * 25;
  expect([...features.entries()].filter(([, level]) => level > 0).join(' ')).toBe(`${cell + 11},2 ${cell + 12},1`);
});

test.each([
  [[0, 1, 35, 0, 0, 1], 'row 2 of `train`: x and y must be from 0 to 34'],
  [[0, 2, 3, 3, 0, 1], 'row 2 of `train`: sample 0 has the labels 1 and 2'],
  [[0, 1, 3, 3, 0, 2], 'the polarity must be 1, or else 0 or -1, not 2'],
  [[4, -1, 3, 3, 0, 1], 'sample 4 of `train` needs a label'],
])('the event %j is refused', async (row, message) => {
  const train = tableOf(EVENT_COLUMNS, [[0, 1, 3, 3, 0, 1], row]);
  await expect(runOn('dataflow', 'hdc', { train, x: train })).rejects.toThrow(message);
});

test('radii in the wrong order are refused', async () => {
  await expect(runOn('dataflow', 'hough', { x: noise(4, 4) }, { smallest: 40 })).rejects.toThrow('`largest` only 32');
});
