import { expect, test } from 'vitest';
import { encodeImage, loadArchitecture, loadImage } from '../../contexts/index.js';
import { readPgm, readWav, readY4m, writeWav, y4mFrame, y4mHeader } from '../../media/formats/index.js';
import { readWaveforms } from '../support/waveforms.js';
import { arac, sourceFile, workspace } from '../workspace.js';

const INVERT = 'kernel invert(in x: u8, out y: u8, param n: u16 = len(x)) { loop i in 0..n { emit y = 255 - x } }';
const GAIN = `kernel gain(in x: s16[2], out y: s16[2], param k: u2, param n: u16 = len(x), result last: s16) {
  loop i in 0..n {
    emit y = [for c in 0..2: sat<s16>(x[c] * k)]
    result last = x[0]
  }
}`;
const STAGES = `buffer scratch: u8[4]
kernel fetch() { loop i in 0..4 { scratch[i] = wrap<u8>(scratch[i] + load<1>(256 + i)) } }
kernel save() { loop i in 0..4 { store<1>(512 + i, scratch[3 - i]) } }`;

async function succeed(...args: string[]): Promise<string> {
  const { code, stdout, stderr } = await arac(...args);
  expect([code, stderr]).toEqual([0, '']);
  return stdout;
}

test('--json has the cycles, the results and the streams that were not saved', async () => {
  const x = workspace().write('x.csv', 'left,right\n1,-2\n20000,4\n');
  const report = JSON.parse(await succeed('run', '--in', `x=${x}`, sourceFile(GAIN), '--param', 'k=2', '--json'));
  expect(report).toMatchObject({ arch: 'aram', results: { last: 20000 }, emulator: { engine: 'jit' } });
  expect(report.outputs.y.flat()).toEqual([2, -4, 32767, 8]);
  const [{ launches, activeCycles, stallCycles, overheadCycles }] = report.contexts;
  expect([launches, report.emulator.steppedCycles]).toEqual([1, activeCycles]);
  expect(report.cycles).toBe(activeCycles + stallCycles + overheadCycles);
  expect(report.clockMHz).toBe(Math.min(80, report.fmaxMHz));
});

test('sound keeps its rate and channels', async () => {
  const files = workspace();
  const sound = { sampleRate: 8000, bits: 16, channels: [Int32Array.of(1, -2), Int32Array.of(3, 4)] } as const;
  const x = files.write('x.wav', writeWav(sound));
  await succeed('run', sourceFile(GAIN), '--param', 'k=3', '--in', `x=${x}`, '--out', `y=${files.path('y.wav')}`);
  expect(readWav(files.read('y.wav'))).toEqual({ ...sound, channels: [Int32Array.of(3, -6), Int32Array.of(9, 12)] });
});

test("a video's luma goes through the kernel, and its chroma around it", async () => {
  const files = workspace();
  const planes = [Uint8Array.of(0, 1, 2, 3), Uint8Array.of(50), Uint8Array.of(60)];
  const x = files.write('x.y4m', Buffer.concat([y4mHeader({ width: 2, height: 2 }), y4mFrame(planes)]));
  const outputs = ['y4m', 'pgm', 'bin', 'txt'].map((format) => `y=${files.path(`y.${format}`)}`);
  await succeed('run', sourceFile(INVERT), '--in', `x=${x}`, '--out', ...outputs);
  const luma = [255, 254, 253, 252];
  const frames = [];
  for await (const frame of (await readY4m(files.read('y.y4m'))).frames) frames.push(frame.planes.map((p) => [...p]));
  expect(frames).toEqual([[luma, [50], [60]]]);
  expect(readPgm(files.read('y.pgm'))).toEqual({ width: 2, height: 2, maxValue: 255, pixels: Uint16Array.from(luma) });
  expect([[...files.read('y.bin')], String(files.read('y.txt'))]).toEqual([luma, '255\n254\n253\n252\n']);
});

test('kernels run in order, on buffers and external memory from files', async () => {
  const files = workspace();
  const stdout = await succeed(
    ...['run', sourceFile(STAGES), '--check'],
    ...['--load', `0x100=${files.write('m.bin', Uint8Array.of(1, 2, 3, 4))}`],
    ...['--in', `scratch=${files.write('s.txt', '10 20 30 40')}`],
    ...['--dump', `512:4=${files.path('m.txt')}`, '--out', `scratch=${files.path('s.bin')}`],
  );
  expect([String(files.read('m.txt')), [...files.read('s.bin')]]).toEqual(['44\n33\n22\n11\n', [11, 22, 33, 44]]);
  expect(stdout).toContain('The array agrees with the dataflow engine.');
});

