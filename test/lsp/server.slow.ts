import { afterAll, expect, test } from 'vitest';
import type { CompletionItem, DocumentSymbol, Hover, InlayHint, Location, MarkupContent } from 'vscode-languageserver';
import { startEditor } from './client.js';

const SHARED = `const N = 256
enum mode { plain, doubled }
/// How far apart two values are.
fn distance(a, b) { return abs(a - b) }
`;

const SAD = `import "shared.ara"
kernel sad(in cur: u8, in ref: u8, out total: u16, param how: mode) {
  loop i in 0..N {
    state sum: u20 = 0
    let apart = distance(cur, ref)
    next sum = sum + apart
    emit total = next sum when apart < 10 && how == mode.plain
    if apart > 200 { let large = apart }
  }
}
`;

const editor = await startEditor({
  'shared.ara': SHARED,
  'sad.ara': SAD,
  'other.ara': 'import "shared.ara"\nconst M = 2 * N\n',
});
afterAll(async () => expect(await editor.stop()).toBe(0));

const places = (locations: Location[]): string[] =>
  locations
    .map(({ uri, range: { start } }) => `${uri.split('/').at(-1)}:${start.line + 1}:${start.character + 1}`)
    .sort();

async function hover(place: string, name = 'sad.ara'): Promise<string | undefined> {
  const answer = await editor.ask<Hover | null>('hover', name, place);
  return (answer?.contents as MarkupContent | undefined)?.value;
}

test('errors and warnings come as the text changes, and go when it is mended', async () => {
  expect(await editor.type('sad.ara')).toEqual([]);
  expect(
    await editor.type('sad.ara', SAD.replace('sum + apart', 'sum + aprat').replaceAll('\n', '\r\n')),
  ).toMatchObject([
    {
      severity: 1,
      message: 'there is no `aprat` here\nhelp: did you mean `apart`?',
      range: { start: { line: 5, character: 21 }, end: { line: 5, character: 26 } },
    },
  ]);
  expect(await editor.type('sad.ara', SAD.replace(/\}\n$/, '  emit total = sum\n}'))).toMatchObject([
    { severity: 2, range: { start: { line: 9 } } },
  ]);
  expect(await editor.type('sad.ara')).toEqual([]);
});

test('an unsaved change of an imported file reaches the file that imports it', async () => {
  const importer = editor.nextDiagnostics('sad.ara');
  expect(await editor.type('shared.ara', SHARED.replace('256', '258'))).toEqual([]);
  expect((await importer)[0].message).toContain('this value can reach 65,544');
  const faulty = editor.nextDiagnostics('sad.ara');
  await editor.type('shared.ara', SHARED.replace('abs(a', 'abs(c'));
  expect(await faulty).toMatchObject([
    { range: { start: { line: 4 } }, message: expect.stringContaining('shared.ara:4:32') },
  ]);
  await editor.type('shared.ara');
});

test('a hover gives the range where the name stands, its type, and its comment', async () => {
  expect(await hover('state s|um')).toContain('u20: 0 to 65,025, which fits u16');
  expect(await hover('= next s|um')).toContain('0 to 65,034');
  expect(await hover('let a|part')).toContain('0 to 255, which fits u8');
  expect(await hover('large = a|part')).toContain('201 to 255');
  expect(await hover('0..|N')).toMatch(/const N = 256[^]*\n256\n/);
  expect(await hover('= dis|tance')).toContain('How far apart two values are.');
  expect(await hover('a|bs', 'shared.ara')).toContain('abs(x)');
  expect(await hover('ker|nel')).toBeUndefined();
});

test('a hover follows variables through the loops of a kernel that runs in order', async () => {
  const source =
    'kernel k(in x: u4, out y: u8) {\n var t = 0\n loop i in 0..3 { t = t + x }\n loop j in 0..2 { emit y = t }\n}';
  expect(await editor.type('untitled:new', source)).toEqual([]);
  expect(await hover('y = |t', 'untitled:new')).toContain('0 to 45');
});

test('definitions and references follow scopes and imports', async () => {
  const definition = async (place: string) => places(await editor.ask('definition', 'sad.ara', place));
  expect(await definition('= dis|tance')).toEqual(['shared.ara:4:4']);
  expect(await definition('(c|ur, ref')).toEqual(['sad.ara:2:15']);
  expect(await definition('mode.pl|ain')).toEqual(['shared.ara:2:13']);
  expect(await definition('"sha|red')).toEqual(['shared.ara:1:1']);
  const references = async (place: string, includeDeclaration: boolean) =>
    places(await editor.ask('references', 'sad.ara', place, { context: { includeDeclaration } }));
  expect(await references('0..|N', true)).toEqual(['other.ara:2:15', 'sad.ara:3:16', 'shared.ara:1:7']);
  expect(await references('state |sum', false)).toEqual(['sad.ara:6:10', 'sad.ara:6:16', 'sad.ara:7:23']);
});

test('completion offers what is in scope, also in a line that does not parse yet', async () => {
  await editor.type('sad.ara', SAD.replace('sum + apart', 'sum + (mode. +'));
  const labels = async (place: string) =>
    (await editor.ask<CompletionItem[]>('completion', 'sad.ara', place)).map(({ label }) => label);
  expect(await labels('(mode.|')).toEqual(['plain', 'doubled']);
  const names = await labels('sum + (|');
  expect(names).toEqual(expect.arrayContaining(['apart', 'i', 'cur', 'distance', 'N', 'wrap', 'while', 'u16']));
  expect(names).not.toContain('large');
  await editor.type('sad.ara');
});

test('the outline has kernels with their ports and states', async () => {
  const [kernel, ...others] = await editor.ask<DocumentSymbol[]>('documentSymbol', 'sad.ara');
  expect([others, kernel.name, kernel.range.end.line]).toEqual([[], 'sad', 8]);
  expect(kernel.children!.map(({ detail, name }) => `${detail} ${name}`)).toEqual([
    'in cur',
    'in ref',
    'out total',
    'param how',
    'state sum',
  ]);
});

test('a save brings each line its cells, and the server answers meanwhile', async () => {
  const hints = () =>
    editor.ask<InlayHint[]>('inlayHint', 'sad.ara', '|', {
      range: { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } },
    });
  const compiled = editor.save('sad.ara');
  expect(await hover('let a|part')).toContain('0 to 255');
  expect(await hints()).toEqual([]);
  await compiled;
  const labels = new Map((await hints()).map(({ position, label }) => [position.line + 1, label]));
  expect(labels.get(2)).toMatch(/^1 cycle a step, area \d+, [\d.]+ MHz/);
  expect(labels.get(6)).toMatch(/^\d basic$/);
  await editor.type('sad.ara', `\n${SAD}`);
  expect(await hints()).toEqual([]);
});

test('a kernel that does not fit the array is refused after a save', async () => {
  await editor.type('big.ara', 'buffer b: u8[8192]\nkernel k(in x: u13, out y: u8) { emit y = b[x] }');
  const refused = editor.nextDiagnostics('big.ara');
  await editor.save('big.ara');
  expect(await refused).toMatchObject([{ severity: 1, message: expect.stringMatching(/^[^/]*memory cells/) }]);
});
