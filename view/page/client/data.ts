/** What the page's script is given, besides the markup. */

/** `context` is an index into `PageData.contexts`; the rest are cycles. */
export type LaunchData = readonly [context: number, start: number, overhead: number, active: number, stall: number];

export interface PictureData {
  readonly width: number;
  readonly height: number;
  readonly url: string;
  /** In raster order. */
  readonly macroblockCycles: readonly number[];
}

export interface FrameData {
  readonly type: string;
  readonly cycles: number;
  readonly picture?: PictureData;
}

export interface PageData {
  readonly contexts: readonly string[];
  readonly launches: readonly LaunchData[];
  /** Those with a picture come first. */
  readonly frames: readonly FrameData[];
}
