/** Yosys and OpenSTA on Debian's OSU 0.18 µm library. With UPDATE_SILICON=1, this rewrites the shipped table. */
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { afterEach, expect, test, vi } from 'vitest';
import { Library } from '../../../cli/silicon/library.js';
import { measureClock, measurePart, measureTable } from '../../../cli/silicon/measure.js';
import { RECIPES } from '../../../cli/silicon/parts.js';
import { DEBIAN_LIBERTY } from '../../../cli/silicon/session.js';
import { longestPaths } from '../../../cli/silicon/timing.js';
import { inWorkshop, type Workshop } from '../../../cli/silicon/workshop.js';
import { loadArchitecture } from '../../../contexts/index.js';
import { OSU018 } from '../../../fabric/silicon/index.js';
import { PART_NAMES } from '../../../fabric/silicon/table.js';
import { arac, workspace } from '../../workspace.js';
import { SMALL_LIBRARY } from './small-library.js';

const TEXT = readFileSync(DEBIAN_LIBERTY, 'utf8');
const LIBRARY = new Library(TEXT, DEBIAN_LIBERTY);
const SHIPPED = 'fabric/silicon/osu018.ts';
/** Another release of Yosys, or a mere renaming in the Verilog, maps a part a little differently. */
const TOLERANCE = 0.15;

const near = (value: number, share = TOLERANCE) =>
  expect.toSatisfy((actual: number) => Math.abs(actual - value) <= share * value, `within ${share} of ${value}`);

afterEach(() => vi.unstubAllEnvs());

test.runIf(process.env.UPDATE_SILICON)('rewrites the shipped table', async () => {
  const table = await inWorkshop(LIBRARY, (workshop) => measureTable(workshop, OSU018.wires));
  const source = readFileSync(SHIPPED, 'utf8').replace(/(?<=SiliconTable = )[^]*/, JSON.stringify(table));
  writeFileSync(SHIPPED, await format(source, { ...(await resolveConfig(SHIPPED)), filepath: SHIPPED }));
});

test("the shipped table has each part's sizes, and a new synthesis of the smallest agrees", () =>
  inWorkshop(LIBRARY, async (workshop) => {
    expect(await measureClock(workshop)).toBe(OSU018.clockPJ);
    for (const part of PART_NAMES) {
      expect(OSU018.parts[part].map(({ size }) => size)).toEqual(RECIPES[part].sizes);
      if (part === 'memoryBus' || part === 'sequencer') continue;
      const [{ size, um2, nW, flipFlops, pJ }] = OSU018.parts[part];
      const energies = Object.fromEntries(Object.entries(pJ).map(([event, value]) => [event, near(value)]));
      expect(await measurePart(workshop, part, size), part).toEqual({
        size,
        um2: near(um2),
        nW: near(nW),
        flipFlops,
        pJ: energies,
      });
    }
  }));

test('OpenSTA finds the same leakage', () =>
  inWorkshop(LIBRARY, async (workshop) => {
    const part = await workshop.synthesise(RECIPES.byteRegister.design(1));
    const report = await workshop.analyse(part, ['create_clock -period 10 clk', 'report_power -digits 6']);
    const [, watts] = /^Total +\S+ +\S+ +(\S+)/m.exec(report)!;
    expect(part.gates.nW).toBeCloseTo(Number(watts) * 1e9, 4);
  }));

test('a library in ps and fF gives the same delays and energies', async () => {
  const scaled = TEXT.replace('"1ns"', '"1ps"')
    .replace('(1,pf)', '(1,ff)')
    .replace(/(?:index_\d|values) ?\([^)]*\)|capacitance : [\d.]+/g, (field) =>
      field.replace(/(?<![\w.])[\d.]+(?:e[-+]?\d+)?/g, (number) => `${Number((1000 * Number(number)).toPrecision(9))}`),
    );
  const measure = async (workshop: Workshop) => {
    const box = await workshop.synthesise(RECIPES.sameTrackBox.design(1));
    const [ns] = await longestPaths(workshop, box, [['received[*]', 'sent[*]']], { wireFF: 100 });
    return [ns, (await measurePart(workshop, 'sameTrackBox', 1)).pJ.through, await measureClock(workshop)];
  };
  const expected = await inWorkshop(LIBRARY, measure);
  expect(await inWorkshop(new Library(scaled, 'scaled.lib'), measure)).toEqual(
    expected.map((value) => near(value, 0.01)),
  );
});

test('times an architecture with a slow added operation, among awkward paths', async () => {
  const { path, write, list } = workspace();
  const awkward = 'a b;$(c) [exit] {"é';
  const operations = { product: { behaviour: '(a * b) >> 7', delay: 1 }, xor: { behaviour: 'a ^ b', delay: 1 } };
  const arch = write('mine.json', JSON.stringify({ extends: 'aram', name: 'mine', tile: ['B'], operations }));
  const liberty = write(`${awkward}/${awkward}.lib`, TEXT);
  vi.stubEnv('TMPDIR', dirname(write('my $tmp [é]/.keep', '')));
  const { code, stdout, stderr } = await arac(
    'silicon',
    '--arch',
    arch,
    '--liberty',
    liberty,
    '--delays-only',
    '-o',
    path(awkward),
    '--json',
  );
  expect([code, stderr, list()]).toEqual([0, '', [awkward, 'mine.json', 'my $tmp [é]']]);

  const measured = loadArchitecture(path(`${awkward}/architecture.json`));
  const { register, basic, link, multiplier, switch: box } = OSU018.delays;
  expect(measured).toMatchObject({
    name: 'mine-osu018',
    delays: { register: near(register), switch: near(box), multiplier },
  });
  expect(measured.delays).toMatchObject({ basic: near(basic, 0.3), link: near(link, 0.3) });
  expect(measured.operations!.xor.delay).toBeLessThan(measured.delays.basic);
  expect(measured.operations!.product.delay).toBeGreaterThan(measured.delays.basic);
  for (const { estimatedUm2, synthesisedUm2 } of JSON.parse(stdout).comparisons)
    expect(estimatedUm2).toEqual(near(synthesisedUm2));
});

test('a library that the tools cannot use is named, and nothing is written', async () => {
  const { path, write, list } = workspace();
  const { code, stderr } = await arac('silicon', '--liberty', write('small.lib', SMALL_LIBRARY), '-o', path('out'));
  expect([code, list()]).toEqual([1, ['small.lib']]);
  expect(stderr).toMatch(/^error: Yosys failed with .*small\.lib: .+\n$/);
});
