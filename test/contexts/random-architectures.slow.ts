/** Whole programs on arrays with added operations and other depths: placed, routed, and run from their bits. */
import { expect, test } from 'vitest';
import { compileReport, encodeImage, loadImage, openMachine, type Image } from '../../contexts/index.js';
import { decodeImage } from '../../contexts/image/decode-image.js';
import { range } from '../../fabric/index.js';
import { observeBoth } from '../fabric/compare-engines.js';
import { ROOMY } from '../fabric/random-context.js';
import { BEHAVIOURS, kernelFor, randomArchitecture } from '../support/random-architecture.js';
import { workspace } from '../workspace.js';

async function onEachEngine(compiled: Image, run: (machine: Awaited<ReturnType<typeof openMachine>>) => unknown) {
  const image = decodeImage(encodeImage(compiled));
  const outcomes = [];
  for (const engine of ['dataflow', 'step', 'jit'] as const) {
    const machine = await openMachine(image, { engine });
    outcomes.push({ values: run(machine), cycles: machine.report().cycles });
  }
  const [dataflow, step, jit] = outcomes;
  expect(step.values).toEqual(dataflow.values);
  expect(jit).toEqual(step);
  return jit.values;
}

test.for(range(Number(process.env.ARCHITECTURES ?? 7), 100))(
  'the engines agree on random architecture %i',
  async (seed) => {
    const arch = randomArchitecture(seed);
    const { source, params, inputs } = kernelFor(arch, seed);
    const image = await loadImage({ source }, { arch, threads: 1 });
    await onEachEngine(image, (machine) => machine.kernel('random').launch({ params, inputs }).outputs);
  },
);

test('step and jit agree on random contexts of random architectures', () => {
  for (const seed of range(11, 3)) {
    const { step, jit } = observeBoth(seed, randomArchitecture(seed, ROOMY));
    expect(jit, `seed ${seed}`).toEqual(step);
  }
});

function withOperations(...names: (keyof typeof BEHAVIOURS)[]): string {
  const operations = Object.fromEntries(names.map((name) => [name, { behaviour: BEHAVIOURS[name], delay: 1.5 }]));
  return workspace().write('mine.json', `// Mine.\n${JSON.stringify({ extends: 'aram', operations })}`);
}

test('C uses the operations that suit it', async () => {
  const source = `int missing(const unsigned x[4], const unsigned y[4]) {
    int count = 0;
    for (int i = 0; i < 4; i++) count += __builtin_popcount(x[i] & ~y[i]);
    return count;
  }`;
  const image = await loadImage(
    { source, name: 'missing.c' },
    { arch: withOperations('and_not', 'popcount', 'max'), threads: 1 },
  );
  const [{ operations }] = compileReport(image).contexts;
  expect([operations!.and_not > 0, operations!.popcount > 0, operations!.max]).toEqual([true, true, 0]);
  const results = await onEachEngine(image, (machine) => {
    machine.array('x').set([0xffffffff, 0x80000001, 0x12345678, 7]);
    machine.array('y').set([0x0000ff00, 0x00000001, 0x12345678, 0]);
    return machine.kernel('missing').launch().results;
  });
  expect(results).toEqual({ return: 24 + 1 + 0 + 3 });
});

test('so does DOT', async () => {
  const source = `digraph same { x [opcode=input]; y [opcode=input]; ones [opcode=const, constVal=-1]; z [opcode=output]
    differ [opcode=xor]; agree [opcode=xor]; {x y} -> differ; {differ ones} -> agree -> z }`;
  const image = await loadImage({ source, name: 'same.dot' }, { arch: withOperations('xnor'), threads: 1 });
  expect(compileReport(image).contexts[0].operations).toEqual({ xnor: 4 });
  const inputs = { x: [5, -9], y: [6, 70000] };
  const outputs = await onEachEngine(image, (machine) => machine.kernel('same').launch({ inputs }).outputs);
  expect(outputs).toEqual({ z: [~(5 ^ 6), ~(-9 ^ 70000)] });
});
