/** Taking H.264 streams apart, and judging what they decode to. */
import { createHash } from 'node:crypto';
import type { Frame } from '../../../../media/decoders/common/index.js';
import { pixelsOf } from '../../../support/video.js';

const START_CODE = Buffer.from([0, 0, 1]);

/** Each begins with its start code. */
export function unitsIn(stream: Buffer): Buffer[] {
  const starts: number[] = [];
  for (let at = stream.indexOf(START_CODE); at >= 0; at = stream.indexOf(START_CODE, at + 3)) starts.push(at);
  return starts.map((start, index) => stream.subarray(start, starts.at(index + 1)));
}

export function isSlice(unit: Buffer): boolean {
  return [1, 5].includes(unit[3] & 31);
}

/** Without the slices whose numbers `isLost` picks. */
export function withoutSlices(stream: Buffer, isLost: (slice: number) => boolean): Buffer {
  let slices = 0;
  return Buffer.concat(unitsIn(stream).filter((unit) => !isSlice(unit) || !isLost(slices++)));
}

/** What `ffmpeg -i STREAM -fps_mode passthrough -f md5 -` prints. */
export function md5Of(frames: readonly Frame[]): string {
  return createHash('md5').update(pixelsOf(frames)).digest('hex');
}
