import { expect, test } from 'vitest';
import { cacheStudyClaims, exploreClaims } from '../cli/explore-claims.js';
import { readWaveforms } from '../support/waveforms.js';
import { arac, type Workspace } from '../workspace.js';
import { PAGES, textOf } from './pages.js';
import { follow } from './reader.js';

/** What a page says in words, checked in the folder that it leaves. */
const CLAIMS: Record<string, (files: Workspace) => Promise<void>> = {
  'docs/use/explore.md': exploreClaims,
  'docs/learn/cache-study.md': cacheStudyClaims,

  async 'docs/learn/tutorial.md'(files) {
    const rows = [...textOf('docs/learn/tutorial.md').matchAll(/^\| `(\w+)` +\|(.*)\|$/gm)];
    const cycles = readWaveforms(String(files.read('envelope.vcd'))).filter((now) => now['envelope.active'] === 1);
    expect(Object.fromEntries(rows.map(([, name, cells]) => [name, cells.split('|').map(Number)]))).toEqual({
      cycle: cycles.map((now) => now['envelope.cycle']),
      x: [...Int8Array.from(cycles, (now) => now['ports.x'])],
      loudness: cycles.map((now) => now['values.loudness']),
      faded: cycles.map((now) => now['values.faded']),
      y: cycles.map((now) => now['ports.y']),
    });

    files.write('short.ara', String(files.read('envelope.ara')).replace('u16', 'u8'));
    expect((await compiled('short.ara')).area).toBeLessThan((await compiled('envelope.ara')).area);
  },

  async 'docs/reference/macrocells.md'(files) {
    const [plain, helped] = [await compiled('contrast.ara'), await compiled('contrast.ara', '--lib', 'lib')];
    expect([plain.macrocells.spread, helped.macrocells.spread]).toEqual([undefined, 1]);
    expect(plain.area - helped.area, 'four cells become two').toBe(2);
    expect((await arac('compile', 'contrast.ara', '--lib', 'lib')).stdout, 'the report lists it').toContain('spread');

    files.write('importer.ara', `import "lib/spread.ara"\n${files.read('contrast.ara')}`);
    expect((await compiled('importer.ara')).macrocells).toEqual(helped.macrocells);

    const check = () => arac('macrocells', 'check', 'spread', '--lib', 'lib', '--json');
    expect(JSON.parse((await check()).stdout)[0].cases).toBeGreaterThanOrEqual(65_536);
    files.write('lib/spread.ara', String(files.read('lib/spread.ara')).replace('"addsub"', '"add"'));
    const { code, stderr } = await check();
    const [, a, b, right, wrong] = /a = (\d+), b = (\d+), .* give (\d+), .* give (\d+)/.exec(stderr)!.map(Number);
    expect([code, right, right === wrong]).toEqual([1, Math.abs(a - b), false]);
  },
};

async function compiled(...args: string[]): Promise<{ area: number; macrocells: Record<string, number> }> {
  return JSON.parse((await arac('compile', ...args, '--json')).stdout).contexts[0];
}

test.each(PAGES)('a reader can follow %s', async (page) => {
  const files = await follow(page);
  await CLAIMS[page]?.(files);
});
