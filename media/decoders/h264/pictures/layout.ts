/**
 * Where frames lie in external memory. They are packed, with no borders. A frame is its luma lines and then its chroma
 * lines, with Cb in the left half of each line and Cr in the right. Two scratch areas follow the last frame.
 */
import type { PlanePlace } from '../../common/codec.js';
import { TooLargeError } from '../../common/errors.js';
import type { Sequence } from '../headers/sequence.js';

const MEMORY_BYTES = 1 << 24;
/** For luma and for chroma: where blocks that reach outside the picture are copied to. */
export const SCRATCH_BYTES = 1 << 19;
const FRAMES_END = MEMORY_BYTES - 2 * SCRATCH_BYTES;
/** A line of the scratch areas must hold the widest such block. */
const LEAST_STRIDE = 32;
/** Sixteen references, as many frames that wait to be shown, and the current one. */
const MOST_SLOTS = 33;

/** Plain data, so that it can go to a worker thread. */
export interface Layout {
  /** In macroblocks. */
  readonly columns: number;
  readonly rows: number;
  /** Bytes from one line to the next, in every plane. */
  readonly stride: number;
  /** How many frames there is room for. */
  readonly slots: number;
}

/** Throws if the sequence's references do not fit beside the frame that is being decoded. */
export function layoutOf({ columns, rows, referenceFrames, format }: Sequence): Layout {
  const stride = Math.max(16 * columns, LEAST_STRIDE);
  const slots = Math.min(Math.floor(FRAMES_END / (24 * rows * stride)), MOST_SLOTS);
  if (slots > referenceFrames) return { columns, rows, stride, slots };
  const frames = `${referenceFrames} reference frame${referenceFrames === 1 ? '' : 's'}`;
  throw new TooLargeError(
    `the stream has ${frames} of ${format.width} × ${format.height}, but the 16 MiB of external memory hold ${Math.max(0, slots - 1)} beside the frame being decoded`,
  );
}

export function isSameLayout(a: Layout, b: Layout): boolean {
  return a.columns === b.columns && a.rows === b.rows;
}

export function frameAddress({ rows, stride }: Layout, slot: number): number {
  return 24 * rows * stride * slot;
}

/** From the start of a frame to its chroma. */
export function chromaOffset({ rows, stride }: Layout): number {
  return 16 * rows * stride;
}

export function scratchAddress(chroma: boolean): number {
  return FRAMES_END + (chroma ? SCRATCH_BYTES : 0);
}

/** Y, Cb and Cr of a frame, cropped. */
export function visiblePlanes(layout: Layout, slot: number, { left, top }: Sequence): PlanePlace[] {
  const { stride } = layout;
  const frame = frameAddress(layout, slot);
  const cb = frame + chromaOffset(layout) + (top * stride + left) / 2;
  return [frame + top * stride + left, cb, cb + stride / 2].map((address) => ({ address, stride }));
}
