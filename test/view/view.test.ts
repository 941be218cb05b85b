import { decode } from 'fast-png';
import { describe, expect, it } from 'vitest';
import { loadGraphs, loadImage, openMachine } from '../../contexts/index.js';
import { deviceOf, NONE, range } from '../../fabric/index.js';
import { cellBox, lineShape } from '../../view/array/geometry.js';
import type { Box, Point } from '../../view/drawing.js';
import { FrameRecorder } from '../../view/frame-recorder.js';
import { typeName } from '../../view/graph-nodes.js';
import { drawContexts, drawGraphs, renderPage, RunRecorder } from '../../view/index.js';
import { arac, sourceFile, workspace } from '../workspace.js';
import { HOSTILE, sampleDesign } from './designs.js';

const count = (text: string, part: string): number => text.split(part).length - 1;
const groupsOf = (svg: string, attribute: string): string =>
  svg
    .split('<g class=')
    .filter((_, i, all) => all[i].includes(attribute) || all[i - 1]?.includes(attribute))
    .join('');

function touches({ x, y, width, height }: Box, point: Point): boolean {
  return Math.abs(point.x - x - width / 2) <= width / 2 + 1.1 && Math.abs(point.y - y - height / 2) <= height / 2 + 1.1;
}

describe.each(['aram', 'aram-wide'])('the drawing of %s', (arch) => {
  const design = sampleDesign('sample', arch);
  const [{ netlist, layout }] = design.debug.contexts;
  const device = deviceOf(design.architecture);
  const svg = drawContexts(design);

  it('gives every line a place of its own, on the sites that reach it', () => {
    const words = range(device.wordLineCount).map((line) => lineShape(device, 'word', line));
    const flags = range(device.flagLineCount).map((line) => lineShape(device, 'flag', line));
    const ends = [...words, ...flags].flatMap((shape) => shape.ends);
    expect(new Set(ends.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`)).size).toBe(ends.length);
    expect(
      ends.filter((end) => end.site !== NONE && !touches(cellBox(device, device.siteCell[end.site]), end)),
    ).toEqual([]);
  });

  it('puts a dot on the driver of each net, and an arrow on each reader', () => {
    layout.routes.forEach(({ driver, steps, sinks }, net) => {
      if (steps.length === 0) return;
      const drawn = groupsOf(svg, `data-net="${net}"`);
      const points = (pattern: RegExp): Point[] => [...drawn.matchAll(pattern)].map(([, x, y]) => ({ x: +x, y: +y }));
      const tips = points(/M(\S+) ([\d.-]+)L[^LMZ]+L[^LMZ]+Z/g).slice(0, sinks.length);
      const pins = [driver, ...sinks.map(({ terminal }) => terminal)];
      [points(/cx="(.*?)" cy="(.*?)"/g)[0], ...tips].forEach((point, index) => {
        const touched = layout.placement.findIndex((cell) => touches(cellBox(device, cell), point));
        expect(touched).toBe('cell' in pins[index] ? pins[index].cell : -1);
      });
      expect(tips).toHaveLength(sinks.length);
    });
  });

  it('shows every cell, port and figure', () => {
    expect(count(svg, 'data-cell=')).toBe(netlist.cells.length);
    for (const { name } of layout.ports.filter(({ port }) => port === 'reads'))
      expect(svg).toContain(name.replace(/\[\d]$/, ''));
    expect(svg).toContain(`area 30 of 240 (13%) · ${layout.fmaxMHz.toFixed(1)} MHz`);
    expect(svg).not.toMatch(/NaN|undefined/);
  });
});

it('draws the same bytes from the same program', () => {
  expect(drawContexts(sampleDesign())).toBe(drawContexts(JSON.parse(JSON.stringify(sampleDesign()))));
});

it("keeps users' text as text", async () => {
  const design = sampleDesign(HOSTILE);
  const page = await renderPage(design);
  for (const text of [drawContexts(design), page]) expect(text).not.toMatch(/<img src=x|\0|\p{Cs}/u);
  expect(page).toContain('&lt;/script&gt;&lt;/title&gt;&lt;img src=x onerror=&quot;');
  expect(count(page, '</script>')).toBe(2);
});

describe('the graph', () => {
  it('dashes a recurrence, but not a delay that feeds forward', async () => {
    const file = sourceFile(`kernel k(in x: u8, out y: u8) {
      loop i in 0..4 {
        state total: u8 = 0
        next total = wrap<u8>(total + (x + 3)@2)
        emit y = total
      }
    }`);
    const { kernels } = await loadGraphs(file);
    const svg = await drawGraphs(kernels);
    expect(svg).toBe(await drawGraphs(kernels));
    for (const label of ['>in x<', '>• + 3<', '>• @ 2<', '>wrap&lt;u8&gt;<', '>emit y = •<'])
      expect(svg).toContain(label);
    const dashed = [...svg.matchAll(/feedback" data-net="\d+" data-line="kernel.ara:(\d)/g)].map(([, line]) => line);
    expect(dashed).toEqual(['4']);
  });

  it('is refused past its limit', async () => {
    const file = sourceFile(
      'kernel k(in x: u8, out y: u32) { loop i in 0..4 { emit y = sum([for n in 1..900: x@n]) } }',
    );
    await expect(drawGraphs((await loadGraphs(file)).kernels)).rejects.toThrow('at most 1,500 can be drawn');
  });

  it('names the narrowest type', () => {
    const ranges = [0n, 1n, 0n, 255n, 0n, 256n, -128n, 127n, -129n, 0n, -1n, 128n, -1n, -1n];
    const names = range(7).map((i) => typeName({ lo: ranges[2 * i], hi: ranges[2 * i + 1] }));
    expect(names).toEqual(['bool', 'u8', 'u9', 's8', 's9', 's9', 's1']);
  });
});

const ADDER = 'kernel add(in x: u7, out y: u8) { loop i in 0..200 { emit y = x + 1 } }';

it('measures activity on a sample of launches, and leaves the cycles as they are', async () => {
  const image = await loadImage(sourceFile(ADDER));
  const recorder = new RunRecorder();
  const machines = [await openMachine(image, recorder.hooks), await openMachine(image)];
  const x = range(200).map((i) => i >> 2);
  for (const machine of machines) for (let n = 0; n < 50; n++) machine.kernel('add').launch({ inputs: { x } });
  const activity = recorder.activity.get('add')!;
  expect(machines[0].cycles).toBe(machines[1].cycles);
  expect(activity.rate(image.debug.contexts[0].netlist.outputs[0].bytes[0]!)).toBeCloseTo(1 / 4, 1);
  expect(activity.tracedCycles).toBeLessThan(activity.activeCycles / 5);
  expect(recorder.launches).toHaveLength(50);
});

it('keeps a frame in the colours of BT.601', () => {
  const recorder = new FrameRecorder();
  const format = { width: 1, height: 1, fieldOrder: 'progressive', chromaSiting: 'left' } as const;
  const red = [81, 90, 240].map((level) => Uint8Array.of(level));
  recorder.add({ planes: red, format, type: 'I', macroblockCycles: Float32Array.of(700) });
  const png = Buffer.from(recorder.frames[0].picture!.url.split(',')[1], 'base64');
  expect([...decode(png).data]).toEqual([254, 0, 0]);
  expect(png.subarray(-4).toString('hex')).toBe('ae426082');
  expect(recorder.frames[0].cycles).toBe(700);
});

describe('arac view', () => {
  it.each([
    [2, 'must end in .svg or .html', ['-o', 'out.png']],
    [2, 'only a page can show a run', ['-o', '-', '--run']],
    [1, 'no context `ad`', ['-o', '-', '--context', 'ad']],
  ])('exits with %i and says "%s"', async (code, text, flags) => {
    expect(await arac('view', sourceFile(ADDER), ...flags)).toMatchObject({
      code,
      stderr: expect.stringContaining(text),
    });
  });

  it('draws a design that does not route, and fails', async () => {
    const files = workspace();
    const aram = JSON.parse((await arac('arch', 'aram')).stdout);
    const cramped = {
      ...aram,
      tile: ['B', 'B', 'R'],
      repeats: { x: 1, y: 3, mirror: false },
      tracks: { word: 1, flag: 1 },
    };
    const source = `kernel k(in a: u7, in b: u7, out x: u8, out y: u8, out z: u8) {
      loop i in 0..9 {
        state s: u7 = 0
        next s = wrap<u7>(((s + a) & b) + ((s & a) | (s | b)))
        emit x = s
        emit y = a
        emit z = b
      }
    }`;
    const flags = ['--arch', files.write('cramped.json', JSON.stringify(cramped)), '-o', files.path('out.svg')];
    const { code, stderr } = await arac('view', sourceFile(source), ...flags);
    expect([code, stderr]).toEqual([1, expect.stringContaining('does not route')]);
    expect(files.read('out.svg').toString()).toMatch(/<circle class="conflict".*?><title>.* compete for the /);
  });
});
