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

export interface CycleData {
  /** The machine's cycle. */
  readonly time: number;
  /** The context's launches before this one. */
  readonly launch: number;
  /** The launch's active cycles before this one. */
  readonly cycle: number;
  readonly stall: number;
  /** A byte for each net, in base 64. */
  readonly nets: string;
  /** One for each watch. */
  readonly values: (string | null)[];
}

export interface TraceData {
  /** Cycles from one step to the next. */
  readonly interval: number;
  readonly watches: readonly { readonly label: string; readonly line: string; readonly ready?: number }[];
  readonly cycles: readonly CycleData[];
}

export interface PageData {
  /** By context. */
  readonly traces: Readonly<Record<string, TraceData>>;
  readonly contexts: readonly string[];
  readonly launches: readonly LaunchData[];
  /** Those with a picture come first. */
  readonly frames: readonly FrameData[];
}
