/** What the front ends of MPEG-1, MPEG-2, H.263 and MPEG-4 hand to their back end: a share of a picture. */
import type { Machine } from '../../../contexts/index.js';
import type { Work } from './codec.js';

/** What stays the same through a picture. */
export interface PictureSettings {
  /** Parameters of the back end's contexts, by context and name. */
  readonly params?: Readonly<Record<string, Readonly<Record<string, number>>>>;
  /** The contents of shared buffers that no kernel writes, such as quantiser matrices. */
  readonly buffers?: Readonly<Record<string, Uint8Array>>;
}

export interface ShareData {
  readonly settings: PictureSettings;
  /** Of the frames. */
  readonly stride: number;
  /** Whether a job reads the grey patch. */
  readonly readsGrey: boolean;
  readonly cycleMap?: Float32Array;
}

export type ShareArrays = {
  /** For `mc`, which predicts all the share's macroblocks in one launch. */
  readonly jobs: Uint8Array;
  /** For `iq`: a record of each coded block, and their tokens. Those of batch `i` end at `tokenEnds[i]`. */
  readonly blocks: Uint8Array;
  readonly tokens: Uint8Array;
  readonly tokenEnds: Int32Array;
  /** For `idct_columns`. */
  readonly places: Uint8Array;
  /** With a cycle map, the place in it of each job and each coded block. */
  readonly jobOwners: Int32Array;
  readonly blockOwners: Int32Array;
};

export type Share = Work<ShareData, ShareArrays>;

/** Launches that change a frame, such as to extend its borders. Each gives every parameter. */
export interface Launches {
  readonly context: string;
  readonly stride: number;
  readonly launches: readonly Readonly<Record<string, number>>[];
}

/** The `SLOTS` of `blocks.ara`. */
export function blocksInBatch(machine: Machine): number {
  return machine.buffer('dequantised').declaration.length / 64;
}
