/** The parser of JSON with comments, on demand: a run on the presets reads no such file. */
import { createRequire } from 'node:module';
import type * as jsonc from 'jsonc-parser';

export function loadJsonc(): typeof jsonc {
  return createRequire(import.meta.url)('jsonc-parser') as typeof jsonc;
}
