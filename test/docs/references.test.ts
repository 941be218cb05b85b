/** The manual's links lead somewhere, and its references leave nothing out. */
import { existsSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { loadCommands } from '../../cli/commands.js';
import * as api from '../../index.js';
import { arac } from '../workspace.js';
import { blocksOf, PAGES, proseOf, textOf } from './pages.js';

const MANUAL = PAGES.map(textOf).join('\n');

function linksOf(page: string): string[] {
  const links = [...proseOf(page).matchAll(/\]\(([^)\s]+)\)|src="([^"]+)"/g)].map(([, link, image]) => link ?? image);
  const local = links.filter((link) => !/^https?:/.test(link));
  return local.map((link) => (link.startsWith('#') ? page + link : posix.join(posix.dirname(page), link)));
}

function anchorsOf(page: string): string[] {
  const headings = [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) => heading.toLowerCase());
  return headings.map((heading) => heading.replace(/[^\w -]/g, '').replaceAll(' ', '-'));
}

function resolves(link: string): boolean {
  const [path, anchor] = link.split('#');
  return existsSync(path) && (anchor === undefined || anchorsOf(path).includes(anchor));
}

function unmentioned(names: Iterable<string>, text: string): string[] {
  return [...names].filter((name) => !new RegExp(`(?<![\\w-])${name}(?![\\w-])`).test(text));
}

/** The names of an object's fields, and of those of the first entry of each list in it. */
function fieldsOf(report: object): string[] {
  return Object.entries(report).flatMap(([name, value]) => [name, ...(value?.[0]?.name ? fieldsOf(value[0]) : [])]);
}

test.each(PAGES)('the links and paths in %s exist', (page) => {
  const paths = proseOf(page).match(
    /(?<=`)(cli|contexts|fabric|frontend|macrocells|mapper|media|test|view)\/[\w./-]*(?=`)/g,
  );
  const exported = (path: string) => page === 'docs/use/verilog.md' && path.startsWith('contexts/');
  expect([...linksOf(page), ...(paths ?? [])].filter((link) => !resolves(link) && !exported(link))).toEqual([]);
});

test('the README lists every page', () => {
  expect(['README.md', ...linksOf('README.md')]).toEqual(expect.arrayContaining(PAGES));
});

test('every command has a section, and every flag is explained', async () => {
  const commands = await loadCommands();
  expect(anchorsOf('docs/reference/commands.md')).toEqual(
    expect.arrayContaining(commands.map((command) => command.name())),
  );
  const flags = commands.flatMap(({ options }) => options.map(({ short, long }) => short ?? long!));
  expect(unmentioned(flags, MANUAL)).toEqual([]);
});

test('every function, class and constant of the API is explained', () => {
  expect(unmentioned(Object.keys(api), textOf('docs/reference/api.md') + textOf('docs/use/filters.md'))).toEqual([]);
});

test.each([
  ['compile', 'examples/fir.ara'],
  ['run', 'examples/fir.ara', '--in', 'x=examples/data/square-wave.txt'],
  ['decode', 'samples/mpeg2.m2v', '--frames', '1'],
])('every JSON field of %s is explained', async (...args) => {
  const section = textOf('docs/reference/commands.md').split('## JSON')[1];
  expect(unmentioned(fieldsOf(JSON.parse((await arac(...args, '--json')).stdout)), section)).toEqual([]);
});

test('the architecture file that the manual shows is the preset', () => {
  const shown = blocksOf('docs/reference/architecture-files.md').find(({ language }) => language === 'json')!;
  expect(JSON.parse(shown.text)).toEqual(api.loadArchitecture('aram'));
});
