import { cpSync, readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { arac, workspace } from '../workspace.js';

const pages = ['docs/commands.md', 'docs/gallery.md'].map((path) => readFileSync(path, 'utf8'));
const blocks = pages.flatMap((page) => [...page.matchAll(/^```sh\n(.*?)^```/gms)]);
const commands = blocks.flatMap(([, block]) => block.split('\n')).filter((line) => line.startsWith('arac '));

test.each(commands)('%s', async (command) => {
  const files = workspace();
  for (const folder of ['examples', 'samples']) cpSync(folder, files.path(folder), { recursive: true });
  const project = process.cwd();
  onTestFinished(() => process.chdir(project));
  process.chdir(files.folder);
  expect(await arac(...command.split(/ +/).slice(1))).toMatchObject({ code: 0, stderr: '' });
});
