import '../../../support/reuse-machines.js';
import { it } from 'vitest';
import { sample } from '../../../support/video.js';
import { expectToSurviveDamage } from '../common/damage.js';
import { randomStream } from './random-stream.js';
import { unitsIn } from './streams.js';

/** Without x264's long note of its settings, so that faults fall on pictures. */
const HIGH = Buffer.concat(unitsIn(sample('h264-high.264')).filter((unit) => (unit[3] & 31) !== 6));
const STREAMS = [sample('h264-baseline.264'), HIGH, HIGH, randomStream(4, 8), randomStream(6, 8)];

it('survives 500 damaged or cut streams', () => expectToSurviveDamage(0, 500, STREAMS));
