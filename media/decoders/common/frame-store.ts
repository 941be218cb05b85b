/**
 * Where the frames of MPEG-1, MPEG-2, H.263 and MPEG-4 lie in external memory. A frame is its luma lines and then its
 * chroma lines, with Cb in the left half of each line and Cr in the right. Its two fields are interleaved.
 */
import type { PlanePlace } from './codec.js';
import { TooLargeError } from './errors.js';

/** Those of 1920 × 1088. */
const MAX_MACROBLOCKS = 8160;
const MEMORY_BYTES = 1 << 24;

/** Strides are multiples of this, the unit of `pitch` in `frames.ara`. */
export const PITCH_UNIT = 256;

/** The frames that a codec may use, numbered from 0. */
export const FRAMES = 3;

/** In place of a frame's number, for a reference that the stream lacks. All its predictions are read from one patch. */
export const GREY_FRAME = FRAMES;
/** That patch begins at address 0, and holds the largest source of a prediction from one field. */
export const GREY_PATCH = { width: 20, lines: 33, value: 128 };

export const LUMA = 0;
export const CB = 1;
export const CR = 2;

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
  /** Bytes from one line to the next, in every plane. */
  readonly stride: number;
}

export interface FrameStoreOptions {
  /** 0, 8 or 16. */
  readonly border?: number;
  /** Each field has whole macroblocks, so the rows come in pairs. */
  readonly interlaced?: boolean;
}

/** Throws if the size is past the limit. */
export function frameStore(width: number, height: number, options: FrameStoreOptions = {}): FrameStore {
  const { border = 0, interlaced } = options;
  const columns = Math.ceil(width / 16);
  const rows = interlaced ? 2 * Math.ceil(height / 32) : Math.ceil(height / 16);
  const stride = PITCH_UNIT * Math.ceil((16 * columns + 4 * border) / PITCH_UNIT);
  const store = { width, height, columns, rows, border, stride };
  if (columns * Math.ceil(height / 16) > MAX_MACROBLOCKS) {
    throw new TooLargeError(`the pictures are ${width} × ${height}, but the limit is the area of 1920 × 1088`);
  }
  if (planeAddress(store, FRAMES, LUMA) > MEMORY_BYTES) {
    throw new TooLargeError(`the pictures are ${width} × ${height}, too narrow for their frames to fit in memory`);
  }
  return store;
}

export function sameLayout(a: FrameStore, b: FrameStore): boolean {
  return a.width === b.width && a.height === b.height && a.rows === b.rows && a.border === b.border;
}

/** The address of a plane's top left pixel, inside its border. */
export function planeAddress({ rows, border, stride }: FrameStore, frame: number, plane: number): number {
  const first = GREY_PATCH.lines + frame * (24 * rows + 4 * border);
  const line = first + (plane === LUMA ? border : 16 * rows + 3 * border);
  return line * stride + (plane === CR ? stride / 2 : 0) + border;
}

export function placesOf(store: FrameStore, frame: number): PlanePlace[] {
  return [LUMA, CB, CR].map((plane) => ({ address: planeAddress(store, frame, plane), stride: store.stride }));
}
