import { afterEach, expect, test, vi } from 'vitest';
import { retime } from '../../../cli/silicon/retime.js';
import { loadImage } from '../../../contexts/index.js';
import { PRESETS } from '../../../fabric/index.js';
import { OSU018, siliconOf } from '../../../fabric/silicon/index.js';
import { arac, sourceFile, workspace } from '../../workspace.js';
import { SMALL_LIBRARY } from './small-library.js';

const KERNEL = `
kernel mix(in x: u8, out y: u16, param count: u8 = len(x)) {
  loop i in 0..max(count, 1) { emit y = (x ^ 90) * x + 3 }
}`;

afterEach(() => vi.unstubAllEnvs());

test('breaks an area down, with no outside tool', async () => {
  vi.stubEnv('PATH', '');
  const report = JSON.parse((await arac('silicon', '--arch', 'aram-wide', '--system', 'embedded', '--json')).stdout);
  expect(report.siliconMm2).toBe(siliconOf(PRESETS['aram-wide']).mm2);
  expect(Object.values<number>(report.breakdown).reduce((sum, mm2) => sum + mm2)).toBeCloseTo(report.siliconMm2, 4);
  expect(report.cacheMm2).toBeGreaterThan(0);
  expect((await arac('silicon')).stdout).toMatch(/aram takes about [\d.]+ mm²: an estimate for osu018_stdcells/);
});

test("timing again gives the router's clock under its delays, and half of it under twice those", async () => {
  const image = await loadImage(sourceFile(KERNEL), { arch: 'aram-xor' });
  const { architecture, contexts } = image;
  const delays = Object.fromEntries(Object.entries(architecture.delays).map(([name, ns]) => [name, 2 * ns]));
  const { xor } = architecture.operations!;
  const slow = {
    ...architecture,
    delays,
    operations: { xor: { ...xor, delay: 2 * xor.delay } },
  } as never;
  expect(retime(image, architecture)[0].retimedMHz).toBe(contexts[0].report.fmaxMHz);
  expect(retime(image, slow)[0].retimedMHz).toBeCloseTo(contexts[0].report.fmaxMHz / 2, 1);
});

test.each([
  [SMALL_LIBRARY, [], "cannot find Yosys: put `yosys` on the PATH (Debian's package is yosys)"],
  [SMALL_LIBRARY, ['--delays-only'], `is small_cells, but the table is for ${OSU018.process}`],
  [SMALL_LIBRARY.slice(0, 400), [], 'my cells.lib:'],
])('writes nothing when it cannot synthesise (%#)', async (liberty, flags, message) => {
  const { folder, path, write, list } = workspace();
  vi.stubEnv('PATH', folder);
  vi.stubEnv('TMPDIR', folder);
  const { code, stderr } = await arac(
    'silicon',
    '--liberty',
    write('my cells.lib', liberty),
    '-o',
    path('a/b'),
    ...flags,
  );
  expect([code, list()]).toEqual([1, ['my cells.lib']]);
  expect(stderr).toContain(message);
});

test('refuses to write over the architecture that it reads', async () => {
  const { folder, write } = workspace();
  const { code, stderr } = await arac(
    'silicon',
    '--arch',
    write('architecture.json', '{"extends": "aram"}'),
    '-o',
    folder,
  );
  expect([code, stderr]).toEqual([1, expect.stringContaining('is both an input and an output')]);
});

test.each([
  [['--liberty', 'x.lib']],
  [['-o', '-']],
  [['-o', 'x', '--wire-pitch', 'wide']],
  [['-o', 'x', '--delays-only', '--wire-pitch', '1']],
])('%j is wrong usage', async (flags) => expect((await arac('silicon', ...flags)).code).toBe(2));

test("refuses a temporary folder whose name would break out of ABC's script", async () => {
  const { path, write } = workspace();
  const liberty = write('a"; b/small.lib', SMALL_LIBRARY);
  vi.stubEnv('TMPDIR', path('a"; b'));
  const { code, stderr } = await arac('silicon', '--liberty', liberty, '-o', path('out'));
  expect([code, stderr]).toEqual([1, expect.stringContaining('set TMPDIR to a folder')]);
});

test('every report has the estimate, from the table that is given', async () => {
  const { path, write } = workspace();
  const configuration = OSU018.parts.configuration.map((sample) => ({ ...sample, um2: 2 * sample.um2 }));
  const table = write(
    't.json',
    JSON.stringify({ ...OSU018, process: 'mine', parts: { ...OSU018.parts, configuration } }),
  );
  const { mm2, breakdown } = siliconOf(PRESETS['aram-xor']);
  const [source, input] = [sourceFile(KERNEL), `x=${write('x.txt', '1\n')}`];
  for (const command of [
    ['silicon'],
    ['compile', source],
    ['run', source, '--in', input],
    ['run', source, '--in', input, '--engine', 'dataflow'],
    ['view', source, '-o', path('a.svg')],
    ['verilog', '-o', path('rtl')],
  ]) {
    const { stdout } = await arac(...command, '--arch', 'aram-xor', '--silicon', table, '--json');
    const expected = { siliconMm2: expect.closeTo(mm2 + breakdown.configuration, 4), siliconProcess: 'mine' };
    expect(JSON.parse(stdout), command[0]).toMatchObject(expected);
  }
});
