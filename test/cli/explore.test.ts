import { describe, expect, it } from 'vitest';
import { bestOf, drawSheet, formatSheet, sweep, type Row } from '../../explore/index.js';
import { arac, sourceFile, workspace } from '../workspace.js';

const SOURCE = `const LANES = 1
kernel scale(in x: u8, out y: u8) {
  assert(LANES < 9, "=too many")
  loop i in 0..16 / LANES { emit y = wrap<u8>(sum([for k in 0..LANES: x@k])) }
}`;

function setUp() {
  const files = workspace();
  const sweep = (...args: string[]) => arac('explore', files.write('scale.ara', SOURCE), ...args);
  return { files, sweep, data: `x=${files.write('x.txt', '1\n2\n3\n4\n')}` };
}

describe('arac explore', () => {
  it('times each point, marks the best, and records those that fail', async () => {
    const { files, sweep, data } = setUp();
    const { code, stdout } = await sweep(
      '--vary',
      'LANES=1,2,16',
      '--vary',
      'tile=BR,XX',
      '--in',
      data,
      '-o',
      files.path('out.csv'),
      '--json',
    );
    const points = JSON.parse(stdout);
    expect([code, points.map(({ status }: Row) => status)]).toEqual([
      0,
      ['ok', 'does not fit', 'ok', 'does not fit', 'invalid', 'invalid'],
    ]);
    expect(points[0]).toMatchObject({
      values: { LANES: '1', tile: 'BR' },
      arrayArea: 32,
      usedArea: 1,
      cycles: 47 + 16,
      microseconds: 63 / 80,
      best: true,
    });
    expect(points[1].reason).toMatch(/basic cell/);
    expect(String(files.read('out.csv')).split('\n')[1]).toMatch(
      /^1,1,BR,ok,32,1,1,[\d.]+,63,0.7875,yes,,s\w+,6,[\d.]+,0,,0,0,,,$/,
    );
    expect(String(files.read('out.svg'))).toContain('LANES=2 tile=BR');
    expect(files.list()).not.toContain('out.csv.partial');
  });

  it('merges shards into what one sweep gives, and misses none', async () => {
    const { files, sweep } = setUp();
    const axes = ['--vary', 'LANES=1..=3'];
    await sweep(...axes, '-o', files.path('whole.csv'));
    const parts = [1, 2].map((index) => files.path(`part${index}.csv`));
    for (const [at, part] of parts.entries()) await sweep(...axes, '--shard', `${at + 1}/2`, '-o', part);
    files.write(
      'part2.csv',
      `\ufeff${String(files.read('part2.csv')).replaceAll(',', ';').replaceAll('\n', '\r\n\r\n')}`,
    );
    expect((await arac('explore', '--merge', ...parts, '-o', files.path('merged.csv'))).code).toBe(0);
    expect(files.read('merged.csv')).toEqual(files.read('whole.csv'));
    expect(await arac('explore', '--merge', parts[0])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('point 2 of 3'),
    });
    const edited = files.write('edited.csv', String(files.read('whole.csv')).replace(',ok,', ',fine,'));
    expect((await arac('explore', '--merge', edited)).stderr).toContain('row 1 has `fine` for a status');
    await sweep('--vary', 'LANES=2,3,4', '--shard', '2/2', '-o', parts[1]);
    expect((await arac('explore', '--merge', ...parts)).stderr).toContain('different sweeps');
  });

  it('records a size that the tile cannot make, and goes on', async () => {
    const { code, stdout } = await setUp().sweep('--vary', 'size=8x8,6x5,0x5', '--json');
    expect([code, JSON.parse(stdout)]).toMatchObject([
      0,
      [
        { status: 'invalid', reason: '8x8 is not made of whole tiles of 3 × 5' },
        { status: 'ok' },
        { status: 'invalid' },
      ],
    ]);
  });

  it.each([
    [['--vary', 'delays.basik=1'], 2, 'delays.basic'],
    [['--vary', 'size=7x5'], 2, 'whole tiles of 3 × 5'],
    [['--vary', 'LANES=two'], 2, 'takes integers'],
    [['--vary', 'LANS=1,2'], 1, 'LANES'],
    [['--vary', 'seed=1', '--shard', '3/2'], 2, 'I from 1 to N'],
    [[], 2, '--vary'],
    [['--vary', 'system.bus.latenzy=1'], 2, 'did you mean `system.bus.latency`'],
    [['--vary', 'bus.latency=1'], 2, 'system.bus.latency'],
    [['--vary', 'system.bus.latency=long'], 2, 'takes a number'],
    [['--vary', 'system.cache.block.ways=1,2'], 2, 'add --vary system.cache.kind=block'],
    [['--vary', 'system=ideal,embedded'], 2, 'a system shows only in real work'],
    [['--vary', 'seed=1', '--axes', 'time,energy'], 2, 'energy shows only in real work'],
    [['--vary', 'seed=1', '--axes', 'time,traffic'], 2, 'traffic shows only in real work'],
    [['--vary', 'seed=1', '--axes', 'time,time'], 2, 'Expected two of'],
    [['--vary', 'tracks.word:flag=2:1,3'], 2, 'takes 2 values joined by `:`, not `3`'],
    [['--vary', 'tracks=2', '--vary', 'tracks.flag:word=1:2'], 2, '`tracks.word` is varied twice'],
    [['--vary', 'operations.xor.delay=1'], 2, 'no field `operations.xor.delay`'],
    [['--vary', 'seed=1', '--clip', 'examples/data/moving.y4m'], 2, '--clip takes no FILE'],
  ])('refuses %j', async (args, code, message) => {
    expect(await setUp().sweep(...args)).toMatchObject({ code, stderr: expect.stringContaining(message) });
  });
});

