/** Whole SVG files. The same input always gives the same bytes. */
import type { Architecture, DebugInfo } from '../contexts/index.js';
import { deviceOf } from '../fabric/device.js';
import type { Kernel } from '../frontend/graph.js';
import { drawArray } from './array/draw-array.js';
import { drawGraph } from './draw-graph.js';
import { svgSheet, type Drawing } from './drawing.js';

/** What the viewer needs of an `Image`. Its layouts may have conflicts. */
export interface Design {
  readonly name: string;
  readonly architecture: Architecture;
  readonly debug: DebugInfo;
}

/** The placed and routed contexts of a design, side by side. */
export function drawContexts({ architecture, debug }: Design): string {
  return svgSheet(debug.contexts.map((context) => drawArray(context, deviceOf(architecture))));
}

/** The dataflow graphs of kernels, side by side. */
export async function drawGraphs(kernels: readonly Kernel[]): Promise<string> {
  const drawings: Drawing[] = [];
  for (const kernel of kernels) drawings.push(await drawGraph(kernel));
  return svgSheet(drawings);
}
