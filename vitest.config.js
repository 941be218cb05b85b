import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

/** Tests that replace a module need modules of their own. The rest share them, since loading takes seconds. */
const ISOLATED = 'test/media/decoders/{common/damage,h264/decoder,mpeg2/decoder,mpeg2/kernels,mpeg2/streams}.test.ts';

const project = (name, test) => ({ extends: true, test: { name, ...test } });

/** `vitest run` takes the quick tests. `--mode slow`, or naming a `.slow.ts` file, takes the slow ones. */
export default defineConfig(({ mode }) => {
  const slow = mode === 'slow' || process.argv.some((argument) => argument.endsWith('.slow.ts'));
  const timeout = slow ? 900_000 : 180_000;
  const cache = process.env.ARAC_CACHE ?? fileURLToPath(new URL('node_modules/.cache/arac', import.meta.url));
  const quick = [
    project('shared', { include: ['test/**/*.test.ts'], exclude: [ISOLATED], isolate: false }),
    project('isolated', { include: [ISOLATED] }),
  ];
  return {
    resolve: { alias: { arac: fileURLToPath(new URL('index.ts', import.meta.url)) } },
    test: {
      ...(slow ? { include: ['test/**/*.slow.ts'] } : { projects: quick }),
      testTimeout: timeout,
      hookTimeout: timeout,
      maxWorkers: '100%',
      experimental: { fsModuleCache: true },
      env: { ARAC_CACHE: cache },
    },
  };
});
