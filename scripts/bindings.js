// Writes each media/**/NAME.bindings.ts again from the NAME.ara beside it. To add one, make an empty file of that name.
// With --check it writes nothing, and fails if one is stale. Run it with tsx.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { loadGraphs, writeBindings } from '../contexts/index.js';

const SUFFIX = '.bindings.ts';

process.chdir(fileURLToPath(new URL('../', import.meta.url)));
const isCheck = process.argv.includes('--check');
const only = process.argv.slice(2).filter((word) => word !== '--check');
const files = readdirSync('media', { recursive: true })
  .map((name) => `media/${name}`)
  .filter((file) => file.endsWith(SUFFIX) && (only.length === 0 || only.some((word) => file.includes(word))));

for (const file of files) {
  const library = relative(dirname(file), 'contexts/index.js').replaceAll(sep, '/');
  const graphsFor = (arch) => loadGraphs(file.replace(SUFFIX, '.ara'), { arch });
  const text = writeBindings(await graphsFor('aram'), { library, variants: [await graphsFor('aram-x6')] });
  const formatted = await format(text, { ...(await resolveConfig(file)), filepath: file });
  if (formatted === readFileSync(file, 'utf8')) continue;
  if (isCheck) process.exitCode = 1;
  else writeFileSync(file, formatted);
  console.log(isCheck ? `${file} is stale: run \`npm run bindings\`` : `wrote ${file}`);
}
