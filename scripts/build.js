// Builds dist/: the compiled TypeScript, the files that it reads beside it, and the shipped programs' images.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('../', import.meta.url)));

rmSync('dist', { recursive: true, force: true });
const tsc = ['node_modules/typescript/bin/tsc', '--project', 'tsconfig.build.json'];
if (spawnSync(process.execPath, tsc, { stdio: 'inherit' }).status !== 0) process.exit(1);
chmodSync('dist/cli/main.js', 0o755);

const { include } = JSON.parse(readFileSync('tsconfig.build.json', 'utf8'));
for (const folder of [...include, 'samples'].filter((path) => existsSync(path))) {
  cpSync(folder, `dist/${folder}`, { recursive: true, filter: (path) => !path.endsWith('.ts') });
}

// A browser has no files, so the shipped sources become a module.
const { nodePlatform } = await import('../dist/contexts/node/platform.js');
const sources = ['macrocells', 'media'].flatMap((folder) =>
  nodePlatform.shipped.list(folder).map((name) => [`${folder}/${name}`, readFileSync(`${folder}/${name}`, 'utf8')]),
);
const shipped = JSON.stringify(Object.fromEntries(sources));
writeFileSync('dist/contexts/platform/shipped.js', `export const SHIPPED = ${shipped};\n`);

if (!process.argv.includes('--no-precompile')) {
  const { precompileBuiltins } = await import('../dist/contexts/node/precompile.js');
  await precompileBuiltins((name) => console.error(`compiling builtin:${name}`));
}
