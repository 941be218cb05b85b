/**
 * Where a stream can be joined. One that starts between key frames is decoded from its first I picture or recovery
 * point, and frames are shown from the first that is known to be right (D.2.8).
 */
import type { SliceHeader } from './headers/slice-header.js';

export class Entry {
  /** recovery_frame_cnt, if a recovery point comes before the next picture. */
  recoveryFrames?: number;
  hasEntered = false;
  /** Until the picture that recovers has come: where decoding began, and how much later that picture is. */
  private awaited?: { readonly frameNum: number; readonly frames: number };
  /** Pictures that are shown before the one that recovers may lack their references. */
  private firstOrder = -Infinity;

  /** Whether to decode a picture that begins with this slice. */
  admits({ type, identity }: SliceHeader): boolean {
    const frames = this.recoveryFrames ?? (type === 'I' && identity.isReference ? 0 : undefined);
    this.recoveryFrames = undefined;
    if (this.hasEntered || frames === undefined) return this.hasEntered;
    this.awaited = { frameNum: identity.frameNum, frames };
    return (this.hasEntered = true);
  }

  /** Whether to show a picture that was admitted. */
  shows({ identity, parameters }: SliceHeader, order: number): boolean {
    if (identity.isIdr) this.recover(-Infinity);
    if (this.awaited) {
      const period = 1 << parameters.sequence.frameNumBits;
      const passed = (identity.frameNum - this.awaited.frameNum) & (period - 1);
      if (!identity.isReference || passed < Math.min(this.awaited.frames, period - 1)) return false;
      this.recover(order);
    }
    return order >= this.firstOrder;
  }

  /** Order counts start again. */
  restart(): void {
    this.firstOrder = -Infinity;
  }

  private recover(order: number): void {
    this.awaited = undefined;
    this.firstOrder = order;
  }
}
