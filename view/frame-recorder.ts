/** Keeps a decode's first frames for the page, and the cost of many more. Its memory does not grow with the stream. */
import type { Frame } from '../media/decoders/common/index.js';
import type { FrameData } from './page/client/data.js';
import { pngUrl, rgbOf } from './rgb.js';

/** Pictures are kept until they have this many pixels, which makes a page of about 10 MB. */
const PIXEL_BUDGET = 4_000_000;
const MAX_FRAMES = 1000;
/** Wider frames are kept at half size. */
const MAX_WIDTH = 1024;

export class FrameRecorder {
  readonly frames: FrameData[] = [];
  count = 0;
  private pixels = 0;

  add(frame: Frame): void {
    if (++this.count > MAX_FRAMES) return;
    const { type, format, macroblockCycles = new Float32Array(0) } = frame;
    const cycles = Math.round(macroblockCycles.reduce((sum, value) => sum + value, 0));
    if (this.pixels >= PIXEL_BUDGET) return void this.frames.push({ type, cycles });
    const rgb = rgbOf(frame, format.width > MAX_WIDTH ? 2 : 1);
    this.pixels += rgb.width * rgb.height;
    const picture = {
      width: format.width,
      height: format.height,
      url: pngUrl(rgb),
      macroblockCycles: Array.from(macroblockCycles, Math.round),
    };
    this.frames.push({ type, cycles, picture });
  }
}