test('a stream on standard output moves the report to standard error', async () => {
  const x = workspace().write('x.txt', '1 2');
  const { stdout, stderr } = await arac('run', sourceFile(INVERT), '--in', `x=${x}`, '--out', 'y=-');
  expect(stdout).toBe('254\n253\n');
  expect(stderr).toContain('Host software is not timed.');
});

test('a DOT graph runs, with a statement of what was assumed', async () => {
  const files = workspace();
  const graph = files.write('sum.dot', 'digraph sum { 1 [label = ADD]; }');
  const inputs = [`1_in0=${files.write('a.txt', '100')}`, `1_in1=${files.write('b.txt', '100')}`];
  const report = JSON.parse(await succeed('run', graph, '--width', '8', '--in', ...inputs, '--json'));
  expect(Object.values(report.outputs)).toEqual([[200 - 256]]);
  expect(report.assumptions.join()).toContain('Missing operands');
});

test('--check names the first value that differs', async () => {
  const files = workspace();
  const [honest, other] = [
    await loadImage(sourceFile(INVERT)),
    await loadImage(sourceFile(INVERT.replace('255 - x', '255 - min(x, 6)'))),
  ];
  const image = files.write('mixed.arx', encodeImage({ ...honest, debug: other.debug }));
  const x = files.write('x.txt', '5 6 7 8');
  const { code, stderr } = await arac('run', image, '--check', '--in', `x=${x}`, '--out', `y=${files.path('y.txt')}`);
  expect([code, stderr]).toEqual([
    1,
    'error: the engines disagree: y[2] is 248 on the array, and 249 in the dataflow engine\n',
  ]);
  expect(files.list()).not.toContain('y.txt');
});

test('--vcd shows what the ports carried, over the cycles chosen', async () => {
  const files = workspace();
  const run = ['run', sourceFile(INVERT), '--in', `x=${files.write('x.txt', '5 6 7')}`, '--json', '--vcd'];
  const { cycles } = JSON.parse(await succeed(...run, files.path('all.vcd')));
  const all = readWaveforms(String(files.read('all.vcd')));
  expect(all).toHaveLength(cycles);
  expect(all.filter((now) => now['ports.x_take'] === 1).map((now) => now['ports.x'])).toEqual([5, 6, 7]);
  expect(all.filter((now) => now['ports.y_emit'] === 1).map((now) => now['ports.y'])).toEqual([250, 249, 248]);
  expect(all.at(-1)!['ports.done']).toBe(1);
  await succeed(...run, files.path('part.vcd'), '--vcd-cycles', '47:49');
  expect(readWaveforms(String(files.read('part.vcd')))).toEqual(all.slice(47, 49));
  const early = await arac(...run, files.path('early.vcd'), '--vcd-cycles', '0:47');
  expect(early.stderr).toContain('the array starts in cycle 47');
});

test('faults in the input exit 1, and wrong usage exits 2, each with its cause', async () => {
  const files = workspace();
  const [invert, good] = [files.write('invert.ara', INVERT), `x=${files.write('good.txt', '1')}`];
  const endless = files.write('endless.ara', 'kernel wait(in x: u8) { loop { until x == 9 } }');
  const cases: [string[], number, string][] = [
    [[invert, '--in', `x=${files.write('big.txt', '1\n\n256')}`], 1, 'big.txt:3: x[1]: 256 is outside 0 to 255'],
    [[invert, '--in', `x=${files.path('none.txt')}`], 1, 'none.txt: no such file or directory'],
    [[invert, '--in', `x=${files.write('bad.wav', 'text')}`], 1, 'bad.wav: not a WAV file'],
    [[invert, '--in', good, '--out', 'yy=-'], 1, 'the program has no output or buffer `yy`; choose from y'],
    [[invert, '--in', good, '--param', 'n=70000'], 1, 'parameter `n` of kernel `invert`: 70,000 is outside'],
    [[invert, '--in', good, '--out', `y=${files.path('y.pgm')}`], 1, 'give the size of this one with --size'],
    [[invert, '--in', good, '--arch', 'aram-x3'], 1, 'there is no architecture `aram-x3`; did you mean'],
    [[endless, '--in', good], 1, 'kernel `wait` was still running after 10,001,000 cycles'],
    [['builtin:mpg2'], 1, 'did you mean `mpeg2`?'],
    [[invert], 2, 'give it a file with --in x=PATH'],
    [[invert, '--in', 'x=a.gif'], 2, 'the extension picks the format'],
    [[invert, '--in', good, '--engine', 'fast'], 2, 'jit, step, dataflow'],
    [[invert, '--in', good, '--param', 'n=many'], 2, 'Expected an integer'],
  ];
  for (const [args, code, message] of cases) {
    expect(await arac('run', ...args)).toEqual({ code, stdout: '', stderr: expect.stringContaining(message) });
  }
});

