/** Events made from formulas, for benchmarks and examples. */
import { range } from '../hosts/launch.js';
import { seededRandom } from '../hosts/random.js';
import { tableOf, type Samples } from '../hosts/signals.js';
import { EVENT_COLUMNS } from './events.js';

const CLASSES = 3;
const EVENTS = 150;

/** Strokes through the sensor's middle at three angles, which are their labels, taken in turn. */
export function strokeEvents(samples: number, seed: number): Samples {
  const random = seededRandom(seed);
  const rows = range(samples).flatMap((sample) => {
    const label = sample % CLASSES;
    const angle = (Math.PI * label) / CLASSES + 0.2 * (random() - 0.5);
    return range(EVENTS).map((time) => {
      const [along, across] = [28 * (random() - 0.5), 3 * (random() - 0.5)];
      const x = Math.round(17 + along * Math.cos(angle) - across * Math.sin(angle));
      const y = Math.round(17 + along * Math.sin(angle) + across * Math.cos(angle));
      return [sample, label, x, y, time, Number(across > 0)];
    });
  });
  return tableOf(EVENT_COLUMNS, rows);
}
