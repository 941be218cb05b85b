/** What a container says about single frames, and how that finds its frame in the elementary stream. */

export interface Stamp {
  /** In seconds, from any origin. */
  readonly time: number;
  readonly duration?: number;
  /** The frame is decoded, as others may predict from it, but an edit list leaves it out. */
  readonly hidden?: boolean;
  /** No picture comes with it: the frame before stays. */
  readonly empty?: boolean;
  /** The container counts in coded order, so its n-th time is that of the n-th frame to be shown. */
  readonly coded?: boolean;
  /** The clock may jump, as a broadcast's does where it wraps or where two are joined. */
  readonly mayJump?: boolean;
}

/** A stamp comes just before the bytes in which its picture begins. */
export type Piece = Uint8Array | Stamp;

interface Entry {
  readonly position: number;
  readonly stamp: Stamp;
  next?: Entry;
}

/** A place in a track's stamps, which grow as it is read. Those that every cursor has passed are let go. */
export class Stamps {
  constructor(private passed: { next?: Entry }) {}

  /** The stamp of a picture that begins at that byte of the stream. It passes over any earlier ones. */
  claim(position: number): Stamp | undefined {
    let stamp: Stamp | undefined;
    for (let entry; (entry = this.passed.next) && entry.position <= position; this.passed = entry) stamp = entry.stamp;
    return stamp;
  }

  /** A cursor of its own, from here. */
  fork(): Stamps {
    return new Stamps(this.passed);
  }
}

export function separateStamps(pieces: AsyncIterable<Piece>): { chunks: AsyncIterable<Uint8Array>; stamps: Stamps } {
  let last: { next?: Entry } = {};
  const stamps = new Stamps(last);
  async function* chunks(): AsyncGenerator<Uint8Array> {
    let position = 0;
    for await (const piece of pieces) {
      if (piece instanceof Uint8Array) {
        position += piece.length;
        yield piece;
      } else {
        last.next = { position, stamp: piece };
        last = last.next;
      }
    }
  }
  return { chunks: chunks(), stamps };
}
