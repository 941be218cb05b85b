/** Bundles the page and its worker from arac's own sources. A few modules that need Node are swapped for others. */
import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { PACKAGE_ROOT } from '../contexts/node/package.js';
import { nodePlatform } from '../contexts/node/platform.js';
import { PRESETS } from '../fabric/index.js';
import { SYSTEMS } from '../fabric/system/index.js';
import { KEYWORDS } from '../frontend/syntax/tokens.js';
import { listExamples } from './examples.js';
import type { Site } from './messages.js';

const read = (name: string): string => readFileSync(PACKAGE_ROOT + name, 'utf8');

/** The text of each module that is replaced, by its name from the package's root. */
function replacements(): Record<string, string> {
  const shipped = ['macrocells', 'media'].flatMap((folder) =>
    nodePlatform.shipped.list(folder).map((name) => `${folder}/${name}`),
  );
  const { browser } = JSON.parse(read('package.json')) as { browser: Record<string, string> };
  const fromRoot = (path: string): string => path.replace('./dist/', '');
  return {
    ...Object.fromEntries(
      Object.entries(browser).map(([name, other]) => [fromRoot(name), `export * from './${fromRoot(other)}';`]),
    ),
    'contexts/platform/shipped.js': `export const SHIPPED = ${JSON.stringify(Object.fromEntries(shipped.map((name) => [name, read(name)])))};`,
    'contexts/open-machine.js': `import { openMachine as open } from './contexts/open-machine.ts';
      import { withShippedImages } from './playground/worker/shipped-images.js';
      export const openMachine = withShippedImages(open);`,
    // A drawing reads its style sheet, and nothing else that the worker reaches reads a file.
    'node:fs': `export const readFileSync = () => ${JSON.stringify(read('view/drawing.css'))};`,
    // The worker decodes bytes, on one thread.
    'node:fs/promises': 'export let open;',
    'node:timers/promises': 'export let setImmediate;',
    'node:worker_threads': 'export let MessageChannel, receiveMessageOnPort, Worker;',
  };
}

function swapping(modules: Readonly<Record<string, string>>): Plugin {
  return {
    name: 'swap',
    setup({ onResolve, onLoad }): void {
      onResolve({ filter: /^node:|^\..*\.js$/ }, ({ path, resolveDir }) => {
        const name = path.startsWith('node:')
          ? path
          : relative(PACKAGE_ROOT, `${resolveDir}/${path}`).replaceAll('\\', '/');
        return Object.hasOwn(modules, name) ? { path: name, namespace: 'swap' } : undefined;
      });
      onLoad({ filter: /./, namespace: 'swap' }, ({ path }) => ({ contents: modules[path], resolveDir: PACKAGE_ROOT }));
    },
  };
}

export async function bundle(folder: string): Promise<void> {
  const site: Site = {
    examples: listExamples(),
    presets: { arch: Object.keys(PRESETS), system: Object.keys(SYSTEMS) },
    keywords: [...KEYWORDS, 'break', 'continue'],
  };
  await build({
    absWorkingDir: PACKAGE_ROOT,
    entryPoints: { page: 'playground/page/main.ts', worker: 'playground/worker/main.ts' },
    outdir: folder,
    bundle: true,
    format: 'esm',
    minify: true,
    // A page has shared memory only under headers that a static host need not send, and one thread needs none.
    define: { SITE: JSON.stringify(site), SharedArrayBuffer: 'ArrayBuffer' },
    inject: ['playground/worker/buffer.ts'],
    // The C parser asks for these only when it finds itself under Node.
    external: ['fs/promises', 'module'],
    plugins: [swapping(replacements())],
    logLevel: 'error',
  });
}
