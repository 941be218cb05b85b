import { CompileError, type Diagnostic, type Sources } from '../../frontend/diagnostics.js';
import type { Layout } from './types.js';

/** A context that fits the array's cells but not its lines. `layout` is the nearest miss, with its conflicts. */
export class UnroutableError extends CompileError {
  constructor(
    diagnostics: readonly Diagnostic[],
    readonly layout: Layout,
    sources: Sources = {},
  ) {
    super(diagnostics, sources);
  }

  override withSources(sources: Sources): UnroutableError {
    return new UnroutableError(this.diagnostics, this.layout, { ...sources, ...this.sources });
  }
}
