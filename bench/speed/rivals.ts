/** Whole decodes beside those of another arac, and beside FFmpeg on one thread, which is the limit. */
import { spawnSync } from 'node:child_process';
import { basename, join } from 'node:path';
import { formatTable, type TableCell } from '../../cli/table.js';
import { range } from '../../fabric/index.js';
import type { DecodeReport } from '../../media/decoders/common/index.js';
import { measureArac } from './command.js';
import { repeat } from './decode.js';
import { median, type Setting } from './measure.js';

/** The contenders take turns, and the median round counts. */
const ROUNDS = 5;
/** A stream is also repeated until it has this many, so that start-up counts for little. */
const MACROBLOCKS = 160_000;

interface Time {
  readonly seconds: number;
  readonly cpuSeconds: number;
}

type Contender = (stream: string) => Time;

export async function compareRivals({ streams, against, scratch }: Setting): Promise<string> {
  const contenders = new Map<string, Contender>([['this arac', (stream) => measureArac(['decode', stream])]]);
  if (against) contenders.set('the other', (stream) => measureArac(['decode', stream], { main: against }));
  if (spawnSync('ffmpeg', ['-version']).status === 0) contenders.set('FFmpeg', measureFfmpeg);
  const lines = [
    `Whole commands on one job, which write no pictures, by the median of ${ROUNDS} rounds.`,
    "A speed is this arac's over that contender's, so one above 1 is in its favour.",
    ...(against ? [`The other is ${against}.`] : []),
  ];
  for (const stream of streams) {
    const copies = Math.ceil(MACROBLOCKS / measureArac<DecodeReport>(['decode', stream]).report.macroblocks);
    const long = join(scratch, 'repeated-stream');
    await repeat(stream, copies, long);
    const able = [...contenders].filter(([, contender]) => decodes(contender, stream));
    const rows = [...rowsOf(able, stream, 1), ...(copies > 1 ? rowsOf(able, long, copies) : [])];
    const headings = ['decoder', 'copies', 'seconds', 'CPU seconds', 'speed', 'speed by CPU time'];
    lines.push('', basename(stream), formatTable(headings, rows));
  }
  return lines.join('\n');
}

/** It also fills the contender's caches. An older arac may not know the codec. */
function decodes(contender: Contender, stream: string): boolean {
  try {
    contender(stream);
    return true;
  } catch {
    return false;
  }
}

function rowsOf(contenders: readonly [string, Contender][], stream: string, copies: number): TableCell[][] {
  const rounds = range(ROUNDS).map(() => contenders.map(([, contender]) => contender(stream)));
  return contenders.map(([name], index) => {
    const parts = ['seconds', 'cpuSeconds'] as const;
    const times = parts.map((part) => median(rounds.map((round) => round[index][part])));
    const speeds = parts.map((part) => median(rounds.map((round) => round[index][part] / round[0][part])));
    return [name, copies, ...[...times, ...speeds].map((value) => value.toFixed(2))];
  });
}

/** FFmpeg's own count of CPU time leaves out its start-up. */
function measureFfmpeg(stream: string): Time {
  const start = performance.now();
  const args = ['-nostdin', '-benchmark', '-threads', '1', '-i', stream, '-an', '-f', 'null', '-'];
  const { status, stderr } = spawnSync('ffmpeg', args, { encoding: 'utf8', maxBuffer: Infinity });
  const used = /bench: utime=([\d.]+)s stime=([\d.]+)s/.exec(stderr);
  if (status !== 0 || !used) throw new Error(`FFmpeg failed on ${stream}`);
  return { seconds: (performance.now() - start) / 1000, cpuSeconds: Number(used[1]) + Number(used[2]) };
}
