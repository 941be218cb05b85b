import type { PictureType, VideoFormat } from './codec.js';

/** A decoded frame. */
export interface Frame {
  /** Y, Cb and Cr, cropped to the format's size, with no gaps between lines. */
  readonly planes: readonly Uint8Array[];
  readonly format: VideoFormat;
  readonly type: PictureType;
  /** If the options ask for it: the cycles spent on each macroblock, in raster order. */
  readonly macroblockCycles?: Float32Array;
}

export interface TimedFrame extends Frame {
  /** When it is shown, in seconds from the first frame. */
  readonly time: number;
}

const BLACK = [16, 128, 128];

/** A frame's planes at another size, for files whose frames are all alike: cropped, or filled out with black. */
export function fitFrame(
  { planes, format }: Frame,
  size: Pick<VideoFormat, 'width' | 'height'>,
): readonly Uint8Array[] {
  if (format.width === size.width && format.height === size.height) return planes;
  return planes.map((pixels, plane) => {
    const sample = (length: number): number => (plane === 0 ? length : Math.ceil(length / 2));
    const [from, to] = [sample(format.width), sample(size.width)];
    const fitted = new Uint8Array(to * sample(size.height)).fill(BLACK[plane]);
    for (let y = 0; y < sample(Math.min(format.height, size.height)); y++) {
      fitted.set(pixels.subarray(y * from, y * from + Math.min(from, to)), y * to);
    }
    return fitted;
  });
}
