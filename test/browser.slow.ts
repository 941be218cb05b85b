/** `arac/core` bundles for a browser, and there compiles text to the image that Node gives. */
import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { encodeImage, loadImage } from '../contexts/index.js';

const source = readFileSync('examples/fir.ara', 'utf8');

const PAGE = `import { encodeImage, loadGraphs, loadImage, openMachine } from './dist/contexts/index.js';
  const image = await loadImage({ source });
  const machine = await openMachine({ source: encodeImage(image) });
  const { y } = machine.kernel('fir').launch({ inputs: { x: [16, 0, 0, 0, 0] } }).outputs;
  const refusal = await loadImage('examples/fir.ara').catch((error) => error.message);
  return JSON.stringify([new TextDecoder().decode(encodeImage(image)), y, (await loadGraphs('builtin:idct')).name, refusal]);`;

test('the core needs nothing of Node', async () => {
  const [imports, ...body] = PAGE.split('\n');
  const contents = `${imports}\nglobalThis.page = async () => {${body.join('\n')}};`;
  const bundle = await build({ stdin: { contents, resolveDir: '.' }, bundle: true, platform: 'browser', write: false });
  const globals = { source, TextEncoder, TextDecoder, atob, btoa, structuredClone, performance };
  // Bytes from the encoder must be of the page's own class, as they are in a browser.
  const script = `const encoder = new TextEncoder();
    globalThis.TextEncoder = class { encode(text) { return Uint8Array.from(encoder.encode(text)); } };
    ${bundle.outputFiles[0].text}; page()`;
  const [image, y, builtin, refusal] = JSON.parse(await runInNewContext(script, globals));
  expect(image).toBe(new TextDecoder().decode(encodeImage(await loadImage({ source }))));
  expect([y, builtin]).toEqual([[1, 4, 6, 4, 1], 'idct']);
  expect(refusal).toContain('give a program as { source }');
});
