/** What bundlers take in place of `zod.ts`. */
import { z } from 'zod';

export function loadZod(): typeof z {
  return z;
}
