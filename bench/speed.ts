/**
 * How fast the emulator and the compiler are.
 *
 *     npm run bench -- [SECTION...] [STREAM]
 *
 * It runs from the build, in the project's folder.
 */
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { isUserFacing } from '../contexts/index.js';
import { timeCompiler } from './speed/compiler.js';
import { timeDecode } from './speed/decode.js';
import { compareEngines } from './speed/engines.js';
import type { Section } from './speed/measure.js';

const SECTIONS: Readonly<Record<string, Section>> = {
  engines: compareEngines,
  decode: timeDecode,
  compile: timeCompiler,
};

async function main(words: readonly string[]): Promise<number> {
  const named = words.filter((word) => Object.hasOwn(SECTIONS, word));
  const paths = words.filter((word) => !named.includes(word)).map((word) => resolve(process.env.INIT_CWD ?? '', word));
  if (paths.length > 1 || !paths.every(existsSync)) {
    console.error(`usage: npm run bench -- [${Object.keys(SECTIONS).join('] [')}] [STREAM]`);
    return 2;
  }
  const [stream = 'samples/mpeg2.m2v'] = paths;
  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, at a load of ${loadavg()[0].toFixed(1)}`;
  console.log(`Node ${process.versions.node} on ${machine}.`);
  if (loadavg()[0] > availableParallelism()) console.log('The machine is busy, so trust only the CPU times.');
  const scratch = mkdtempSync(join(tmpdir(), 'arac-bench-'));
  try {
    for (const name of named.length > 0 ? named : Object.keys(SECTIONS)) {
      console.log(`\n== ${name}\n\n${await SECTIONS[name]({ stream, scratch })}`);
    }
    return 0;
  } catch (error) {
    if (!isUserFacing(error)) throw error;
    console.error(error.message);
    return 1;
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

process.exitCode = await main(process.argv.slice(2));