describe('what a design costs', () => {
  const SMALL = ['--vary', 'size=6x5'];

  it('has the silicon of tracks, deeper cells and added operations', async () => {
    const designs = 'arch:tracks:depths.memory=aram:2:256,aram:3:256,aram:2:512,aram-xor:2:256';
    const [plain, ...others] = JSON.parse((await setUp().sweep(...SMALL, '--vary', designs, '--json')).stdout);
    const verdicts = others.map(({ siliconMm2, cycles, best }: typeof plain) => [
      siliconMm2 > plain.siliconMm2,
      cycles,
      best,
    ]);
    expect([plain.best, ...verdicts]).toEqual([true, ...Array(3).fill([true, plain.cycles, false])]);
  });

  it("follows an added operation's delay, where there is one", async () => {
    const source = 'kernel mix(in a: u8, in b: u8, out y: u8) { loop i in 0..4 { emit y = a ^ b } }';
    const axes = ['--vary', 'arch=aram,aram-xor', '--vary', 'operations.xor.delay=1,4'];
    const { stdout, stderr } = await arac('explore', sourceFile(source), ...SMALL, ...axes, '--json');
    const [plain, same, quick, slow] = JSON.parse(stdout).map(({ fmaxMHz }: Row) => 1000 / fmaxMHz!);
    expect([same - plain, quick < 4, slow > 4]).toEqual([0, true, true]);
    expect(stderr).toContain('aram has no `operations.xor.delay`');
  });

  it('under measured delays is what the measured preset costs', async () => {
    const { sweep } = setUp();
    const [model, measured] = JSON.parse((await sweep(...SMALL, '--vary', 'delays=model,measured', '--json')).stdout);
    const [{ fmaxMHz, microseconds }] = JSON.parse((await sweep(...SMALL, '--arch', 'aram-osu018', '--json')).stdout);
    expect([measured, model.microseconds < microseconds]).toMatchObject([{ fmaxMHz, microseconds }, true]);
  });

  it('in each system is what a run there reports, and can be plotted again by other costs', async () => {
    const files = workspace();
    const source = `kernel down(out y: u8, param n: u8) { loop i in 0..n { emit y = load<1>(64 * i) } }`;
    const regions = [{ address: 0, shape: [64, 64] }];
    const systemOf = (block = {}) =>
      files.write('mine.json', JSON.stringify({ extends: 'embedded', regions, cache: { block } }));
    const work = [files.write('down.ara', source), '--param', 'n=32', '--energy', '--json', '--system'];
    const axis = ['--vary', 'system.cache.block.x:y:lookup=32:1:0,4:8:assisted,3:1:0'];
    const { stdout } = await arac('explore', ...work, systemOf(), ...axis, '-o', files.path('out.csv'));
    const [flat, tall, odd] = JSON.parse(stdout);
    expect([flat.hits, flat.memoryWords, tall.hits > 4 * tall.misses]).toEqual([0, 8 * flat.misses, true]);
    expect(odd).toMatchObject({ status: 'invalid', reason: expect.stringContaining('cache.block.x') });
    const run = JSON.parse((await arac('run', ...work, systemOf({ x: 4, y: 8, lookup: 17 }))).stdout);
    expect(tall).toMatchObject({
      cycles: run.cycles,
      siliconMm2: expect.closeTo(run.siliconMm2, 3),
      cacheMm2: expect.closeTo(run.cacheMm2, 3),
      memoryWords: run.memory.words,
      energyNJ: expect.closeTo(run.energyNJ, 2),
    });

    const again = ['--merge', files.path('out.csv'), '--axes', 'energy,traffic', '--plot', files.path('again.svg')];
    expect(JSON.parse((await arac('explore', ...again, '--json')).stdout)[1]).toEqual({ ...tall, best: true });
    expect(String(files.read('again.svg'))).toContain('Energy against traffic');
  });

  it('is read from the files of an earlier release, as far as they have it', async () => {
    const old = workspace().write(
      'old.csv',
      'point,size,status,array_area,used_area,contexts,fmax_mhz,cycles,microseconds,best,reason,sweep,points\n' +
        '1,6x5,ok,30,9,1,90,8,0.1,yes,,s1,2\n2,6x10,ok,60,5,1,90,8,0.1,,,s1,2\n',
    );
    expect(JSON.parse((await arac('explore', '--merge', old, '--json')).stdout)).toMatchObject([
      { best: true },
      { best: false },
    ]);
    expect((await arac('explore', '--merge', old, '--axes', 'area,energy')).stderr).toContain('did not measure energy');
  });
});

