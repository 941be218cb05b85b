import type { Architecture } from '../fabric/index.js';
import type { Macrocell } from '../frontend/graph.js';

/** The forms that a kernel passes through, each of which can be printed. */
export const STAGES = ['folded', 'covered', 'optimised', 'scheduled', 'cells'] as const;
export type Stage = (typeof STAGES)[number];

/** What the user asks of each kernel. With neither, it is as fast as it can be while it fits. */
export interface Goal {
  /** The least area at which a step takes at most this many cycles. */
  readonly stepCycles?: number;
  /** The fewest cycles a step in at most this area. */
  readonly maxArea?: number;
}

export interface MapOptions extends Goal {
  readonly architecture: Architecture;
  /** The clock to pipeline for. */
  readonly clockMHz: number;
  /** The shipped library, then the user's. */
  readonly macrocells: readonly Macrocell[];
  /** The guess at the delay of a wire between two cells. */
  readonly wireDelayNs?: number;
  /** Receives each stage's text. A stage that is tried again is given again. */
  readonly onStage?: (stage: Stage, text: string) => void;
}
