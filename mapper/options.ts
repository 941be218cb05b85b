import type { Architecture } from '../fabric/index.js';
import type { Macrocell } from '../frontend/graph.js';

/** The forms that a kernel passes through, each of which can be printed. */
export const STAGES = ['covered', 'optimised', 'scheduled', 'cells'] as const;
export type Stage = (typeof STAGES)[number];

export interface MapOptions {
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
