/** `arac compile --types`, judged by the library's own packing, which works another way. */
import { resolve } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadGraphs, openMachine, packItems, writeBindings } from '../../contexts/index.js';
import { arac, workspace } from '../workspace.js';

const TYPES = ['u1', 's3', 'u4', 's7', 'u8', 's9', 'u24', 's31', 'u32', 's32', 'u2', 's33', 'u53', 's54', 'u64', 's64'];

function copier(types: string[]): string {
  const record = `{ ${types.map((type, i) => `f${i}: ${type}`).join(', ')} }`;
  return `kernel copy_all(in x: ${record}, out y: ${record}, param gain: u8 = 1, result twice: u9) {
    emit y = x
    result twice = 2 * gain
  }`;
}

async function bindingsOf(source: string, name = 'k.ara') {
  const text = writeBindings(await loadGraphs({ source, name }), { library: resolve('contexts/index.ts') });
  return import(workspace().write('bindings.ts', text));
}

test.each([TYPES.slice(0, 8), TYPES.slice(8, 12), TYPES.slice(12, 14), TYPES.slice(14)])(
  'packers agree with packItems, from %s on',
  async (...types) => {
    const { CopyAllX } = await bindingsOf(copier(types));
    const [stream] = (await loadGraphs({ source: copier(types) })).kernels[0].inputs;
    const values = stream.fields.map(({ name, type: { bits, range } }) => {
      return [name, fc.bigInt({ min: range.lo, max: range.hi }).map((value) => (bits > 53 ? value : Number(value)))];
    });
    const items = fc.record<Record<string, number | bigint>>(Object.fromEntries(values), { noNullPrototype: true });
    const property = fc.property(items, items, (item, other) => {
      const bytes = new Uint8Array(CopyAllX.bytes + 2).fill(0xff);
      expect(CopyAllX.pack(bytes, 1, item)).toBe(1 + stream.bytes);
      expect([...bytes]).toEqual([0xff, ...packItems(stream, [item]), 0xff]);
      expect(CopyAllX.unpack(bytes, 1, CopyAllX.blank())).toEqual(item);
      const changed = { ...item };
      for (const { name } of stream.fields) {
        CopyAllX.set[name](bytes, 1, (changed[name] = other[name]));
        expect(CopyAllX.get[name](bytes, 1)).toBe(other[name]);
        expect(bytes.subarray(1, -1)).toEqual(packItems(stream, [changed]));
      }
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  },
);

test('bound ports launch the kernel, and stale bindings are refused', async () => {
  const { bindCopyAll, CopyAllX, CopyAllY } = await bindingsOf(copier(['u4', 's9']));
  const { kernel, params, inputs, outputs, results } = bindCopyAll(
    await openMachine({ source: copier(['u4', 's9']), engine: 'dataflow' }),
  );
  const bytes = new Uint8Array(CopyAllX.bytes);
  CopyAllX.pack(bytes, 0, { f0: 5, f1: -200 });
  inputs.x.bind(bytes);
  params.gain.set(200);
  kernel.run();
  expect([CopyAllY.get.f1(outputs.y.bytes, 0), results.twice.get()]).toEqual([-200, 400]);

  const changed = await openMachine({ source: copier(['u4', 's10']), engine: 'dataflow' });
  expect(() => bindCopyAll(changed)).toThrow(
    'are (3: f0 u4 0, f1 s10 8), but its bindings expect (3: f0 u4 0, f1 s9 8)',
  );
});

test("users' names stay names", async () => {
  const source = `kernel a_b(in __proto__: { __proto__: u8, list: u4[2] }, out y: u8) { emit y = __proto__.__proto__ }
    kernel a(in b: s16, out ports: s16) { emit ports = b }
    kernel math() {}`;
  const bindings = await bindingsOf(source, '*/\n"; throw 1; ".ara');
  expect(Object.keys(bindings).sort().join()).toBe('AB2,ABProto,ABY,APorts2,bindA,bindAB,bindMath2');
  const item = bindings.ABProto.unpack(Uint8Array.of(7, 0x21), 0, bindings.ABProto.blank());
  expect(Object.entries(item).join(' ')).toBe('__proto__,7 list[0],1 list[1],2');
  expect(bindings.AB2.unpack(Uint8Array.of(0xfe, 0xff), 0)).toBe(-2);
});

test('the command writes the same bindings for a source and for its image', async () => {
  const files = workspace();
  await arac('compile', 'examples/sad.ara', '--types', files.path('a.ts'), '-o', files.path('sad.arx'));
  await arac('compile', files.path('sad.arx'), '--types', files.path('b.ts'));
  expect(String(files.read('a.ts'))).toContain('export function bindSad(');
  expect(files.read('b.ts')).toEqual(files.read('a.ts'));
});

test('a stream that varies with the array is bound without packers or a check', async () => {
  const source = 'kernel k(in lanes: u8[ARRAY_PORTS], out y: u8) { emit y = lanes[0] }';
  const variants = [await loadGraphs({ source, arch: 'aram-x2' })];
  const text = writeBindings(await loadGraphs({ source }), { variants });
  expect(text.match(/(?<=export const )\w+|(?<=expectLayout\(kernel\.)\w+/g)).toEqual(['output', 'KY']);
});
