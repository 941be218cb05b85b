import { describe, expect, it } from 'vitest';
import { loadImage, openMachine } from '../../contexts/index.js';
import { drawContexts, RunRecorder } from '../../view/index.js';
import type { TraceData } from '../../view/page/client/data.js';
import { ticksTo } from '../../view/page/client/ticks.js';
import { arac, sourceFile, workspace } from '../workspace.js';

const SOURCE = `fn lower(v) {
  let x = min(v, 50)
  return x
}
kernel k(in a: s8, out y: s32, param n: u16 = len(a)) {
  loop i in 0..n {
    let x = max(lower(a), -20)
    emit y = x * a
  }
}`;
const INPUT = [5, -7, 100, -128];
const lower = (a: number): number => Math.min(a, 50);
const clamp = (a: number): number => Math.max(lower(a), -20);

async function traceOf(launches: readonly number[][], fromCycle?: number): Promise<TraceData> {
  const recorder = new RunRecorder({ fromCycle });
  const machine = await openMachine(await loadImage(sourceFile(SOURCE)), recorder.hooks);
  for (const a of launches) machine.kernel('k').launch({ inputs: { a } });
  return recorder.traces.get('k')!.data;
}

function shown({ watches, cycles }: TraceData, line: number, label: string): number[] {
  const index = watches.findIndex((watch) => watch.line === `kernel.ara:${line}` && watch.label === label);
  expect(watches[index], `${label} on line ${line} among ${JSON.stringify(watches)}`).toBeDefined();
  return cycles.flatMap(({ values }) => values[index] ?? []).map(Number);
}

describe('the trace', () => {
  it("has each step's values once, beside their own lines, in every launch", async () => {
    const trace = await traceOf([INPUT, INPUT]);
    const twice = [...INPUT, ...INPUT];
    expect(shown(trace, 5, 'takes a =').slice(0, INPUT.length)).toEqual(INPUT);
    expect(shown(trace, 2, 'x =')).toEqual(twice.map(lower));
    expect(shown(trace, 7, 'x =')).toEqual(twice.map(clamp));
    expect(shown(trace, 8, 'emits y =')).toEqual(twice.map((a) => clamp(a) * a));
  });

  it('keeps 500 cycles, from the one that is asked for', async () => {
    const { cycles } = await traceOf(Array(400).fill(INPUT), 1000);
    expect(cycles).toHaveLength(500);
    expect(cycles[0].time).toBeGreaterThanOrEqual(1000);
    expect(cycles[0].time).toBeLessThan(1020);
  });

  it('is empty, with a warning, after the end of the run', async () => {
    const files = workspace();
    const flags = ['-o', files.path('k.html'), '--in', `a=${files.write('a.txt', '1 2')}`, '--from-cycle', '99999'];
    expect(await arac('view', sourceFile(SOURCE), ...flags)).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('leaves no cycles to step through'),
    });
  });
});

it("labels a wide port's wires by their bits", async () => {
  const svg = drawContexts(await loadImage(sourceFile(SOURCE)));
  for (const label of ['>a<', '>y bits 0–7<', '>y bits 8–15<']) expect(svg).toContain(label);
});

it('marks an axis with round numbers', () => {
  expect(ticksTo(349_771, 5)).toEqual([0, 100_000, 200_000, 300_000]);
  expect(ticksTo(0, 5)).toEqual([0]);
});
