/** Lays out one context. Its argument and result are plain data, so it can run on a worker thread. */
import type { Architecture } from '../../fabric/architecture.js';
import { deviceOf } from '../../fabric/device.js';
import { CompileError, type Diagnostic } from '../../frontend/diagnostics.js';
import { layOut, UnroutableError, type Layout, type MemoryAssignment } from '../../mapper/layout/index.js';
import type { Netlist } from '../../mapper/netlist.js';

export interface LayoutTask {
  readonly netlist: Netlist;
  readonly architecture: Architecture;
  readonly seed: number;
  readonly clockMHz: number;
  readonly memories: MemoryAssignment;
  readonly region?: readonly number[];
}

export interface Refusal {
  readonly refusal: readonly Diagnostic[];
  /** If the context was placed, but not routed. */
  readonly nearestMiss?: Layout;
}

export type LayoutOutcome = { readonly layout: Layout } | Refusal;

export function runLayoutTask({ netlist, architecture, ...options }: LayoutTask): LayoutOutcome {
  try {
    return { layout: layOut(netlist, deviceOf(architecture), options) };
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    return { refusal: error.diagnostics, nearestMiss: error instanceof UnroutableError ? error.layout : undefined };
  }
}
