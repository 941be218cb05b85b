import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { arac, workspace } from '../workspace.js';

test("GTKWave's converters read the waveforms, and give every signal and time back", async () => {
  const files = workspace();
  await arac('run', 'examples/fir.ara', '--in', 'x=examples/data/square-wave.txt', '--vcd', files.path('fir.vcd'));
  execFileSync('vcd2fst', [files.path('fir.vcd'), files.path('fir.fst')]);
  const returned = execFileSync('fst2vcd', [files.path('fir.fst')], { encoding: 'utf8' });
  const outline = (vcd: string) => [...vcd.matchAll(/^\$var wire (\d+) \S+ (\S+)|^#(\d+)$/gm)].map((m) => m.slice(1));
  expect(outline(returned)).toEqual(outline(String(files.read('fir.vcd'))));
  expect(returned).toContain(`b${(1000).toString(2).padStart(16, '0')} `);
});
