/**
 * Has FFmpeg judge the built `arac decode` on every case: the pictures through `compare-video`, and their number.
 *
 *     npm run conformance -- [PART_OF_A_NAME…] [OPTIONS FOR arac decode…]
 */
import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import type { DecodeReport } from '../../media/decoders/common/index.js';
import { CUT_STREAMS, type Encoding, ENCODINGS, ON_LARGER_ARRAYS, STREAM_FOLDERS } from './cases.js';

const ROOT = resolve(import.meta.dirname, '../..');
const SHARED = resolve(ROOT, '../shared');
const ENCODED_FRAMES = 8;

interface Case {
  readonly name: string;
  /** For `arac decode`. */
  readonly options?: readonly string[];
  /** Gives the stream's path. */
  prepare(): Promise<string>;
}

const args = process.argv.slice(2);
const firstOption = [...args, '-'].findIndex((arg) => arg.startsWith('-'));
const [filters, decodeOptions] = [args.slice(0, firstOption), args.slice(firstOption)];
const scratch = mkdtempSync(join(tmpdir(), 'arac-conformance-'));

async function run(command: string, ...words: string[]): Promise<string> {
  return (await promisify(execFile)(command, words)).stdout.trim();
}

function ffmpeg(...words: string[]): Promise<string> {
  return run('ffmpeg', '-nostdin', '-v', 'fatal', ...words);
}

function publicCases(folder: string): Case[] {
  return readdirSync(join(SHARED, 'streams', folder)).map((file) => ({
    name: `${folder}/${file}`,
    prepare: async () => join(SHARED, 'streams', folder, file),
  }));
}

function largerCases([arch, streams]: [string, readonly string[]]): Case[] {
  return streams.map((stream) => ({
    name: `${stream} on ${arch}`,
    options: ['--arch', arch],
    prepare: async () => join(SHARED, 'streams', stream),
  }));
}

function encodedCase({ file, source, options }: Encoding): Case {
  const path = join(scratch, file);
  const output = `-frames:v ${ENCODED_FRAMES} -pix_fmt yuv420p -threads 1 ${options}`.split(' ');
  return {
    name: `encoded/${file}`,
    prepare: () => ffmpeg('-f', 'lavfi', '-i', source, ...output, path).then(() => path),
  };
}

async function ffmpegFrameCount(stream: string): Promise<number> {
  const lines = await ffmpeg('-i', stream, ...'-map 0:v:0 -fps_mode passthrough -f framecrc -'.split(' '));
  return lines.split('\n').filter((line) => !line.startsWith('#')).length;
}

/** Gives a line for the log, or throws. */
async function check({ name, options = [], prepare }: Case): Promise<string> {
  const stream = await prepare();
  const decoded = join(scratch, `${name.replace('/', '-')}.y4m`);
  const arac = [
    join(ROOT, 'dist/cli/main.js'),
    'decode',
    stream,
    '-o',
    decoded,
    '--json',
    ...options,
    ...decodeOptions,
  ];
  const report = JSON.parse(await run(process.execPath, ...arac)) as DecodeReport;
  const verdict = await run(join(SHARED, 'tools/compare-video'), stream, decoded);
  rmSync(decoded);
  const frames = await ffmpegFrameCount(stream);
  const isCut = CUT_STREAMS.includes(basename(stream));
  if (Math.abs(report.frames - frames) > (isCut ? 1 : 0)) {
    throw new Error(`${report.frames} frames, but FFmpeg gives ${frames}`);
  }
  if (report.concealedMacroblocks > 0 && !isCut)
    throw new Error(`${report.concealedMacroblocks} macroblocks concealed`);
  return `${verdict}; ${report.frames} in all, ${Math.round(report.cyclesPerMacroblock)} cycles a macroblock`;
}

const cases = [
  ...STREAM_FOLDERS.flatMap(publicCases),
  ...Object.entries(ON_LARGER_ARRAYS).flatMap(largerCases),
  ...ENCODINGS.map(encodedCase),
].filter(({ name }) => filters.length === 0 || filters.some((filter) => name.includes(filter)));
const queue = cases.values();
let failures = 0;

async function work(): Promise<void> {
  for (const next of queue) {
    const outcome = await check(next).then(
      (verdict) => `ok    ${next.name}: ${verdict}`,
      (error: Error) => (failures++, `FAIL  ${next.name}: ${error.message.trim()}`),
    );
    console.log(outcome);
  }
}

await Promise.all(Array.from({ length: Math.min(availableParallelism(), 8) }, work));
rmSync(scratch, { recursive: true });
console.log(`${cases.length - failures} of ${cases.length} streams conform`);
process.exitCode = failures > 0 || cases.length === 0 ? 1 : 0;
