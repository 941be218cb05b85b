/** Follows a page as its reader would: saves its files, runs its code, and compares what that prints. */
import { cpSync } from 'node:fs';
import { format } from 'node:util';
import { expect, onTestFinished, vi } from 'vitest';
import { arac, workspace, type Finished, type Workspace } from '../workspace.js';
import { blocksOf, ROOT, type Block } from './pages.js';

/** Gives the folder as the page leaves it. That stays the current folder until the test ends. */
export async function follow(page: string): Promise<Workspace> {
  const files = workspace();
  for (const folder of ['examples', 'samples']) cpSync(ROOT + folder, files.path(folder), { recursive: true });
  process.chdir(files.folder);
  onTestFinished(() => process.chdir(ROOT));

  let printed = '';
  for (const block of blocksOf(page).filter(({ marker }) => !marker?.startsWith('not run: '))) {
    if (block.saveAs) files.write(block.saveAs, block.text);
    else if (block.language === 'sh') printed = await runCommands(block, files);
    else if (block.language === 'ts') printed = await runProgram(block, files);
    else if (block.language === 'ara') await compileSource(block, files);
    else if (block.language === 'text') expectShown(block, printed);
  }
  return files;
}

async function runCommands({ text, place, marker }: Block, files: Workspace): Promise<string> {
  const lines = text.replace(/\\\n/g, ' ').split('\n');
  const expected =
    marker === 'fails'
      ? { code: 1 }
      : { code: 0, stderr: marker === 'warns' ? expect.stringContaining('warning') : '' };
  let printed = '';
  for (const command of lines.map((line) => line.replace(/(^|\s)#.*/, '').trim()).filter(Boolean)) {
    const finished = await runCommand(command, files);
    expect(finished, `${place}: ${command}`).toMatchObject(expected);
    printed += finished.stdout + finished.stderr;
  }
  return printed;
}

/** Only `arac` is run, with at most a `>` after it. */
async function runCommand(command: string, files: Workspace): Promise<Finished> {
  const [words, target] = command.split(' > ');
  const [program, ...args] = words.split(/ +/);
  expect(program, `put <!-- not run: REASON --> above \`${command}\``).toBe('arac');
  const finished = await arac(...args);
  if (target) files.write(target, finished.stdout);
  return finished;
}

async function runProgram({ text, place }: Block, files: Workspace): Promise<string> {
  const path = files.write(`${fileNameOf(place)}.ts`, text.replace(`'arac'`, JSON.stringify(`${ROOT}index.ts`)));
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  try {
    await import(path);
    return log.mock.calls.map((args) => `${format(...args)}\n`).join('');
  } finally {
    log.mockRestore();
  }
}

async function compileSource({ text, place }: Block, files: Workspace): Promise<void> {
  const folder = fileNameOf(place);
  const path = files.write(`${folder}/example.ara`, text);
  const macrocell = /^macrocell (\w+)/m.exec(text)?.[1];
  const args = macrocell ? ['macrocells', 'check', macrocell, '--lib', folder] : ['compile', path];
  expect(await arac(...args), place).toMatchObject({ code: 0, stderr: '' });
}

function expectShown({ text, place, marker }: Block, printed: string): void {
  const varies = marker === 'figures vary';
  const plain = (shown: string): string => (varies ? shown.replace(/\d[\d.,]*/g, '0').replace(/ +/g, ' ') : shown);
  for (const part of varies ? text.split('\n') : [text]) {
    let rest = plain(printed);
    for (const piece of plain(part).split(/\s*…\s*/)) {
      expect(rest, place).toContain(piece);
      rest = rest.slice(rest.indexOf(piece) + piece.length);
    }
  }
}

function fileNameOf(place: string): string {
  return place.replace(/\W/g, '-');
}
