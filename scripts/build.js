// Builds dist/: the compiled TypeScript, the files that it reads beside it, the shipped programs' images, and
// the command as one script.
// With --quick, for `npm start`, it checks no types and compiles no program, so its time hardly grows with the project.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('../', import.meta.url)));

const isQuick = process.argv.includes('--quick');

rmSync('dist', { recursive: true, force: true });
const { include } = JSON.parse(readFileSync('tsconfig.build.json', 'utf8'));
const folders = include.filter((path) => !path.endsWith('.ts') && existsSync(path));
if (isQuick) {
  const files = [
    ...include,
    ...folders.flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`)),
  ];
  const entryPoints = files.filter((file) => /(?<!\.d)\.ts$/.test(file));
  await build({ entryPoints, outbase: '.', outdir: 'dist', target: 'es2022', logLevel: 'error' });
} else {
  const tsc = ['node_modules/typescript/bin/tsc', '--project', 'tsconfig.build.json'];
  if (spawnSync(process.execPath, tsc, { stdio: 'inherit' }).status !== 0) process.exit(1);
}
chmodSync('dist/cli/main.js', 0o755);

for (const folder of [...folders, 'samples']) {
  cpSync(folder, `dist/${folder}`, { recursive: true, filter: (path) => !path.endsWith('.ts') });
}

// The grammar's own package has a native install script, which users are spared.
cpSync('node_modules/tree-sitter-c/tree-sitter-c.wasm', 'dist/frontend/c/tree-sitter-c.wasm');
cpSync('node_modules/tree-sitter-c/LICENSE', 'dist/frontend/c/tree-sitter-c.LICENSE');

// A browser has no files, so the shipped sources become a module.
const { nodePlatform } = await import('../dist/contexts/node/platform.js');
const sources = ['macrocells', 'media'].flatMap((folder) =>
  nodePlatform.shipped.list(folder).map((name) => [`${folder}/${name}`, readFileSync(`${folder}/${name}`, 'utf8')]),
);
const shipped = JSON.stringify(Object.fromEntries(sources));
writeFileSync('dist/contexts/platform/shipped.js', `export const SHIPPED = ${shipped};\n`);

if (!isQuick) {
  const { precompileBuiltins } = await import('../dist/contexts/node/precompile.js');
  await precompileBuiltins((name) => console.error(`compiling builtin:${name}`));
  const stdio = ['ignore', 'ignore', 'inherit'];
  if (spawnSync(process.execPath, ['scripts/bundle.js'], { stdio }).status !== 0) process.exit(1);
}
