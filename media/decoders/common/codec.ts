/**
 * What a codec is to `decodeVideo`. Its front end is a generator that parses the stream, runs the contexts that read
 * bits, and yields the rest as steps. Its back end carries out the work in those steps, perhaps on another thread and
 * another machine. Steps take effect in order, but the front end may be ahead of them, so it never touches a frame.
 */
import type { Machine } from '../../../contexts/index.js';
import type { Stamp } from '../../containers/stamps.js';
import type { Ratio } from '../../containers/track.js';

export type CodecName = 'mpeg1' | 'mpeg2' | 'h263' | 'mpeg4' | 'h264';
export type PictureType = 'I' | 'P' | 'B';

export interface VideoFormat {
  readonly width: number;
  readonly height: number;
  /** In a step, what the stream states. In a frame, the rate at which the clip lasts as long as its source. */
  readonly frameRate?: Ratio;
  /** The rate of the clock that the frames' times are on. Frames repeated at this rate keep their times. */
  readonly nominalRate?: Ratio;
  readonly pixelAspect?: Ratio;
  readonly fieldOrder: 'progressive' | 'top-first' | 'bottom-first';
  readonly chromaSiting: 'center' | 'left' | 'top-left';
  /** Samples run from 0 to 255, and not from 16 to 235. */
  readonly fullRange?: boolean;
  /** Degrees clockwise by which the container asks for the picture to be turned. The planes are not turned. */
  readonly rotation?: number;
  /** It also asks for the picture to be mirrored. */
  readonly mirrored?: boolean;
}

export type WorkArray = Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array;

/**
 * Launches for the back end. They begin on an empty array, and may count on external memory but not on what earlier
 * work left in buffers or parameters. So they cost the same on any thread.
 */
export interface Work<Data = unknown, Arrays = Readonly<Record<string, WorkArray>>> {
  readonly kind: 'work';
  /** Plain data, which the front end never changes afterwards. */
  readonly data: Data;
  /** The front end may use these again as soon as it is resumed. */
  readonly arrays: Arrays;
  /** The bytes of tokens that have waited in the host for it. */
  readonly tokenBytes?: number;
  /** It touches nothing that the step before it changes, nor those alongside that, so they may run at the same time. */
  readonly alongside?: boolean;
  /** Its bits follow those of the latest work with the same number, and need not wait for any other's. Default 0. */
  readonly strand?: number;
}

/** Follows the last work of a picture, and counts it. */
export interface PictureEnd {
  readonly kind: 'picture';
  /** Skipped ones too. */
  readonly macroblocks: number;
  readonly concealed: number;
}

/** Where the visible part of a plane lies in external memory. */
export interface PlanePlace {
  readonly address: number;
  readonly stride: number;
}

/** When a frame is shown. Each part is given only where it is known. */
export interface Timing {
  /** What `CodecHost.claimStamp` gave. */
  readonly stamp?: Stamp;
  /** Seconds on the stream's own clock. */
  readonly time?: number;
  /** How many periods of the format's `frameRate` it lasts, if not one. */
  readonly periods?: number;
}

/** Hands a frame to the user. These come in display order. */
export interface Show extends Timing {
  readonly kind: 'show';
  /** Y, Cb and Cr. */
  readonly places: readonly PlanePlace[];
  readonly type: PictureType;
  readonly format: VideoFormat;
  /** What `CodecHost.cycleMap` gave. */
  readonly macroblockCycles?: Float32Array;
}

/** A picture that is not coded: it gives no frame, but the one before stays for its time. */
export interface Hold extends Timing {
  readonly kind: 'hold';
}

export type Step = Work | PictureEnd | Show | Hold;

export interface CodecHost {
  /** Only the frames' times are wanted. A codec that `surveys` then reads no picture's data, and yields no work. */
  readonly headersOnly: boolean;
  /** Loads the shipped program of that name, and gives the front end's machine. It is emptied after each `Work`. */
  open(codec: CodecName): Promise<Machine>;
  /** The container's word on the frame whose first picture begins at that byte of the stream. Ask in coded order. */
  claimStamp(position: number): Stamp | undefined;
  /** If the user wants them: zeros, to which both ends add the cycles of each macroblock of a frame. Threads share it. */
  cycleMap(macroblocks: number): Float32Array | undefined;
  warn(message: string): void;
}

export interface BackEnd {
  /** The machine is using that `copy` of the program. */
  perform(work: Work, copy: number): void;
}

export interface Codec {
  /** Its front end heeds `CodecHost.headersOnly`. */
  readonly surveys?: boolean;
  /** `chunks` is the elementary stream, cut anywhere. */
  frontEnd(chunks: AsyncIterable<Uint8Array>, host: CodecHost): AsyncGenerator<Step>;
  /** Each thread makes one. */
  backEnd(machine: Machine): BackEnd;
}
