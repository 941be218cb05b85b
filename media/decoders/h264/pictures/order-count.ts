/** Picture order counts (8.2.1). */
import type { OrderCoding, Sequence } from '../headers/sequence.js';
import type { PictureIdentity } from '../headers/slice-header.js';

export class OrderCounter {
  /** Of the last reference picture. */
  private msb = 0;
  private lsb = 0;
  /** Of the last picture. */
  private frameNum = 0;
  private frameNumOffset = 0;
  private topAboveFrame = 0;

  /** Pictures are given in coded order. */
  count(identity: PictureIdentity, { order, frameNumBits }: Sequence): number {
    if (identity.isIdr) this.msb = this.lsb = this.frameNumOffset = 0;
    else if (identity.frameNum < this.frameNum) this.frameNumOffset += 1 << frameNumBits;
    this.frameNum = identity.frameNum;
    const frames = this.frameNumOffset + identity.frameNum;
    if (order.type === 2) return 2 * frames - (identity.isReference ? 0 : 1);
    const top = order.type === 0 ? this.fromLsb(identity, 1 << order.lsbBits) : fromCycle(identity, order, frames);
    const bottom = top + identity.bottomDelta + (order.type === 1 ? order.offsetForBottomField : 0);
    this.topAboveFrame = Math.max(0, top - bottom);
    return Math.min(top, bottom);
  }

  /** The last picture dropped all references, and now counts as 0. */
  restart(): void {
    this.msb = this.frameNum = this.frameNumOffset = 0;
    this.lsb = this.topAboveFrame;
  }

  private fromLsb({ orderLsb, isReference }: PictureIdentity, period: number): number {
    const step = orderLsb - this.lsb;
    const msb = this.msb + (step <= -period / 2 ? period : step > period / 2 ? -period : 0);
    if (isReference) [this.msb, this.lsb] = [msb, orderLsb];
    return msb + orderLsb;
  }
}

function fromCycle(
  { isReference, topDelta }: PictureIdentity,
  order: OrderCoding & { type: 1 },
  frames: number,
): number {
  const { cycle } = order;
  const references = cycle.length === 0 ? 0 : Math.max(0, frames - (isReference ? 0 : 1));
  const expected = cycle.reduce((sum, offset, k) => sum + offset * Math.ceil((references - k) / cycle.length), 0);
  return expected + (isReference ? 0 : order.offsetForNonReference) + topDelta;
}
