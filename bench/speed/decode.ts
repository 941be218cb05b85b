/** Whole decodes: where their time goes, what a second job gains, how far they are from real time, and their memory. */
import { appendFileSync, readFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { join } from 'node:path';
import { formatCount, formatPercent, formatTable } from '../../cli/table.js';
import { sha256 } from '../../contexts/digest.js';
import { demux } from '../../media/containers/index.js';
import type { DecodeReport } from '../../media/video/index.js';
import { measureArac, type Measured } from './command.js';
import { verdict, type Setting } from './measure.js';

/** The stream is repeated until it has at least this many. */
const MACROBLOCKS = 200_000;
/** 720 × 576 at 25 frames a second, and 720 × 480 at 30 alike. */
const SD_MACROBLOCKS_A_SECOND = 40_500;
const TARGETS = { generated: 0.7, speedUp: 1.6, megabytes: 300 };

export async function timeDecode({ stream, scratch }: Setting): Promise<string> {
  const long = join(scratch, 'long-stream');
  const copies = Math.ceil(MACROBLOCKS / measureArac<DecodeReport>(['decode', stream]).report.macroblocks);
  await repeat(stream, copies, long);
  const [one, two] = [1, 2].map((jobs) => decode(long, jobs, scratch));
  if (one.pictures !== two.pictures || one.report.cycles !== two.report.cycles) {
    throw new Error('two jobs gave other pictures or cycles than one');
  }

  const { codec, width, height, frames, macroblocks } = one.report;
  const generated = generatedShare(long, scratch);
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
    `${codec}, ${width} × ${height}, ${formatCount(copies, 'copy', 'copies')} of the stream: ${formatCount(frames, 'frame')}.`,
    'Each time is that of the whole command, start-up and output included. Pictures and cycles agree.',
    '',
    formatTable(['jobs', 'seconds', 'CPU seconds', 'frames a second', 'M cycles a second', 'peak MB'], runs),
    '',
    formatTable(
      ['', 'measured', 'target', ''],
      goals.map(([name, measured, target, met]) => [name, measured, target, verdict(met)]),
    ),
  ].join('\n');
}

/** Elementary streams can be joined end to end, so the container is taken off. */
async function repeat(stream: string, copies: number, path: string): Promise<void> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of (await demux(readFileSync(stream))).chunks) chunks.push(Uint8Array.from(chunk));
  for (let copy = 0; copy < copies; copy++) appendFileSync(path, Buffer.concat(chunks));
}

function decode(stream: string, jobs: number, scratch: string): Measured<DecodeReport> & { pictures: string } {
  const output = join(scratch, `${jobs}.y4m`);
  const measured = measureArac<DecodeReport>(['decode', stream, '--jobs', String(jobs), '-o', output]);
  return { ...measured, pictures: sha256(readFileSync(output)) };
}

/** Of the main thread's samples in a whole command, leaving out those in which it waits. */
function generatedShare(stream: string, scratch: string): number {
  const flags = ['--cpu-prof', `--cpu-prof-dir=${scratch}`, '--cpu-prof-name=profile.json'];
  measureArac(['decode', stream, '-o', join(scratch, 'profiled.y4m')], flags);
  const { nodes, samples = [] } = JSON.parse(readFileSync(join(scratch, 'profile.json'), 'utf8')) as Profiler.Profile;
  const frames = new Map(nodes.map(({ id, callFrame }) => [id, callFrame]));
  const busy = samples.map((id) => frames.get(id)!).filter(({ functionName }) => functionName !== '(idle)');
  return busy.filter(({ url }) => url.startsWith('wasm:')).length / busy.length;
}
