/** Most layers state no frame rate, and an elementary stream has no container to give one. Its VOPs do have times. */
import { type Ratio, ratio } from '../../containers/track.js';
import { VideoError } from '../common/errors.js';
import { type Layer, readLayer } from './layer-header.js';
import { bodyOf, kindOf } from './units.js';
import { readTimeCode, readVopHeader } from './vop-header.js';

/** The rate that the median interval between these units' VOPs gives. Faults are left for the decoder to report. */
export function typicalRate(units: readonly Uint8Array[]): Ratio | undefined {
  const times: number[] = [];
  let layer: Layer | undefined;
  let seconds = 0;
  for (const unit of units) {
    const kind = kindOf(unit);
    try {
      if (kind === 'layer') layer ??= readLayer(bodyOf(unit));
      if (kind === 'group') seconds = readTimeCode(bodyOf(unit));
      if (kind !== 'vop' || layer === undefined) continue;
      const { time } = readVopHeader(bodyOf(unit), layer);
      seconds += time.seconds;
      times.push(seconds * layer.timeResolution + time.ticks);
    } catch (error) {
      if (!(error instanceof VideoError)) throw error;
    }
  }
  const intervals = times.slice(1).map((time, index) => time - times[index]);
  intervals.sort((a, b) => a - b);
  return layer && ratio(layer.timeResolution, intervals[intervals.length >> 1]);
}
