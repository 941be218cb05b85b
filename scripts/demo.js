// What `npm start` shows: a small MPEG-2 clip decoded on the emulated array, and a drawing of each context.
import { mkdirSync } from 'node:fs';
import { runCli } from '../dist/cli/program.js';
import { loadImage } from '../dist/index.js';

async function arac(...args) {
  console.log(`\n$ arac ${args.join(' ')}`);
  const code = await runCli(args);
  if (code !== 0) process.exit(code);
}

mkdirSync('out', { recursive: true });
await arac('decode', 'samples/mpeg2.m2v', '-o', 'out/mpeg2.y4m');
for (const { name } of (await loadImage('builtin:mpeg2')).contexts) {
  await arac('view', 'builtin:mpeg2', '--context', name, '-o', `out/${name}.svg`);
}
await arac('view', 'examples/fir.ara', '--graph', '-o', 'out/fir-graph.svg');
console.log('\nThe video and the drawings are in out/.');
