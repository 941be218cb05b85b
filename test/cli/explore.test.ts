import { describe, expect, it } from 'vitest';
import { bestOf, formatSheet, sweep, type Row } from '../../explore/index.js';
import { arac, workspace } from '../workspace.js';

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
    expect(String(files.read('out.csv')).split('\n')[1]).toMatch(/^1,1,BR,ok,32,1,1,[\d.]+,63,0.7875,yes,,s\w+,6$/);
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
  ])('refuses %j', async (args, code, message) => {
    expect(await setUp().sweep(...args)).toMatchObject({ code, stderr: expect.stringContaining(message) });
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
