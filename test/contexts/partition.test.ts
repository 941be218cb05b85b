import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { decodeImage } from '../../contexts/image/decode-image.js';
import { compileReport, encodeImage, loadImage, openMachine } from '../../contexts/index.js';
import type { Architecture } from '../../contexts/index.js';
import { preset } from '../../fabric/index.js';

/** A quarter of `aram`, so that small kernels overflow it. */
const SMALL = { ...preset('aram')!, name: 'small', repeats: { x: 2, y: 2, mirror: true } } as Architecture;
const x = Array.from({ length: 40 }, (_, i) => ((i * 7919) % 60001) - 30000);
const s16 = (value: number) => (value << 16) >> 16;

function source(text: string) {
  const file = join(mkdtempSync(join(tmpdir(), 'arac-split-')), 'big.ara');
  writeFileSync(file, text);
  return file;
}

const polynomial = (ports: string, loop: string, end = '') =>
  source(`kernel poly(in x: s16, out y: s16, result total: u16${ports}) {
    state sum: u16 = 9
    ${loop} {
      var v = x
      for k in 0..4 { v = wrap<s16>(((v * x) >> 7) + x@1) }
      emit y = v
      next sum = wrap<u16>(sum + v)
      result total = next sum
      ${end}
    }
  }`);

function expected(count: number) {
  const y = x
    .slice(0, count)
    .map((sample, i) => [0, 1, 2, 3].reduce((v) => s16(((v * sample) >> 7) + (x[i - 1] ?? 0)), sample));
  return { outputs: { y }, results: { total: y.reduce((sum, v) => (sum + v) & 0xffff, 9) } };
}

describe('a kernel that is too large for the array', () => {
  it('runs as several contexts that hand values over in memory cells, from a stored image too', async () => {
    const image = decodeImage(encodeImage(await loadImage(polynomial('', 'loop i in 0..40'), { arch: SMALL })));
    const { splits, contexts } = compileReport(image);
    expect(contexts.length).toBeGreaterThan(1);
    expect(splits[0].reason).toBe('`poly` needs 16 multiplier cells, but `small` has 4');
    expect(splits[0].overheadCycles).toBe(47 * (contexts.length - 1));
    expect(splits[0].cuts[0]).toMatchObject({ after: 'poly.1', line: 5, bytes: 2, through: 'memory cells' });
    for (const engine of ['jit', 'step', 'dataflow'] as const) {
      const machine = await openMachine(image, { engine });
      expect([machine.kernels.map(({ name }) => name), machine.buffers]).toEqual([['poly'], []]);
      for (let launch = 0; launch < 2; launch++)
        expect(machine.kernel('poly').launch({ inputs: { x } })).toMatchObject(expected(40));
    }
  });

  it('hands values over through the host when the steps have no bound, and ends on data', async () => {
    const machine = await openMachine(polynomial('', 'loop', `until x == ${x[29]}`), { arch: SMALL });
    const { cycles, ...outcome } = machine.kernel('poly').launch({ inputs: { x } });
    expect(outcome).toEqual(expected(30));
    const report = machine.report();
    expect(new Set(report.splits[0].cuts.map(({ through }) => through))).toEqual(new Set(['host']));
    expect(report.contexts.reduce((sum, c) => sum + c.activeCycles + c.stallCycles + c.overheadCycles, 0)).toBe(cycles);
  });

  it('is refused with the reason if it is one recurrence', async () => {
    const file = source(`kernel power(in x: s16, out y: s16) {
      state p: s16 = 3
      loop i in 0..9 {
        next p = wrap<s16>((wrap<s16>((p * p) >> 8) * x) >> 8)
        emit y = p
      }
    }`);
    await expect(loadImage(file, { arch: SMALL })).rejects.toThrow(
      /big\.ara:\d+:\d+: error: `power` needs 8 multiplier cells[^]*one recurrence is too large[^]*`p`/,
    );
  });
});
