/** Where arac's own files lie. */
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder that holds media/ and macrocells/. */
export const PACKAGE_ROOT = fileURLToPath(new URL('../../', import.meta.url));

/** `.js` in a build, and `.ts` when running from the sources. */
export const CODE_EXTENSION = extname(fileURLToPath(import.meta.url));
