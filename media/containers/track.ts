/** What every container gives: one video track, as the bytes of an elementary stream. */

import type { Piece, Stamps } from './stamps.js';

/** `mpeg2` includes MPEG-1, and `mpeg4` its short header. */
export type Codec = 'mpeg2' | 'h263' | 'mpeg4' | 'h264';

export type Container = 'elementary' | 'program' | 'transport' | 'mp4' | 'avi' | 'matroska';

/** A larger frame is taken for damage. */
export const MAX_SAMPLE_BYTES = 1 << 24;

export interface Ratio {
  readonly numerator: number;
  readonly denominator: number;
}

/** Each part is given only if the container states it. */
export interface Display {
  /** Frames a second, for most frames. */
  readonly frameRate?: Ratio;
  /** A pixel's width over its height. */
  readonly pixelAspect?: Ratio;
  /** Degrees clockwise. */
  readonly rotation?: number;
  readonly mirrored?: boolean;
}

export interface VideoTrack extends Display {
  readonly container: Container;
  readonly codec: Codec;
  /**
   * The elementary stream, decoder configuration first, to be read once. Chunks begin and end anywhere and are never
   * reused. A capture's first bytes may belong to a picture whose headers are missing, and lost bytes leave no mark.
   */
  readonly chunks: AsyncIterable<Uint8Array>;
  readonly stamps: Stamps;
  /** The first bytes of `chunks`, up to `length`, before they are read. A pipe gives what comes without delay. */
  lookAhead(length: number): Promise<{ readonly bytes: Uint8Array; readonly isWhole: boolean }>;
  /** Lets go of a pipe, whose writer may never end. */
  close(): Promise<void>;
}

/** Receives one sentence for each fault that reading works around. */
export type Warn = (message: string) => void;

/** The input holds no video that arac decodes. */
export class ContainerError extends Error {
  readonly userFacing = true;

  /** It is `convertible` if it does hold video, which other tools can read. */
  constructor(
    message: string,
    readonly convertible = false,
  ) {
    super(message);
  }
}

/** Without a codec, the track's bytes decide. */
export interface Description extends Display {
  readonly codec?: Codec;
  /** The container's four-character code for the codec. */
  readonly tag?: string;
}

/** A track as one container's reader finds it. */
export interface FoundTrack extends Description {
  readonly pieces: AsyncIterable<Piece>;
}

/** In lowest terms; undefined unless both terms are positive. */
export function ratio(numerator: number, denominator: number): Ratio | undefined {
  if (!(numerator > 0 && denominator > 0 && numerator + denominator < Infinity)) return undefined;
  let [divisor, rest] = [numerator, denominator];
  while (rest > 0) [divisor, rest] = [rest, divisor % rest];
  return { numerator: numerator / divisor, denominator: denominator / divisor };
}

/** The whole number or NTSC rate that is nearest to `rate`, if that is within a part in `precision`. */
export function commonRate(rate: number, precision: number): Ratio | undefined {
  const rates = [ratio(Math.round(rate), 1), ratio(1000 * Math.round(1.001 * rate), 1001)];
  const errorOf = (near: Ratio | undefined): number => (near ? Math.abs(valueOf(near) / rate - 1) : Infinity);
  const [whole, ntsc] = rates.map(errorOf);
  return Math.min(whole, ntsc) <= 1 / precision ? rates[whole <= ntsc ? 0 : 1] : undefined;
}

/** A rate that was stored as a rounded period. */
export function nearestRate(rate: number): Ratio | undefined {
  return commonRate(rate, 1e5) ?? ratio(Math.round(1e4 * rate), 1e4);
}

export function valueOf({ numerator, denominator }: Ratio): number {
  return numerator / denominator;
}
