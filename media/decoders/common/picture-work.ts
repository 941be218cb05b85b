/** What the parser hands to the back end for one picture. */
import { aligned, type BufferPool } from './buffer-pool.js';

/** What stays the same through a picture. */
export interface PictureSettings {
  /** Parameters of the back end's contexts, by context and name. */
  readonly params?: Readonly<Record<string, Readonly<Record<string, number>>>>;
  /** The contents of shared buffers that no kernel writes, such as quantiser matrices. */
  readonly buffers?: Readonly<Record<string, Uint8Array>>;
}

/** The streams that the back end's contexts read. */
export interface Streams<T> {
  readonly blocks: T;
  readonly tokens: T;
  readonly jobs: T;
}

/**
 * A picture that is ready for the back end. It is plain data, and its batches do not depend on each other. Its arrays
 * are the builder's, and hold until that begins another picture.
 */
export interface PictureWork {
  readonly kind: 'picture';
  readonly target: number;
  readonly settings: PictureSettings;
  readonly streams: Streams<Uint8Array>;
  /** Batch `i` has the bytes of each stream from `bounds[i]` up to `bounds[i + 1]`. */
  readonly bounds: Streams<Int32Array>;
  /** For each batch, the machine's mark of the last launch that read its bits. */
  readonly marks: Int32Array;
  /** For each macroblock that has jobs, in their order: its place in the frame, and the job after its last. */
  readonly places: Int32Array;
  readonly jobEnds: Int32Array;

  /** By place in the frame, the cycles spent on reading bits. */
  readonly parseCycles: Float32Array;
  readonly macroblocks: number;
  readonly concealed: number;
}

type WorkArray = Uint8Array | Int32Array | Float32Array;

/** A copy of the work whose arrays all lie in one buffer from the pool. */
export function pooledCopy(work: PictureWork, pool: BufferPool): { work: PictureWork; buffer: SharedArrayBuffer } {
  let end = 0;
  mapArrays(work, (array) => {
    end += aligned(array.byteLength);
    return array;
  });
  const buffer = pool.take(end);
  const copy = <T extends WorkArray>(array: T): T => {
    end -= aligned(array.byteLength);
    const Kind = array.constructor as new (buffer: SharedArrayBuffer, offset: number, length: number) => T;
    const view = new Kind(buffer, end, array.length);
    view.set(array);
    return view;
  };
  return { work: mapArrays(work, copy), buffer };
}

function mapArrays(work: PictureWork, map: <T extends WorkArray>(array: T) => T): PictureWork {
  const mapAll = <T extends WorkArray>({ blocks, tokens, jobs }: Streams<T>): Streams<T> => ({
    blocks: map(blocks),
    tokens: map(tokens),
    jobs: map(jobs),
  });
  return {
    ...work,
    streams: mapAll(work.streams),
    bounds: mapAll(work.bounds),
    marks: map(work.marks),
    places: map(work.places),
    jobEnds: map(work.jobEnds),
    parseCycles: map(work.parseCycles),
  };
}
