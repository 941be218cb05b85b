import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

/** `vitest run` takes the quick tests. `--mode slow`, or naming a `.slow.ts` file, takes those that need outside tools. */
export default defineConfig(({ mode }) => {
  const slow = mode === 'slow' || process.argv.some((argument) => argument.endsWith('.slow.ts'));
  const timeout = slow ? 900_000 : 180_000;
  return {
    test: {
      include: [slow ? 'test/**/*.slow.ts' : 'test/**/*.test.ts'],
      testTimeout: timeout,
      hookTimeout: timeout,
      // Loading the compiler afresh for each file would take longer than most of the tests do.
      isolate: slow,
      maxWorkers: '100%',
      env: {
        ARAC_CACHE: process.env.ARAC_CACHE ?? fileURLToPath(new URL('node_modules/.cache/arac', import.meta.url)),
      },
    },
  };
});
