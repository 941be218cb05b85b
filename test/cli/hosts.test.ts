import { expect, test } from 'vitest';
import { openMachine } from '../../contexts/index.js';
import { formatDataFile, namedOutput } from '../../data/index.js';
import { planHost } from '../../data/run/host-plan.js';
import { readPicture, writePng } from '../../media/formats/index.js';
import { defineHost, PICTURE } from '../../media/hosts/host.js';
import { tableOf } from '../../media/hosts/signals.js';
import { arac, workspace } from '../workspace.js';

const clip = (rate: number, ...levels: string[]) =>
  `YUV4MPEG2 W1 H1 F${rate}:1 Ip A1:1 Cmono\n${levels.map((level) => `FRAME\n${level}`).join('')}`;

/** Gives each frame `factor` times, and at the end a table. */
const repeater = defineHost({
  inputs: { x: PICTURE, note: { kind: 'text', optional: true } },
  params: { factor: { lowest: 1, highest: 4, fallback: 2 } },
  outputs: ['y', 'sizes'],
  rateFactor: 'factor',
  start(_, { factor }) {
    const rows: number[][] = [];
    return {
      add({ x, note }) {
        rows.push([100_000 * (note?.text.length ?? 0)]);
        return Array.from({ length: factor }, () => ({ y: x }));
      },
      end: () => [{ sizes: tableOf(['letters'], rows) }],
      results: () => ({ half: rows.length / 2 }),
    };
  },
});

test("a host's frames, tables and figures reach their files", async () => {
  const files = workspace();
  const machine = await openMachine('examples/fir.ara', { engine: 'dataflow' });
  const inputs = { x: files.write('x.y4m', clip(25, 'a', 'b', 'c')), note: files.write('note.alist', 'abc') };
  const plan = await planHost(repeater, machine, { inputs });
  const execution = await plan(machine);
  const saved = async (name: string, path: string) => String(await formatDataFile(path, namedOutput(execution, name)));
  expect(await saved('y', 'y.y4m')).toBe(clip(50, ...'aabbcc'));
  expect([await saved('sizes', 's.csv'), execution.figures]).toEqual([
    `letters\n${'300000\n'.repeat(3)}`,
    { half: 1.5 },
  ]);
  const [passed] = (await plan(machine, () => true)).outputs;
  expect([passed.bytes.length, passed.passedItems]).toEqual([0, 6]);
});

const wiener = (...args: string[]) => arac('run', 'builtin:wiener', '--engine', 'dataflow', ...args);

test('a video is written as it comes, and a fault further on leaves no file', async () => {
  const files = workspace();
  const x = `x=${files.write('x.y4m', clip(25, 'a', 'b', ''))}`;
  expect(await wiener('--in', x, '--out', `y=${files.path('y.y4m')}`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('x.y4m: Y4M frame 3 is cut short'),
  });
  expect(files.list()).toEqual(['x.y4m']);
});

test('a filter keeps the colour of a picture', async () => {
  const files = workspace();
  const colour = { width: 1, height: 1, maxValue: 255, channels: 3, samples: Uint8Array.of(200, 100, 50) };
  await wiener('--in', `x=${files.write('x.png', await writePng(colour))}`, '--out', `y=${files.path('y.png')}`);
  const { samples } = await readPicture(files.read('y.png'));
  expect([...samples].map((level, index) => Math.abs(level - colour.samples[index]) <= 1)).toEqual([true, true, true]);
});

test('a white picture whose maximum is 15 stays white', async () => {
  const x = `x=${workspace().write('x.pgm', 'P2 1 1 15 15')}`;
  expect(JSON.parse((await wiener('--in', x, '--json')).stdout).outputs.y).toEqual([255]);
});
