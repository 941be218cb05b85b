// Bundles the built command into one script, which cli/bundled.ts loads, and keeps the bytecode of a short run and a
// short decode. The modules stay in dist/ for the library, for worker threads and for ARAC_DEBUG.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, relative, sep } from 'node:path';
import { build } from 'esbuild';
import { BYTECODE_PATH, loadBundled, SCRIPT_PATH } from '../dist/cli/bundled.js';
import { codeDigest } from '../dist/contexts/node/digest.js';

const REHEARSALS = [
  ['run', 'examples/sad.ara', '--in', 'cur=examples/data/current.pgm', '--in', 'ref=examples/data/reference.pgm'],
  ['decode', 'samples/mpeg2.m2v', '--frames', '4'],
];
/** The modules whose code is part of the cache's keys. */
const KEYED = ['contexts/compiler/compile', 'contexts/image/image-file', 'fabric/jit/engine'];

/** A script has no `import.meta`, and one that comes from bytecode cannot `import()`. Each module keeps its address. */
function asPartOfScript({ path }) {
  if (basename(path) === 'built-digests.js') {
    const digests = Object.fromEntries(KEYED.map((module) => [module, codeDigest(module)]));
    return { contents: `export const BUILT_DIGESTS = ${JSON.stringify(digests)};` };
  }
  const name = JSON.stringify(relative('dist', path).split(sep).join('/'));
  const contents = readFileSync(path, 'utf8')
    .replaceAll('import.meta.url', `new URL(${name}, distRoot).href`)
    .replace(/\bimport\((?=['"][^.])/g, 'importPackage(');
  return { contents };
}

const { outputFiles } = await build({
  entryPoints: ['dist/cli/program.js'],
  bundle: true,
  write: false,
  platform: 'node',
  format: 'cjs',
  packages: 'external',
  minify: true,
  logLevel: 'error',
  banner: { js: '(function (require, importPackage, distRoot) { "use strict"; const module = {};' },
  footer: { js: 'return module.exports; })' },
  plugins: [{ name: 'script', setup: (hooks) => hooks.onLoad({ filter: /\.js$/ }, asPartOfScript) }],
});
rmSync(BYTECODE_PATH, { force: true });
writeFileSync(SCRIPT_PATH, outputFiles[0].text);

// Another process fills the cache first, so that the compiler's bytecode is not kept, and loaded by every run.
process.env.ARAC_CACHE = mkdtempSync(join(tmpdir(), 'arac-build-'));
try {
  for (const command of REHEARSALS) execFileSync(process.execPath, ['dist/cli/main.js', ...command]);
  const { program, saveBytecode } = loadBundled();
  for (const command of REHEARSALS) if ((await program.runCli(command)) !== 0) process.exitCode = 1;
  saveBytecode();
} finally {
  rmSync(process.env.ARAC_CACHE, { recursive: true, force: true });
}
