/** Zod, on demand. It takes as long to load as all the rest of a cached start, which has nothing to check. */
import { createRequire } from 'node:module';
import type { z } from 'zod';

export function loadZod(): typeof z {
  return (createRequire(import.meta.url)('zod') as { z: typeof z }).z;
}
