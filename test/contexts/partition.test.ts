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

/** No two of its operations are alike, so folding gains nothing. */
const unlike = (ports: string, loop: string, end = '') =>
  source(`kernel mixed(in x: s16, out y: s16, result total: u16${ports}) {
    state sum: u16 = 9
    ${loop} {
      let p = wrap<s16>((x * x@1) >> 7)
      let q = wrap<s16>((p ^ x) + 77)
      let r = max(q, x) | 3
      let t = sat<s16>(abs(r) - p)
      let v = min(t, q) & r
      emit y = v
      next sum = wrap<u16>(sum + v)
      result total = next sum
      ${end}
    }
  }`);

function expected(count: number) {
  const y = x.slice(0, count).map((sample, i) => {
    const p = s16((sample * (x[i - 1] ?? 0)) >> 7);
    const q = s16((p ^ sample) + 77);
    const r = Math.max(q, sample) | 3;
    return Math.min(Math.abs(r) - p, 32767, q) & r;
  });
  return { outputs: { y }, results: { total: y.reduce((sum, v) => (sum + v) & 0xffff, 9) } };
}

describe('a kernel that is too large for the array', () => {
  it('runs as several contexts that hand values over in memory cells, from a stored image too', async () => {
    const image = decodeImage(encodeImage(await loadImage(unlike('', 'loop i in 0..40'), { arch: SMALL })));
    const { splits, contexts } = compileReport(image);
    expect(contexts.length).toBeGreaterThan(1);
    expect(splits[0].reason).toMatch(/^`mixed` needs \d+ basic cells, but `small` has 28$/);
    expect(splits[0].overheadCycles).toBe(47 * (contexts.length - 1));
    expect(splits[0].stepCycles).toBe(contexts.length);
    expect(splits[0].cuts[0]).toMatchObject({ after: 'mixed.1', bytes: 2, through: 'memory cells' });
    for (const engine of ['jit', 'step', 'dataflow'] as const) {
      const machine = await openMachine(image, { engine });
      expect([machine.kernels.map(({ name }) => name), machine.buffers]).toEqual([['mixed'], []]);
      for (let launch = 0; launch < 2; launch++)
        expect(machine.kernel('mixed').launch({ inputs: { x } })).toMatchObject(expected(40));
    }
  });

  it('hands values over through the host when the steps have no bound, and ends on data', async () => {
    const machine = await openMachine(unlike('', 'loop', `until x == ${x[29]}`), { arch: SMALL });
    const { cycles, ...outcome } = machine.kernel('mixed').launch({ inputs: { x } });
    expect(outcome).toEqual(expected(30));
    const report = machine.report();
    expect(new Set(report.splits[0].cuts.map(({ through }) => through))).toEqual(new Set(['host']));
    const waiting = report.contexts.reduce((sum, { stallCycles }) => sum + stallCycles, 0);
    expect(report.splits[0].stepCycles).toBe(report.contexts.length + Math.round(waiting / 30));
    expect(report.contexts.reduce((sum, c) => sum + c.activeCycles + c.stallCycles + c.overheadCycles, 0)).toBe(cycles);
  });

  it('is folded if it is one recurrence', async () => {
    const file = source(`kernel power(in x: s16, out y: s16) {
      state p: s16 = 3
      loop i in 0..9 {
        next p = wrap<s16>((wrap<s16>((p * p) >> 8) * x) >> 8)
        emit y = next p
      }
    }`);
    const machine = await openMachine(file, { arch: SMALL });
    let p = 3;
    const y = x.slice(0, 9).map((sample) => (p = s16((s16((p * p) >> 8) * sample) >> 8)));
    expect(machine.kernel('power').launch({ inputs: { x } }).outputs).toEqual({ y });
    expect(machine.report().contexts.map(({ cells }) => cells.multiplier)).toEqual([4]);
  });
});