test('--real reads and writes the values of streams, parameters, results and buffers', async () => {
  const files = workspace();
  const source = sourceFile(`type q = fixed<s16, 8>
buffer bias: q[1]
kernel scale(in x: q, out y: { v: q, n: u8 }, param k: fixed<u8, 4>, result last: q) {
  loop i in 0..2 {
    emit y = { v: sat<q>(round<4>(x * k) + bias[0]), n: i }
    result last = x
  }
}`);
  const image = files.path('scale.arx');
  await succeed('compile', source, '-o', image);
  const data = ['--in', `x=${files.write('x.dat', '1.0 -2.5')}`, `bias=${files.write('b.txt', '0.125')}`];
  const run = [...data, '--param', 'k=1.5', '--out', `bias=${files.path('out.txt')}`, '--real'];
  const { outputs, results } = JSON.parse(await succeed('run', image, ...run, '--json'));
  expect(outputs.y).toEqual([
    { v: 1.625, n: 0 },
    { v: -3.625, n: 1 },
  ]);
  expect([results, String(files.read('out.txt'))]).toEqual([{ last: -2.5 }, '0.125\n']);
  expect(await succeed('run', source, ...run, '--engine', 'dataflow')).toContain(
    'last = -2.5\n\ny: 2 items\n  1.625 0\n',
  );
  expect(await arac('run', image, ...data, '--param', 'k=24')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--real'),
  });
});

test("--real reads a filter's taps, with as many fraction bits as it was compiled for", async () => {
  const files = workspace();
  const data = ['--in', `x=${files.write('x.txt', '100 0')}`, `c=${files.write('c.txt', '0.5 -0.25')}`];
  const run = ['run', 'builtin:fir', '--engine', 'dataflow', ...data, '--out', 'y=-'];
  for (const shift of [[], ['-D', 'SHIFT=8']])
    expect((await arac(...run, ...shift, '--real')).stdout).toBe('50\n-25\n');
  expect((await arac(...run)).stderr).toContain('--real');
});

test.each(['jit', 'step', 'dataflow'])(
  'input that is left unread, or read past its end, is warned of by %s',
  async (engine) => {
    const files = workspace();
    const stderrOf = async (items: number) => {
      const data = ['--in', `x=${files.write('x.txt', '1 '.repeat(items))}`, '--param', 'n=100'];
      return (await arac('run', files.write('invert.ara', INVERT), ...data, '--engine', engine)).stderr;
    };
    expect(await stderrOf(101)).toContain('warning: kernel `invert` takes 100 of the 101 items of `x`');
    expect([await stderrOf(100), await stderrOf(97)]).toEqual(['', '']);
    expect(await stderrOf(40)).toContain('warning: kernel `invert` takes 100 items of `x`, which has 40 items');
  },
);

test("a clock above the array's is warned of, with how to raise that", async () => {
  const files = workspace();
  const run = ['run', files.write('invert.ara', INVERT), '--in', `x=${files.write('x.txt', '1')}`, '--clock', '90'];
  expect((await arac(...run)).stderr).toMatch(/^warning: --clock 90 .* aram caps .* 80 MHz.*`clockMHz`.*--arch.*\n$/);
  const fast = files.write('fast.json', JSON.stringify({ ...loadArchitecture('aram'), clockMHz: 90 }));
  expect(JSON.parse(await succeed(...run, '--arch', fast, '--json')).clockMHz).toBe(90);
  await arac('compile', files.path('invert.ara'), '--clock', '90', '-o', files.path('invert.arx'));
  expect((await arac('run', files.path('invert.arx'), ...run.slice(2, 4))).stderr).toContain('caps');
});

test("a Y4M file's tags are kept", async () => {
  const files = workspace();
  const x = files.write('x.y4m', 'YUV4MPEG2 W1 H1 F30:1 Ip A1:1 Cmono XCOLORRANGE=FULL\nFRAME\n0');
  await succeed('run', sourceFile(INVERT), '--in', `x=${x}`, '--out', `y=${files.path('y.y4m')}`);
  expect(files.read('y.y4m').toString('latin1')).toBe(
    'YUV4MPEG2 W1 H1 F30:1 Ip A1:1 Cmono XCOLORRANGE=FULL\nFRAME\n\xcf',
  );
});
