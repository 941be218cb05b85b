/**
 * Where frames lie in external memory. A frame is its luma lines and then its chroma lines, with Cb in the left half of
 * each line and Cr in the right. The two fields of a frame are interleaved.
 */
import { y4mPlaneShapes } from '../../formats/y4m.js';
import { VideoError } from './errors.js';

const MAX_WIDTH = 1920;
const MAX_HEIGHT = 1088;
/** H.263's largest format is taller than the limit, but takes less memory. */
const SIXTEEN_CIF = { width: 1408, height: 1152 };

/** Bytes from one line to the next, in every plane. `mc.ara` has the same constant. */
export const STRIDE = 2048;

/** The frames that a codec may use, numbered from 0. Four of the largest size fit in external memory. */
export const FRAMES = 4;

export const LUMA = 0;
export const CB = 1;
export const CR = 2;

/** The value of a frame that nothing has been decoded into. */
const GREY = 128;

/** Plain data, so that it can go to a worker thread. */
export interface FrameStore {
  /** The size of the picture that is shown. */
  readonly width: number;
  readonly height: number;
  /** The coded size, in macroblocks. */
  readonly columns: number;
  readonly rows: number;
  /** Pixels kept on each side of every plane, beyond the coded size. */
  readonly border: number;
}

export interface FrameStoreOptions {
  /** 0, 8 or 16. */
  readonly border?: number;
  /** Each field has whole macroblocks, so the rows come in pairs. */
  readonly interlaced?: boolean;
}

/** Throws if the size is past the limit. */
export function frameStore(width: number, height: number, options: FrameStoreOptions = {}): FrameStore {
  const is16Cif = width === SIXTEEN_CIF.width && height === SIXTEEN_CIF.height;
  if ((width > MAX_WIDTH || height > MAX_HEIGHT) && !is16Cif) {
    throw new VideoError(`the pictures are ${width} × ${height}, but the limit is ${MAX_WIDTH} × ${MAX_HEIGHT}`);
  }
  const rows = options.interlaced ? 2 * Math.ceil(height / 32) : Math.ceil(height / 16);
  return { width, height, columns: Math.ceil(width / 16), rows, border: options.border ?? 0 };
}

export function sameLayout(a: FrameStore, b: FrameStore): boolean {
  return a.width === b.width && a.height === b.height && a.rows === b.rows && a.border === b.border;
}

/** The address of a plane's top left pixel, inside its border. */
export function planeAddress(store: FrameStore, frame: number, plane: number): number {
  const { rows, border } = store;
  const line = plane === LUMA ? border : 16 * rows + 3 * border;
  return frame * frameBytes(store) + line * STRIDE + (plane === CR ? STRIDE / 2 : 0) + border;
}

/** Makes every frame grey, so that a prediction from a picture that the stream lacks is well defined. */
export function clearFrames(store: FrameStore, memory: Uint8Array): void {
  memory.fill(GREY, 0, FRAMES * frameBytes(store));
}

/** Copies the visible part of a frame out of external memory. It keeps its views of lines, which are slow to make. */
export class FrameReader {
  private readonly planes: readonly Uint8Array[][];

  constructor(store: FrameStore, frame: number, memory: Uint8Array) {
    this.planes = y4mPlaneShapes(store).map(({ width, height }, plane) => {
      const corner = planeAddress(store, frame, plane);
      return Array.from({ length: height }, (_, y) =>
        memory.subarray(corner + y * STRIDE, corner + y * STRIDE + width),
      );
    });
  }

  read(planes: readonly Uint8Array[]): void {
    this.planes.forEach((lines, plane) => {
      const width = lines[0].length;
      for (let y = 0; y < lines.length; y++) planes[plane].set(lines[y], y * width);
    });
  }
}

export function frameBytes({ rows, border }: FrameStore): number {
  return (24 * rows + 4 * border) * STRIDE;
}
