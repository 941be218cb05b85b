import { expect, test } from 'vitest';
import { decodeImage } from '../../contexts/image/decode-image.js';
import { arac, sourceFile, workspace } from '../workspace.js';

const PRODUCT = `kernel product(in a: u8, in b: u8, out y: u16) {
  loop i in 0..4 {
    let both = a * b
    emit y = both
  }
}`;

test('the JSON report adds up, and charges each cell to a source line', async () => {
  const files = workspace();
  const { stdout } = await arac('compile', sourceFile(PRODUCT), '--json', '-o', files.path('p.arx'));
  const report = JSON.parse(stdout);
  const [{ cells, area, utilization, fmaxMHz, cellsByLine, criticalPath }] = report.contexts;
  expect([report.arch, report.fmaxMHz]).toEqual(['aram', fmaxMHz]);
  expect([area, utilization]).toEqual([cells.basic + cells.multiplier + cells.register + 4 * cells.memory, area / 240]);
  const total = (items: Record<string, number>[], key: string) => items.reduce((sum, item) => sum + item[key], 0);
  expect(total(cellsByLine, 'area')).toBe(area);
  expect(cellsByLine.find(({ line }: { line: number }) => line === 3).cells.multiplier).toBe(1);
  expect(1000 / total(criticalPath, 'delayNs')).toBeCloseTo(fmaxMHz, 1);
  expect(decodeImage(files.read('p.arx')).contexts[0].report.cells).toEqual(cells);
});

test('the text report says what limits the step rate', async () => {
  const twice = 'buffer b: u8[64]\nkernel pairs(in i: u5, out y: u9) { loop k in 0..4 { emit y = b[i] + b[i + 7] } }';
  const { stdout } = await arac('compile', sourceFile(twice));
  expect(stdout).toMatch(/pairs: one step in 2 cycles, limited by .*\bb\b/);
});

test('every stage that --emit lists can be printed', async () => {
  const file = sourceFile(PRODUCT);
  const stages = (await arac('compile', file, '--emit', 'list')).stdout.trim().split('\n');
  expect(stages).toEqual(expect.arrayContaining(['graph', 'cells', 'placement']));
  for (const stage of stages) expect((await arac('compile', file, '--emit', stage)).stdout).toMatch(/^\/\/ product\n./);
  expect(await arac('compile', file, '--emit', 'grpah')).toMatchObject({ code: 2, stderr: /did you mean `graph`/ });
});

test('an error names an imported file as the user can open it', async () => {
  const files = workspace();
  const part = files.write('parts/part.ara', 'fn narrow(x) {\n  return y\n}');
  const main = files.write('main.ara', 'import "parts/part.ara"\nkernel k(in x: u8, out y: u8) { emit y = narrow(x) }');
  const { code, stderr } = await arac('compile', main);
  expect([code, stderr.slice(0, part.length + 3)]).toEqual([1, `${part}:2:`]);
  expect(stderr).toContain('2 |   return y');
});

test('a printed architecture can be edited and compiled for', async () => {
  const files = workspace();
  const printed = (await arac('arch', 'aram')).stdout.replace('"aram"', '"mine"');
  const arch = files.write('mine.json', Buffer.from(`\ufeff${printed.replaceAll('\n', '\r\n')}`, 'utf16le'));
  expect(JSON.parse((await arac('compile', sourceFile(PRODUCT), '--arch', arch, '--json')).stdout).arch).toBe('mine');
  const broken = await arac('arch', files.write('broken.json', printed.replace('"mine",', '"mine"')));
  expect([broken.code, broken.stderr]).toEqual([1, expect.stringContaining('broken.json:4:3: not valid JSON')]);
  expect((await arac('arch')).stdout).toMatch(/^aram +12 × 20 +112 +16 +48 +16 /m);
});

test('the clock comes from the flag or else the source, and missing it is a warning', async () => {
  const file = sourceFile(`const CLOCK_MHZ = 1000\n${PRODUCT}`);
  expect(await arac('compile', file, '--clock', '80')).toMatchObject({ code: 0, stderr: '' });
  const { code, stderr } = await arac('compile', file);
  expect([code, stderr]).toEqual([0, expect.stringMatching(/^warning: `product` reaches .* short of the 1000 MHz/)]);
});
