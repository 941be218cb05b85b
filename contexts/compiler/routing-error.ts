import type { Architecture } from '../../fabric/architecture.js';
import { CompileError } from '../../frontend/diagnostics.js';
import type { DebugContext, DebugInfo } from '../image/program.js';

/** A context that was placed but could not be routed. Its layout is the nearest miss, with the conflicts. */
export class RoutingError extends CompileError {
  constructor(
    cause: CompileError,
    readonly architecture: Architecture,
    readonly context: DebugContext,
    /** By the names that the context's spans use. */
    readonly programSources: DebugInfo['sources'],
  ) {
    super(cause.diagnostics, cause.sources);
  }
}
