/** The passes from graph to graph, which keep a kernel's ports, its steps and all that it does in each. */
import type { Architecture } from '../../fabric/index.js';
import type { Kernel } from '../../frontend/graph.js';
import type { Library } from '../lower/library.js';

export interface RewriteOptions {
  readonly architecture: Architecture;
  readonly library: Library;
}

const PASSES: readonly ((kernel: Kernel, options: RewriteOptions) => Kernel)[] = [];

export function rewriteKernel(kernel: Kernel, options: RewriteOptions): Kernel {
  return PASSES.reduce((current, pass) => pass(current, options), kernel);
}
