/** The playground as static files, and a server for them. */
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { context } from 'esbuild';
import { encodeImage, loadImage } from '../contexts/index.js';
import { PACKAGE_ROOT } from '../contexts/node/package.js';
import { bundle } from './bundle.js';

const COPIED = [
  'playground/page/index.html',
  'playground/page/style.css',
  'node_modules/tree-sitter-c/tree-sitter-c.wasm',
  'node_modules/web-tree-sitter/web-tree-sitter.wasm',
];

/** `decoders` are compiled now, for `aram`. The worker compiles any other when a clip needs it. */
export async function buildSite(
  folder: string,
  decoders: readonly string[],
  onDecoder?: (name: string) => void,
): Promise<void> {
  mkdirSync(join(folder, 'decoders'), { recursive: true });
  for (const file of COPIED) cpSync(PACKAGE_ROOT + file, join(folder, file.split('/').at(-1)!));
  await bundle(folder);
  for (const name of decoders) {
    onDecoder?.(name);
    writeFileSync(join(folder, 'decoders', `${name}.arx`), encodeImage(await loadImage(`builtin:${name}`)));
  }
}

/** On the loopback address alone. With no `port`, a free one is taken. */
export async function serveSite(folder: string, port?: number): Promise<{ url: string; close(): Promise<void> }> {
  const server = await context({});
  const served = await server.serve({ servedir: folder, host: '127.0.0.1', port });
  return { url: `http://127.0.0.1:${served.port}/`, close: () => server.dispose() };
}
