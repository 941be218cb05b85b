import { expect, test } from 'vitest';
import { arac, workspace } from '../workspace.js';

const reportOf = async (...args: string[]) => JSON.parse((await arac('bus', ...args, '--json')).stdout);
const UNHARMED = { slips: 0, clashes: 0, wrongReads: 0, wrongInMemory: 0 };

test('with no glitch, every variant is right, and takes the periods of its closed form', async () => {
  expect(await reportOf('write:0x1fc:8', 'read:0x1fa:16', '--glitches', '0')).toMatchObject([
    { ...UNHARMED, periods: { address: 2 + 5, turnaround: 5, data: 24, release: 7, total: 43 } },
    { ...UNHARMED, periods: { total: 8 + 2 * 2 + 16 + 2 * 3 }, efficiency: 24 / 34 },
    { ...UNHARMED, periods: { total: 34 } },
  ]);
});

test.each(['1', '2', '3'])('the glitches of seed %s make addresses slip without PHASE alone', async (seed) => {
  const [fourWord, counting, guarded] = await reportOf('--glitches', '6', '--seed', seed);
  expect([fourWord.slips, counting.slips > 0, counting.wrongReads > 0]).toEqual([0, true, true]);
  expect(guarded).toMatchObject({ ...UNHARMED, glitches: 6 });
});

test('the waveforms show the words on AD, and each glitch on TRG', async () => {
  const files = workspace();
  await arac('bus', 'read:5:2', '--variant', 'guarded', '--glitches', '9', '--vcd', files.path('bus.vcd'));
  const lines = String(files.read('bus.vcd')).split('\n');
  const codeOf = (name: string) => lines.find((line) => line.endsWith(` ${name} $end`))!.split(' ')[3];
  const words = lines.filter((line) => line.startsWith('b') && line.endsWith(` ${codeOf('AD')}`));
  expect(words.map((line) => parseInt(line.slice(1), 2))).toEqual([5, NaN, 0xa0000005, NaN, 0xa0000006, NaN]);
  expect(lines.filter((line) => line === `0${codeOf('TRG')}`)).toHaveLength(4 + 4);
});

test.each([
  [['read:0'], 'Expected read:ADDRESS:WORDS'],
  [['write:0:0'], 'at least one word'],
  [['read:-1:2'], 'Expected read:ADDRESS:WORDS'],
  [['read:0xfff:2'], 'last word is at 0xfff'],
  [Array(5).fill('read:0:4096'), '20,480 words, and the limit is 16,384'],
])('%j is refused', async (args, message) => {
  expect(await arac('bus', ...args)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});
