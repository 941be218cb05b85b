/**
 * The accuracy of `builtin:hdc` on events simulated from real digits: `hdc-digits.js [TRAINED] [TESTED]`.
 * The digits are MNIST's (LeCun, Cortes and Burges), from the package `mnist`, which must be installed for this alone.
 * The events are not N-MNIST's, which a real sensor recorded.
 */
import { createRequire } from 'node:module';
import { openProgram, type Samples } from '../index.js';
import { range } from '../media/hosts/launch.js';
import { tableOf } from '../media/hosts/signals.js';
import { EVENT_COLUMNS } from '../media/recognition/events.js';

const [DIGIT_SIDE, SENSOR_SIDE] = [28, 34];
/** The digit's corner goes round a triangle in three saccades of 100 ms. */
const PATH = [
  [1, 1],
  [3, 5],
  [5, 1],
  [1, 1],
];
const [SACCADE_MS, TICK_MS] = [100, 5];
/** The change of brightness, from 0 to 1, that makes an event. */
const CONTRAST = 0.3;

const digits = createRequire(`${process.cwd()}/`)('mnist') as { get(index: number): number[] }[];

function brightnessAt(digit: readonly number[], x: number, y: number): number {
  const pixel = (u: number, v: number): number =>
    Math.min(u, v) < 0 || Math.max(u, v) >= DIGIT_SIDE ? 0 : digit[v * DIGIT_SIDE + u];
  const [left, top] = [Math.floor(x), Math.floor(y)];
  const along = (v: number): number => pixel(left, v) + (x - left) * (pixel(left + 1, v) - pixel(left, v));
  return along(top) + (y - top) * (along(top + 1) - along(top));
}

function* eventsOf(digit: readonly number[]): Generator<number[]> {
  const remembered: number[] = [];
  for (let time = 0; time < 3 * SACCADE_MS; time += TICK_MS) {
    const [from, to] = PATH.slice(Math.floor(time / SACCADE_MS));
    const [left, top] = from.map((start, axis) => start + ((to[axis] - start) * (time % SACCADE_MS)) / SACCADE_MS);
    for (let at = 0; at < SENSOR_SIDE ** 2; at++) {
      const [x, y] = [at % SENSOR_SIDE, Math.floor(at / SENSOR_SIDE)];
      const now = brightnessAt(digit, x - left, y - top);
      const change = now - (remembered[at] ??= now);
      if (Math.abs(change) < CONTRAST) continue;
      remembered[at] += CONTRAST * Math.sign(change);
      yield [x, y, time, Number(change > 0)];
    }
  }
}

/** The ten digits in turn. */
function samples(first: number, count: number): Samples {
  const rowsOf = (sample: number): number[][] => {
    const label = sample % digits.length;
    return [...eventsOf(digits[label].get(Math.floor(sample / digits.length)))].map((event) => [
      sample,
      label,
      ...event,
    ]);
  };
  return tableOf(
    EVENT_COLUMNS,
    range(count).flatMap((index) => rowsOf(first + index)),
  );
}

const [trained = 1000, tested = 500] = process.argv.slice(2).map(Number);
const run = (await openProgram('builtin:hdc')).start();
run.add({ train: samples(0, trained), x: samples(trained, tested) });
console.log(`${((100 * run.results().right) / tested).toFixed(1)}% of ${tested} digits, after training on ${trained}`);
