/**
 * How fast the emulator and the compiler are.
 *
 *     npm run bench -- [SECTION...] [STREAM...] [--against ARAC] [--arch ARCH]
 *
 * It runs from the build, in the project's folder.
 */
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { isUserFacing } from '../contexts/index.js';
import { mainOf } from './speed/command.js';
import { timeCompiler } from './speed/compiler.js';
import { timeDecode } from './speed/decode.js';
import { compareEngines } from './speed/engines.js';
import type { Section, Setting } from './speed/measure.js';
import { compareRivals } from './speed/rivals.js';

const SECTIONS: Readonly<Record<string, Section>> = {
  engines: compareEngines,
  rivals: compareRivals,
  decode: timeDecode,
  compile: timeCompiler,
};

const SAMPLES = ['samples/mpeg2.m2v', 'samples/h264-baseline.264', 'samples/h264-high.264'];

/** None if the words make no sense, or name a file that is not there. */
function parse(args: string[]): (Omit<Setting, 'scratch'> & { readonly sections: string[] }) | undefined {
  const options = { against: { type: 'string' }, arch: { type: 'string' } } as const;
  const { values, positionals } = parseArgs({ args, options, strict: false });
  const located = (path: string): string => resolve(process.env.INIT_CWD ?? '', path);
  const { against: other, arch, ...unknown } = values;
  const sections = positionals.filter((word) => Object.hasOwn(SECTIONS, word));
  const streams = positionals.filter((word) => !sections.includes(word)).map(located);
  const against = typeof other === 'string' ? mainOf(located(other)) : undefined;
  if (Object.keys(unknown).length > 0 || (other !== undefined && !against) || !streams.every(existsSync)) return;
  if (typeof arch === 'boolean' || (arch !== undefined && sections.join() !== 'engines')) return;
  return {
    sections: sections.length > 0 ? sections : Object.keys(SECTIONS),
    streams: streams.length > 0 ? streams : SAMPLES,
    against,
    arch: arch !== undefined && existsSync(located(arch)) ? located(arch) : arch,
  };
}

async function main(args: string[]): Promise<number> {
  const request = parse(args);
  if (!request) {
    console.error(
      `usage: npm run bench -- [${Object.keys(SECTIONS).join('] [')}] [STREAM...] [--against ARAC] [--arch ARCH]`,
    );
    console.error('ARAC is the folder of another arac, built, or its `main.js`. --arch is for `engines` alone.');
    return 2;
  }
  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, at a load of ${loadavg()[0].toFixed(1)}`;
  console.log(`Node ${process.versions.node} on ${machine}.`);
  if (loadavg()[0] > availableParallelism()) console.log('The machine is busy, so trust only the CPU times.');
  const scratch = mkdtempSync(join(tmpdir(), 'arac-bench-'));
  try {
    for (const name of request.sections) {
      console.log(`\n== ${name}\n\n${await SECTIONS[name]({ ...request, scratch })}`);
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
