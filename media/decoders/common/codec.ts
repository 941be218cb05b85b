/**
 * What a codec is to `decodeVideo`: a generator that parses the stream, runs its VLD context, and yields the remaining
 * work as steps. Steps take effect in order, but the codec may be ahead of them, so it never touches a frame itself.
 */
import type { Machine } from '../../../contexts/index.js';
import type { Ratio } from '../../containers/track.js';
import type { FrameStore } from './frame-store.js';
import type { PictureWork } from './picture-work.js';

export type CodecName = 'mpeg1' | 'mpeg2' | 'h263' | 'mpeg4';
export type PictureType = 'I' | 'P' | 'B';

export interface VideoFormat {
  readonly width: number;
  readonly height: number;
  /** Where the stream gives none, `decodeVideo` takes the container's, or else `nominalRate`. */
  readonly frameRate?: Ratio;
  /** The rate that the stream's clock or time stamps suggest. */
  readonly nominalRate?: Ratio;
  readonly pixelAspect?: Ratio;
  readonly fieldOrder: 'progressive' | 'top-first' | 'bottom-first';
  readonly chromaSiting: 'center' | 'left';
}

type Params = Readonly<Record<string, number>>;

export type Step =
  /** Lays the frames out anew, all grey. It comes before the first picture, and whenever the size changes. */
  | { readonly kind: 'store'; readonly store: FrameStore }
  | PictureWork
  /** Launches that change a frame, such as to extend its borders. Each gives every parameter. */
  | { readonly kind: 'launch'; readonly context: string; readonly launches: readonly Params[] }
  /** Hands a frame to the user. */
  | { readonly kind: 'show'; readonly frame: number; readonly type: PictureType; readonly format: VideoFormat };

export interface CodecHost {
  /**
   * Loads the shipped program of that name, once in a decode. Besides the codec's own contexts it has `idct_rows`,
   * `idct_columns`, `mc` and `iq`. `iq` reads the streams `blocks` and `tokens`, writes its n-th block into slot n of
   * `coefficients`, and keeps nothing from one launch to the next.
   */
  open(codec: CodecName): Promise<Machine>;
  warn(message: string): void;
}

/** `chunks` is the elementary stream, cut anywhere. */
export type Codec = (chunks: AsyncIterable<Uint8Array>, host: CodecHost) => AsyncGenerator<Step>;
