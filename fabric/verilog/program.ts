/** What the exporter needs to know of a compiled program. */
import type { ContextBits } from '../engine.js';

/** Every name and note is the user's text, and may hold anything. */
export interface ExportedContext extends ContextBits {
  readonly name: string;
  readonly inputNames?: readonly string[];
  readonly outputNames?: readonly string[];
  /** What each slot holds, and what each result byte is. */
  readonly slotNotes?: readonly string[];
  readonly resultNotes?: readonly string[];
  /** Where each cell comes from in the source, by its id on the device. */
  readonly cellNotes?: ReadonlyMap<number, string>;
}
