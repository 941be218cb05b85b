/** The configurable fabric of `aram` under Verilator, against the emulator: every line, in every cycle. */
import { afterAll, describe, expect, test } from 'vitest';
import { PRESETS, range } from '../../../fabric/index.js';
import { randomKernel } from '../../support/random-kernel.js';
import { arac, sourceFile, workspace } from '../../workspace.js';
import { decodeRun, kernelRun, passLine, randomContextsRun, type Run } from './runs.js';
import { Simulator } from './simulator.js';

const [fabric, contexts] = [new Simulator('fabric'), new Simulator('contexts')];
afterAll(() => [fabric, contexts].forEach((simulator) => simulator.remove()));

async function expectPass(simulator: Simulator, run: Run): Promise<void> {
  const { passed, output } = await simulator.run(run.files);
  expect(output).toContain(passLine(run));
  expect(passed).toBe(true);
}

test('random contexts', async () => {
  await expectPass(fabric, randomContextsRun(PRESETS.aram, range(20, 1)));
});

test.for(range(4, 1))('random kernel %i', async (seed) => {
  const kernel = randomKernel(seed, { size: 12 });
  await expectPass(fabric, await kernelRun(sourceFile(kernel.source), kernel));
});

test('what `arac verilog` writes for a decoder, with random data', async () => {
  const { folder, read } = workspace();
  const { stdout } = await arac('verilog', 'builtin:mpeg2', '--max-cycles', '1000', '-o', folder, '--json');
  const files = Object.fromEntries(JSON.parse(stdout).files.map((path: string) => [path, read(path).toString()]));
  expect((await fabric.run(files)).output).toContain('PASS: 5 launches');
});

describe('macroblocks of I, P and B pictures, through the MPEG-2 contexts', () => {
  let decoded: Promise<Run> | undefined;
  const decode = (): Promise<Run> => (decoded ??= decodeRun('samples/mpeg2.m2v', 4, [4, 150, 320, 420]));

  test('the launches cover every context, and switches between them', async () => {
    const { launches, files } = await decode();
    const modules = Object.keys(files).filter((path) => /^contexts\/.*\.v$/.test(path));
    expect(new Set(launches.map(({ context }) => context)).size).toBe(modules.length);
    expect(files['tb/script.txt'].match(/^load /gm)!.length).toBeGreaterThan(2 * modules.length);
    expect(launches.some(({ found }) => found.size > 0)).toBe(true);
  });

  test('on the fabric', async () => expectPass(fabric, await decode()));

  test("on the contexts' own modules", async () => expectPass(contexts, await decode()));
});
