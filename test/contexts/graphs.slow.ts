import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compileReport, loadImage, openMachine } from '../../contexts/index.js';

const GRAPHS = '../shared/graphs';
const filesIn = (folder: string) =>
  (existsSync(GRAPHS) ? readdirSync(`${GRAPHS}/${folder}`) : []).map((file) => `${folder}/${file}`);

describe.skipIf(!existsSync(GRAPHS))('public graphs on the array', () => {
  test.each(['genmap', 'express'].flatMap(filesIn).filter((file) => file.endsWith('.dot')))('%s', async (file) => {
    const image = await loadImage(`${GRAPHS}/${file}`);
    expect(compileReport(image).fmaxMHz).toBeGreaterThanOrEqual(80);
    const outputsOn = async (engine: 'jit' | 'dataflow') => {
      const [kernel] = (await openMachine(image, { engine })).kernels;
      const column = (at: number) => Array.from({ length: 30 }, (_, step) => (step * 7919 + at * 104_729) % 30_011);
      return kernel.launch({
        inputs: Object.fromEntries(kernel.inputs.map(({ layout }, at) => [layout.name, column(at)])),
      }).outputs;
    };
    expect(await outputsOn('jit')).toEqual(await outputsOn('dataflow'));
  });
});
