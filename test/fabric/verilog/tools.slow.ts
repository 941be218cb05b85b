/** What Yosys, Icarus and Verilator's lint make of the exported files. */
import { expect, test } from 'vitest';
import { writeFolder } from '../../../cli/verilog/folder.js';
import { deviceOf, PRESETS, type Architecture } from '../../../fabric/index.js';
import { exportFabric, type Files } from '../../../fabric/verilog/index.js';
import { arac, sourceFile, workspace } from '../../workspace.js';
import { ODD } from './runs.js';
import { runTool } from './simulator.js';

async function written(files: Files): Promise<string> {
  const { folder } = workspace();
  await writeFolder(folder, files);
  return folder;
}

/** Gives the design's statistics. */
async function yosys(folder: string, path: string, top: string, passes: string): Promise<string> {
  const read = `verilog_defaults -add -I rtl; read_verilog ${path}; hierarchy -check -libdir rtl -top ${top}`;
  const { passed, output } = await runTool(folder, 'yosys', '-p', `${read}; ${passes}; stat`);
  expect(passed, output.slice(-2000)).toBe(true);
  const statistics = output.slice(output.lastIndexOf('Printing statistics'));
  expect(statistics).not.toMatch(/latch/i);
  return statistics;
}

function flipFlops(statistics: string): number {
  return [...statistics.matchAll(/\$_S?DFF\w*\s+(\d+)/g)].reduce((sum, [, count]) => sum + Number(count), 0);
}

test.for([
  ['basic', 3 * 8 + 3],
  ['multiplier', 4 * 8],
  ['register', 16 * 8 + 4],
  ['memory', 256 * 8],
] as const)('Yosys synthesises a %s cell and its pins, with %i flip-flops', async ([kind, count]) => {
  const folder = await written(exportFabric(deviceOf(PRESETS.aram)));
  const top = `aram_${kind}_tile`;
  expect(flipFlops(await yosys(folder, `rtl/${top}.v`, top, 'synth -flatten -noabc; check -assert'))).toBe(count);
});

test('Yosys synthesises a context, with no loop in it', async () => {
  const { folder } = workspace();
  expect((await arac('verilog', 'examples/sad.ara', '-o', folder)).code).toBe(0);
  const statistics = await yosys(
    folder,
    'contexts/context_sad.v',
    'context_sad',
    'synth -flatten -noabc; check -assert',
  );
  expect(flipFlops(statistics)).toBeGreaterThanOrEqual(16);
});

test('Yosys elaborates a whole fabric', async () => {
  const folder = await written(exportFabric(deviceOf({ ...ODD, tracks: { word: 1, flag: 1 } })));
  expect(await yosys(folder, 'rtl/aram_fabric.v', 'aram_fabric', 'proc')).toContain('aram_memory_tile');
});

const BARE: Architecture = { ...ODD, tile: ['BB', 'BB'], switches: 'same-track', ports: { read: 0, write: 0 } };

test.for([
  ['aram', PRESETS.aram],
  ['odd sizes', ODD],
  ['one site', { ...BARE, tile: ['R'], tracks: { word: 1, flag: 1 } }],
  [
    'the most tracks, ports and lanes',
    {
      ...BARE,
      tile: ['MM', 'MM'],
      tracks: { word: 8, flag: 4 },
      ports: { read: 4, write: 4 },
      buses: { memoryWords: 16, hostWords: 16 },
    },
  ],
] as [string, Architecture][])('plain Verilator has no warning for a fabric of %s', async ([, architecture]) => {
  const folder = await written(exportFabric(deviceOf(architecture)));
  const lint = await runTool(folder, 'verilator', '--lint-only', '-y', 'rtl', 'rtl/aram_fabric.v');
  expect(lint).toEqual({ passed: true, output: '' });
});

test('with plain wires and no memory at all, `make` passes, until a cell is wrong', async () => {
  const { path, write, read } = workspace();
  const source = sourceFile('kernel module(in wire: u8, out reg: u8) { loop i in 0..9 { emit reg = wire & 15 } }');
  const architecture = write('bare.json', JSON.stringify({ ...BARE, tile: ['BBB', 'BBB', 'BRB'] }));
  expect((await arac('verilog', source, '--arch', architecture, '-o', path('out'))).code).toBe(0);
  expect((await runTool(path('out'), 'make', 'direct', 'OPT=-O0')).output).toContain('PASS: 1 launches');
  const cell = 'out/rtl/aram_basic_cell.v';
  write(cell, read(cell).toString().replace('left & right', 'left ^ right'));
  expect(await runTool(path('out'), 'make', 'direct', 'OPT=-O0')).toEqual({
    passed: false,
    output: expect.stringContaining('FAIL'),
  });
});

test('the test bench passes under Icarus, until a cell is wrong', async () => {
  const { path, write, read } = workspace();
  const source = sourceFile(`buffer sums: u8[32]
kernel fetch(in x: u8, out y: u16, param k: u8) {
  loop i in 0..9 {
    sums[i] = x@3 & load<1>(255 + i)
    emit y = x * k
  }
}
kernel save() { loop i in 0..9 { store<1>(512 + i, sums[8 - i]) } }`);
  expect((await arac('verilog', source, '-o', path('out'))).code).toBe(0);
  expect((await runTool(path('out'), 'make', 'icarus')).output.match(/PASS: 2 launches/g)).toHaveLength(2);
  const cell = 'out/rtl/aram_basic_cell.v';
  write(cell, read(cell).toString().replace('left & right', 'left ^ right'));
  expect(await runTool(path('out'), 'make', 'icarus')).toEqual({
    passed: false,
    output: expect.stringContaining('FAIL'),
  });
});
