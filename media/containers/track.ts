/** What every container gives: one video track, as the bytes of an elementary stream. */

/** `mpeg2` includes MPEG-1, and `mpeg4` its short header. */
export type Codec = 'mpeg2' | 'h263' | 'mpeg4';

export type Container = 'elementary' | 'program' | 'transport' | 'mp4' | 'avi';

export interface Ratio {
  readonly numerator: number;
  readonly denominator: number;
}

export interface VideoTrack {
  readonly container: Container;
  readonly codec: Codec;
  /** Frames a second, if the container states it. */
  readonly frameRate?: Ratio;
  /** A pixel's width over its height, if the container states it. */
  readonly pixelAspect?: Ratio;
  /**
   * The elementary stream, decoder configuration first, to be read once. Chunks begin and end anywhere and are never
   * reused. A capture's first bytes may belong to a picture whose headers are missing, and lost bytes leave no mark.
   */
  readonly chunks: AsyncIterable<Uint8Array>;
}

/** Receives one sentence for each fault that reading works around. */
export type Warn = (message: string) => void;

/** The input holds no video that arac decodes. */
export class ContainerError extends Error {
  readonly userFacing = true;
}

/** A track as one container's reader finds it. Without a codec, its bytes decide. */
export interface FoundTrack extends Omit<VideoTrack, 'container' | 'codec'> {
  readonly codec?: Codec;
  /** The container's four-character code for the codec. */
  readonly tag?: string;
}

/** In lowest terms; undefined unless both terms are positive. */
export function ratio(numerator: number, denominator: number): Ratio | undefined {
  if (!(numerator > 0 && denominator > 0)) return undefined;
  let [divisor, rest] = [numerator, denominator];
  while (rest > 0) [divisor, rest] = [rest, divisor % rest];
  return { numerator: numerator / divisor, denominator: denominator / divisor };
}