describe('the plot', () => {
  const costs = [
    [1, 9],
    [1, 9],
    [5, 2],
    [5.01, 2.01],
    [5.02, 2],
    [5, 2.02],
    [7, 8],
    [7, 8],
  ];
  const rows = costs.map(([usedArea, microseconds], at): Row => {
    return { number: at + 1, values: [`<v${at + 1}>`], status: 'ok', usedArea, microseconds };
  });

  it('numbers every point, equal or beaten, apart from the others, and says what each number is', async () => {
    const svg = await drawSheet({ sweep: 's', points: 8, keys: ['key'], rows });
    const texts = [...svg.matchAll(/<text font-size[^>]*? x="([\d.-]+)" y="([\d.-]+)"[^>]*>([^<]*)/g)];
    const labels = texts.filter(([, x, y]) => +x > 0 && +y > 0 && +y < 405);
    expect(labels.map(([, , , text]) => text).sort()).toEqual(['1=2', '3', '4', '5', '6', '7=8']);
    const near = (a: string[], b: string[]) => Math.abs(+a[1] - +b[1]) < 7 && Math.abs(+a[2] - +b[2]) < 12;
    expect(labels.filter((a) => labels.some((b) => a !== b && near(a, b)))).toEqual([]);
    const table = texts.filter(([, , y]) => +y > 480).map(([, , , text]) => text);
    expect(table.join(' ')).toBe(
      costs.map(([x, y], at) => `${at + 1} &lt;v${at + 1}&gt; ${x.toFixed(2)} ${y.toFixed(2)}`).join(' '),
    );
  });
});

it('sweeps from the library, with warnings by callback', async () => {
  const files = workspace();
  const warnings: string[] = [];
  const { rows } = await sweep(files.write('scale.ara', SOURCE), {
    vary: [{ key: 'LANES', values: [1, 16] }],
    run: { inputs: { x: files.write('x.txt', '1 '.repeat(20)) } },
    onWarning: (warning) => warnings.push(warning),
  });
  expect(rows).toMatchObject([{ status: 'ok', cycles: 47 + 16 }, { status: 'invalid' }]);
  expect(warnings).toEqual([expect.stringContaining('16 of the 20 items')]);
});

describe('the sheet', () => {
  const row = (number: number, usedArea: number, microseconds: number): Row => ({
    number,
    values: [],
    status: 'ok',
    usedArea,
    microseconds,
  });

  it('finds the points that brute force finds unbeaten', () => {
    const rows = Array.from({ length: 60 }, (_, at) =>
      row(at, (at * 37) % 11, 12 - ((at * 37) % 11) + ((at * 53) % 7)),
    );
    const beats = (a: Row, b: Row) =>
      a.usedArea! <= b.usedArea! &&
      a.microseconds! <= b.microseconds! &&
      (a.usedArea! < b.usedArea! || a.microseconds! < b.microseconds!);
    expect(bestOf(rows)).toEqual(new Set(rows.filter((one) => !rows.some((other) => beats(other, one)))));
  });

  it('keeps text from being read as a formula', () => {
    const rows: Row[] = [{ number: 1, values: ['=1+1', '-3'], status: 'invalid', reason: '@"a", b' }];
    expect(formatSheet({ sweep: 's', points: 1, keys: ['a', 'b'], rows })).toContain(
      `1,'=1+1,-3,invalid,,,,,,,,"'@""a"", b",s,1`,
    );
  });
});
