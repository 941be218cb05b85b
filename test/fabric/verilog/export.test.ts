import { describe, expect, test } from 'vitest';
import { bitLayout, deviceOf, encode, PRESETS, range, type Architecture } from '../../../fabric/index.js';
import { exportFabric, exportProgram, type Files } from '../../../fabric/verilog/index.js';
import { randomContext } from '../random-context.js';
import { ODD, randomContextsRun } from './runs.js';

const ARCHITECTURES: Architecture[] = [
  PRESETS.aram,
  ODD,
  { ...ODD, name: 'bare', tile: ['BR'], tracks: { word: 1, flag: 1 }, ports: { read: 0, write: 0 } },
];

function code(text: string): string {
  return text.replace(/\/\/.*/g, '');
}

/** The instances whose connections are not exactly the ports of their modules. */
function misconnected(files: Files): string[] {
  const sources = Object.entries(files).flatMap(([path, text]) => (path.endsWith('.v') ? [code(text)] : []));
  const ports = new Map(
    sources.map((text) => {
      const [header, name] = /^module (\w+)[^;]*;/m.exec(text)!;
      return [name, [...header.matchAll(/(?:input|output)\b.*?(\w+),?\s*$/gm)].map(([, port]) => port).sort()];
    }),
  );
  const instances = sources.flatMap((text) => [...text.matchAll(/^ +((?:aram|context)_\w+) .*?(\w+) \(\n([^;]*);/gm)]);
  expect(instances.length).toBeGreaterThan(10);
  return instances.flatMap(([, type, name, connections]) => {
    const connected = [...connections.matchAll(/\.(\w+)\(/g)].map(([, port]) => port).sort();
    return connected.join() === ports.get(type)?.join() ? [] : [`${type} ${name}`];
  });
}

/** The bits that some slice of `bits` takes, as often as they are taken. */
function bitsTaken(text: string): number[] {
  const slices = [...code(text).matchAll(/\bbits\[(?:(\d+):)?(\d+)\]/g)];
  return slices
    .flatMap(([, high, low]) => range(Number(high ?? low) - Number(low) + 1, Number(low)))
    .sort((a, b) => a - b);
}

describe.for(ARCHITECTURES)('the fabric of $name', (architecture) => {
  const device = deviceOf(architecture);
  const files = exportFabric(device);

  test('connects every port of every instance', () => {
    expect(misconnected(files)).toEqual([]);
  });

  test('uses each configuration bit exactly once', () => {
    const layout = bitLayout(device);
    expect(bitsTaken(files['rtl/aram_array.v'] + files['rtl/aram_ports.v'])).toEqual(range(layout.size));
    for (const { id, kind } of device.cells.filter(({ index }) => index === 0)) {
      expect([...new Set(bitsTaken(files[`rtl/aram_${kind}_tile.v`]))]).toEqual(range(layout.cells[id].width));
    }
  });
});

describe('a program', () => {
  const { files, launches } = randomContextsRun(ODD, [1, 2, 3]);
  const { sketch } = randomContext(2, ODD);

  test('connects every port of every instance', () => {
    expect(misconnected(files)).toEqual([]);
  });

  test("has each context's bits, and a module of just its cells", () => {
    expect(files['contexts/context_random_2.hex'].replaceAll('\n', '')).toBe(
      Buffer.from(encode(sketch.device, sketch)).toString('hex'),
    );
    expect(files['contexts/context_random_2.v'].match(/^ {2}aram_\w+_cell /gm)).toHaveLength(sketch.cells.size);
  });

  test('has a script that expects every cycle, and fills the memory cells only once', () => {
    const script = files['tb/script.txt'];
    expect(script.match(/^cycle /gm)).toHaveLength(launches.flatMap(({ cycles }) => cycles).length);
    expect(script.match(/^load /gm)).toHaveLength(6);
    expect(script.lastIndexOf('\nfill ')).toBeLessThan(script.indexOf('\nlaunch'));
  });
});

test("users' names stay text", () => {
  const { sketch, slots, results } = randomContext(2, ODD);
  const hostile = '*/ \nendmodule `include "x" \\\r/* verilator é';
  const names = ['module', 'Module', '../../x', 'x', '変換', '比較', hostile, 'a'.repeat(5000)];
  const notes = {
    slotNotes: [hostile],
    outputNames: [hostile],
    cellNotes: new Map(range(20).map((id) => [id, hostile])),
  };
  const contexts = names.map((name) => ({ name, bits: encode(sketch.device, sketch), slots, results, ...notes }));
  const files = exportProgram(sketch.device, contexts, []);
  const modules = Object.keys(files).filter((path) => path.startsWith('contexts/') && path.endsWith('.v'));
  expect(new Set(modules.map((path) => path.toLowerCase())).size).toBe(names.length);
  const bodies = modules.map((path) => code(files[path]).replace(/^module \w+/m, ''));
  for (const path of modules) {
    expect(path).toMatch(/^contexts\/context_\w{1,50}\.v$/);
    expect(files[path]).not.toMatch(/[^\n -~]|\/\*|\*\/|\\$/m);
  }
  expect(new Set(bodies).size).toBe(1);
  expect(bodies[0].match(/endmodule|`include/g)).toEqual(['`include', 'endmodule']);
});
