/** Programs given as text or bytes. */
import { expect, test } from 'vitest';
import { encodeImage, loadArchitecture, loadGraphs, loadImage, openMachine } from '../../contexts/index.js';
import { workspace } from '../workspace.js';

const source = 'import "lib/k.ara"\nkernel add(in x: u8, out y: u10) { emit y = x + K }';
const files = { './lib/k.ara': 'import "../one.ara"\nconst K = 2 + ONE', 'one.ara': 'const ONE = 1' };
const launch = { inputs: { x: [10] } };

test('text gives the image that the same files give on disk', async () => {
  const folder = workspace();
  for (const [path, text] of Object.entries(files)) folder.write(path, text);
  const fromDisk = await loadImage(folder.write('add.ara', source), { cache: false });
  const fromText = await loadImage({ source, name: 'add.ara', files }, { cache: false });
  expect(encodeImage(fromText)).toEqual(encodeImage(fromDisk));
  const machine = await openMachine({ source: encodeImage(fromText) });
  expect(machine.kernel('add').launch(launch).outputs.y).toEqual([13]);
});

test('options may stand beside the text, and the cache tells imports apart', async () => {
  const sumWith = async (one: number, more = {}) => {
    const machine = await openMachine({ source, files: { ...files, 'one.ara': `const ONE = ${one}` }, ...more });
    return [machine.engine, machine.kernel('add').launch(launch).outputs.y[0]];
  };
  expect(await sumWith(1)).toEqual(['jit', 13]);
  expect(await sumWith(5)).toEqual(['jit', 17]);
  expect(await sumWith(5, { engine: 'dataflow', defines: { K: 9 } })).toEqual(['dataflow', 19]);
});

test('text imports builtins, but nothing from disk', async () => {
  const kernel = 'kernel k(in x: u8, out y: u8) { emit y = x }';
  expect((await loadGraphs({ source: `import "builtin:scans"\n${kernel}` })).kernels).toHaveLength(1);
  await expect(loadGraphs({ source: `import "examples/fir.ara"\n${kernel}` })).rejects.toThrow(/`files` has no/);
});

test('a graph is known by its text, and a fault by the name given', async () => {
  const graph = '// a sum\ndigraph g { a [type=input]; n [type=op, opcode=neg]; y [type=output]; a -> n -> y }';
  expect((await loadGraphs({ source: graph })).kernels[0].inputs[0].name).toBe('a');
  await expect(loadGraphs({ source: 'kernel k() { emit z = 1 }', name: 'demo/k.ara' })).rejects.toThrow(
    /^demo\/k.ara:1:/,
  );
  await expect(loadGraphs({ source: 7 as never })).rejects.toThrow('`source` must be a string or a Uint8Array');
});

test('a preset that was edited is reported under another name, from a file or an object', async () => {
  const preset = loadArchitecture('aram');
  const edited = { ...preset, costs: { ...preset.costs, launch: 0 } };
  const reordered = Object.fromEntries(Object.entries(preset).reverse());
  const saved = (json: object) => workspace().write('arch.json', JSON.stringify(json));
  expect([saved(reordered), saved(edited), edited].map((arch) => loadArchitecture(arch).name)).toEqual([
    'aram',
    'aram+edited',
    'aram+edited',
  ]);
  expect((await openMachine({ source, files, arch: edited })).report().arch).toBe('aram+edited');
});
