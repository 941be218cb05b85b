/** Whole decodes: where their time goes, what a second job gains, how far they are from real time, and their memory. */
import { createHash } from 'node:crypto';
import { appendFileSync, createReadStream, readFileSync, rmSync, writeFileSync } from 'node:fs';
import type { Profiler, Runtime } from 'node:inspector';
import { join, posix } from 'node:path';
import { formatCount, formatPercent, formatTable } from '../../cli/table.js';
import { demux } from '../../media/containers/index.js';
import type { DecodeReport } from '../../media/decoders/common/index.js';
import { measureArac, type Measured } from './command.js';
import { verdict, type Setting } from './measure.js';

/** The stream is repeated until it has at least this many. */
const MACROBLOCKS = 1_200_000;
/** 720 × 576 at 25 frames a second, and 720 × 480 at 30 alike. */
const SD_MACROBLOCKS_A_SECOND = 40_500;
const TARGETS = { generated: 0.7, speedUp: 1.6, megabytes: 300 };
/** One job and two take turns, and the best round of each counts. */
const ROUNDS = 3;
const GENERATED = 'generated code';
const OUTPUT = 'decoded.y4m';
const PROJECT = new URL('../../', import.meta.url).href;

type Decoded = Measured<DecodeReport> & { readonly pictures: string };

export async function timeDecode({ streams: [stream], scratch }: Setting): Promise<string> {
  const long = join(scratch, 'long-stream');
  const copies = Math.ceil(MACROBLOCKS / measureArac<DecodeReport>(['decode', stream]).report.macroblocks);
  await repeat(stream, copies, long);
  const rounds: Decoded[][] = [];
  while (rounds.length < ROUNDS) rounds.push([await decode(long, 1, scratch), await decode(long, 2, scratch)]);
  if (new Set(rounds.flat().map(({ pictures, report }) => `${pictures} ${report.cycles}`)).size > 1) {
    throw new Error('two runs gave different pictures or cycles');
  }
  const [one, two] = [0, 1].map(
    (index) => rounds.map((round) => round[index]).sort((a, b) => a.seconds - b.seconds)[0],
  );
  const speedUps = rounds.map(([first, second]) => (first.seconds / second.seconds).toFixed(2));

  const { codec, width, height, frames, macroblocks } = one.report;
  const shares = profile(long, scratch);
  const generated = shares.get(GENERATED) ?? 0;
  const speedUp = one.seconds / two.seconds;
  const realTime = macroblocks / two.seconds / SD_MACROBLOCKS_A_SECOND;
  const runs = [one, two].map(({ seconds, cpuSeconds, peakMegabytes, report }, index) => [
    index + 1,
    ...[seconds, cpuSeconds, frames / seconds, report.emulator.steppedCycles / seconds / 1e6].map((x) => x.toFixed(1)),
    Math.round(peakMegabytes),
  ]);
  const goals = [
    [
      'time in generated code',
      formatPercent(generated),
      formatPercent(TARGETS.generated),
      generated >= TARGETS.generated,
    ],
    ['speed-up with two jobs', speedUp.toFixed(2), TARGETS.speedUp.toFixed(2), speedUp >= TARGETS.speedUp],
    ['share of real time for SD, two jobs', formatPercent(realTime), formatPercent(1), realTime >= 1],
    ['peak MB, one job', Math.round(one.peakMegabytes), TARGETS.megabytes, one.peakMegabytes < TARGETS.megabytes],
  ] as const;
  return [
    `${formatCount(frames, 'frame')} of ${codec} at ${width} × ${height}: the stream ${formatCount(copies, 'time')}.`,
    'Each time is that of the whole command, start-up and output included. Pictures and cycles agree.',
    `These are the best of ${ROUNDS} rounds, in which two jobs were ${speedUps.join(', ')} times as fast as one.`,
    '',
    formatTable(['jobs', 'seconds', 'CPU seconds', 'frames a second', 'M cycles a second', 'peak MB'], runs),
    '',
    formatTable(
      ['', 'measured', 'target', ''],
      goals.map(([name, measured, target, met]) => [name, measured, target, verdict(met)]),
    ),
    '',
    formatTable(
      ['time in', 'share'],
      [...shares].filter(([, share]) => share >= 0.01).map(([place, share]) => [place, formatPercent(share)]),
    ),
  ].join('\n');
}

/** Elementary streams can be joined end to end, so the container is taken off. */
export async function repeat(stream: string, copies: number, path: string): Promise<void> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of (await demux(readFileSync(stream))).chunks) chunks.push(Uint8Array.from(chunk));
  writeFileSync(path, '');
  for (let copy = 0; copy < copies; copy++) appendFileSync(path, Buffer.concat(chunks));
}

/**
 * The pictures are hashed as a stream, since a child's peak memory starts from that of this process. They are then
 * removed, or the next run would pay for replacing them.
 */
async function decode(stream: string, jobs: number, scratch: string): Promise<Decoded> {
  const output = join(scratch, OUTPUT);
  const measured = measureArac<DecodeReport>(['decode', stream, '--jobs', String(jobs), '-o', output]);
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(output)) hash.update(chunk as Buffer);
  rmSync(output);
  return { ...measured, pictures: hash.digest('hex') };
}

/** Shares of the main thread's samples in a whole command, largest first. Those in which it waits are left out. */
function profile(stream: string, scratch: string): Map<string, number> {
  const nodeFlags = ['--cpu-prof', `--cpu-prof-dir=${scratch}`, '--cpu-prof-name=profile.json'];
  measureArac(['decode', stream, '-o', join(scratch, OUTPUT)], { nodeFlags });
  const { nodes, samples = [] } = JSON.parse(readFileSync(join(scratch, 'profile.json'), 'utf8')) as Profiler.Profile;
  const places = new Map(nodes.map(({ id, callFrame }) => [id, placeOf(callFrame)]));
  const busy = samples.map((id) => places.get(id)!).filter((place) => place !== '(idle)');
  const shares = new Map<string, number>();
  for (const place of busy) shares.set(place, (shares.get(place) ?? 0) + 1 / busy.length);
  return new Map([...shares].sort(([, first], [, second]) => second - first));
}

function placeOf({ url, functionName }: Runtime.CallFrame): string {
  if (url.startsWith('wasm:')) return GENERATED;
  if (url.startsWith(PROJECT) && !url.includes('/node_modules/')) return posix.dirname(url.slice(PROJECT.length));
  return functionName === '(idle)' || functionName === '(garbage collector)' ? functionName : 'Node and libraries';
}
