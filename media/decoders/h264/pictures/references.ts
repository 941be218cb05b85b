/** The reference frames: their marking (8.2.5), and the lists that a slice makes of them (8.2.4). */
import type { Sequence } from '../headers/sequence.js';
import { MARK, type Marking, type Modification, type SliceHeader } from '../headers/slice-header.js';

export interface Reference {
  /** No other frame of the stream has it. */
  readonly id: number;
  /** Its place in external memory. A frame that the stream lacks shares that of the frame before, if there is one. */
  readonly slot: number;
  /** It stands in for a frame that was lost. */
  readonly isLost?: boolean;
  frameNum: number;
  order: number;
  longTermIndex?: number;
}

/** An entry is undefined where the stream names a frame that is not there. */
export type ReferenceList = readonly (Reference | undefined)[];

export function isLongTerm(frame: Reference): boolean {
  return frame.longTermIndex !== undefined;
}

export class References {
  /** In coded order. */
  frames: Reference[] = [];

  /** Marks the picture that has just been decoded, and carries out its operations. */
  add(current: Reference, markings: readonly Marking[] | undefined, sequence: Sequence): void {
    for (const marking of markings ?? []) this.mark(marking, current, 1 << sequence.frameNumBits);
    // After operations the window has nothing to drop, unless some were lost.
    while (this.frames.length >= sequence.referenceFrames) {
      this.drop(this.frames.find((frame) => !isLongTerm(frame)) ?? this.frames[0]);
    }
    this.frames.push(current);
  }

  /** RefPicList0 and RefPicList1, as far as the slice has them. */
  lists(header: SliceHeader, order: number): ReferenceList[] {
    const initial =
      header.type === 'B' ? this.aroundInOrder(order) : [[...this.shortTerm().reverse(), ...this.longTerm()]];
    return header.referenceCounts.map((length, list) => {
      const entries = Array.from({ length }, (_, index) => initial[list].at(index));
      return this.modified(entries, header.modifications[list], header);
    });
  }

  private aroundInOrder(order: number): Reference[][] {
    const sorted = this.shortTerm().sort((a, b) => a.order - b.order);
    const before = sorted.filter((frame) => frame.order <= order).reverse();
    const after = sorted.filter((frame) => frame.order > order);
    const [first, second] = [before.concat(after, this.longTerm()), after.concat(before, this.longTerm())];
    if (second.length > 1 && first[0] === second[0]) second.splice(0, 2, second[1], second[0]);
    return [first, second];
  }

  private modified(initial: ReferenceList, steps: readonly Modification[], header: SliceHeader): ReferenceList {
    const mask = (1 << header.parameters.sequence.frameNumBits) - 1;
    let frameNum = header.identity.frameNum;
    return steps.reduce((list, { operation, value }, index) => {
      if (operation !== 2) frameNum = (frameNum + (operation === 0 ? -1 : 1) * (value + 1)) & mask;
      const frame = operation === 2 ? this.withIndex(value) : this.withFrameNum(frameNum);
      const rest = list.slice(index).filter((other) => !frame || other !== frame);
      return Array.from(list, (kept, at) => (at < index ? kept : at === index ? frame : rest.at(at - index - 1)));
    }, initial);
  }

  private mark({ operation, difference, longTerm }: Marking, current: Reference, period: number): void {
    const named = this.withFrameNum((current.frameNum - difference - 1) & (period - 1));
    if (operation === MARK.dropShort) this.drop(named);
    if (operation === MARK.dropLong) this.drop(this.withIndex(longTerm));
    if (operation === MARK.limitLong)
      this.frames = this.frames.filter((frame) => (frame.longTermIndex ?? -1) < longTerm);
    if (operation === MARK.dropAll) this.frames = [];
    const promoted = operation === MARK.makeLong ? named : operation === MARK.currentIsLong ? current : undefined;
    if (!promoted) return;
    this.drop(this.withIndex(longTerm));
    promoted.longTermIndex = longTerm;
  }

  private drop(dropped: Reference | undefined): void {
    this.frames = this.frames.filter((frame) => frame !== dropped);
  }

  private shortTerm(): Reference[] {
    return this.frames.filter((frame) => !isLongTerm(frame));
  }

  private longTerm(): Reference[] {
    return this.frames.filter(isLongTerm).sort((a, b) => a.longTermIndex! - b.longTermIndex!);
  }

  private withFrameNum(frameNum: number): Reference | undefined {
    return this.shortTerm()
      .reverse()
      .find((frame) => frame.frameNum === frameNum);
  }

  private withIndex(index: number): Reference | undefined {
    return this.frames.find((frame) => frame.longTermIndex === index);
  }
}
