import { chromaOffset, frameAddress, type Layout } from '../pictures/layout.js';

/** The luma or the chroma of a frame. Nothing passes between the two, so they are reconstructed apart. */
export interface Target {
  readonly layout: Layout;
  readonly slot: number;
  readonly chroma: boolean;
  /** If the user wants them: the cycles of each macroblock so far. */
  readonly cycleMap?: Float32Array;
}

/** The first sample of the target's luma or chroma, in its own frame or another. */
export function planesAddress({ layout, slot: own, chroma }: Target, slot = own): number {
  return frameAddress(layout, slot) + (chroma ? chromaOffset(layout) : 0);
}
