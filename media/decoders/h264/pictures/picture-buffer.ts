/** The decoded picture buffer: which slot each frame has, and when it is shown (C.4). */
import type { Show } from '../../common/codec.js';
import { TooLargeError } from '../../common/errors.js';
import { dropsAll, type SliceHeader } from '../headers/slice-header.js';
import type { Layout } from './layout.js';
import { OrderCounter } from './order-count.js';
import { type Reference, References } from './references.js';

interface Waiting {
  readonly frame: Reference;
  readonly show: Show;
}

export class PictureBuffer {
  readonly references = new References();
  private readonly counter = new OrderCounter();
  private waiting: Waiting[] = [];
  private ids = 0;
  private lastFrameNum?: number;
  /** The order count of the last frame that had to be shown early, because memory is smaller than the stream's buffer. */
  private hurried = -Infinity;

  constructor(readonly layout: Layout) {}

  /** How many reference frames are missing before a picture. */
  gapBefore({ identity: { isIdr, frameNum }, parameters: { sequence } }: SliceHeader): number {
    if (isIdr || this.lastFrameNum === undefined || frameNum === this.lastFrameNum) return 0;
    return (frameNum - this.lastFrameNum - 1) & ((1 << sequence.frameNumBits) - 1);
  }

  /** Makes room for a picture, showing the frames that must go first, and gives its frame. */
  *begin(header: SliceHeader): Generator<Show, Reference> {
    const { identity, parameters } = header;
    if (identity.isIdr) {
      yield* this.flush();
      this.references.frames = [];
    }
    this.fillGap(header);
    const order = this.counter.count(identity, parameters.sequence);
    let slot;
    while ((slot = this.freeSlot()) < 0) {
      const { frame, show } = this.takeEarliest();
      if (parameters.sequence.bufferedFrames >= this.layout.slots) this.hurried = frame.order;
      yield show;
    }
    if (order < this.hurried && !dropsAll(header)) {
      throw new TooLargeError(
        'the stream reorders more frames than the 16 MiB of external memory hold beside its references',
      );
    }
    return { id: this.ids++, slot, frameNum: identity.frameNum, order };
  }

  /** Takes in a decoded frame, and gives those whose turn has come. One without a `show` is only a reference. */
  *end(frame: Reference, header: SliceHeader, show: Show | undefined): Generator<Show> {
    const { sequence } = header.parameters;
    if (header.identity.isReference) this.references.add(frame, header.markings, sequence);
    if (dropsAll(header)) {
      yield* this.flush();
      this.counter.restart();
      frame.order = frame.frameNum = 0;
    }
    if (header.identity.isReference) this.lastFrameNum = frame.frameNum;
    if (show) this.waiting.push({ frame, show });
    while (this.waiting.length > sequence.reorderedFrames) yield this.takeEarliest().show;
  }

  *flush(): Generator<Show> {
    while (this.waiting.length > 0) yield this.takeEarliest().show;
    this.hurried = -Infinity;
  }

  /** Frames that frame_num skips take their places in the sliding window (8.2.5.2). */
  private fillGap(header: SliceHeader): void {
    const { sequence } = header.parameters;
    const before = this.references.frames.at(-1);
    for (let back = Math.min(this.gapBefore(header), sequence.referenceFrames); before && back > 0; back--) {
      const frameNum = (header.identity.frameNum - back) & ((1 << sequence.frameNumBits) - 1);
      const standIn = { id: this.ids++, slot: before.slot, isLost: true, frameNum, order: before.order };
      this.references.add(standIn, undefined, sequence);
      this.lastFrameNum = frameNum;
    }
  }

  private freeSlot(): number {
    const held = [...this.references.frames, ...this.waiting.map(({ frame }) => frame)];
    for (let slot = 0; slot < this.layout.slots; slot++) if (!held.some((frame) => frame.slot === slot)) return slot;
    return -1;
  }

  private takeEarliest(): Waiting {
    const earliest = this.waiting.reduce((best, other) => (other.frame.order < best.frame.order ? other : best));
    this.waiting = this.waiting.filter((other) => other !== earliest);
    return earliest;
  }
}
