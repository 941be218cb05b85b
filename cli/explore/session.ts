/** `arac explore`: sweep, or merge shards; then write the table and the plot. */
import { rmSync } from 'node:fs';
import { InputError } from '../../contexts/index.js';
import { inputPaths } from '../../data/run/options.js';
import { drawSheet, formatSheet, mergeSheets, sweep } from '../../explore/index.js';
import type { Axis, CostPair, Shard, SweepOptions } from '../../explore/index.js';
import { compileOptionsOf, UsageError } from '../options.js';
import { checkOutputs, isStandardOutput, writeOutputs } from '../output.js';
import { runOptionsOf, type RunFlags } from '../run/flags.js';
import { formatJson, print, showProgress, warn } from '../terminal.js';
import { describeRows, summarize } from './present.js';

export interface ExploreFlags extends RunFlags {
  readonly vary?: readonly Axis[];
  readonly output?: string;
  readonly plot?: string;
  readonly jobs?: number;
  readonly shard?: Shard;
  readonly merge?: readonly string[];
  readonly axes?: CostPair;
  readonly stream?: string;
  readonly clip?: string;
  readonly search?: string;
  readonly frames?: number;
}

export async function explore(file: string | undefined, flags: ExploreFlags): Promise<void> {
  const { output, merge, shard, axes, stream, clip } = flags;
  const isFile = output !== undefined && !isStandardOutput(output) && !output.startsWith('/dev/');
  const plot = flags.plot ?? (isFile && !shard ? `${output.replace(/\.csv$/i, '')}.svg` : undefined);
  const paths = [output, plot].filter((path) => path !== undefined);
  checkFlags(file, flags);
  const inputs = [...(merge ?? []), file, stream, clip, ...inputPaths(runOptionsOf(flags))];
  checkOutputs(
    paths,
    inputs.filter((path) => path !== undefined),
  );

  const journal = isFile && !merge ? `${output}.partial` : undefined;
  const sheet = merge ? { ...mergeSheets(merge), axes } : await sweep(file, { ...sweepOptionsOf(flags), journal });
  const files: [string, string][] = output === undefined ? [] : [[output, formatSheet(sheet)]];
  if (plot !== undefined) files.push([plot, await drawSheet(sheet)]);
  await writeOutputs(files);
  if (journal !== undefined) rmSync(journal, { force: true });
  await print(flags.json ? formatJson(describeRows(sheet)) : summarize(sheet), paths);
  if (!shard && !sheet.rows.some(({ status }) => status === 'ok')) {
    throw new InputError(`no point of the sweep works; the first says: ${sheet.rows[0].reason}`);
  }
}

function checkFlags(
  file: string | undefined,
  { merge, vary, shard, stream, clip, search, frames }: ExploreFlags,
): void {
  if (merge && (file ?? vary ?? shard) !== undefined) throw new UsageError('--merge takes no FILE, --vary or --shard');
  if (!merge && ((file ?? clip) === undefined || !vary)) {
    throw new UsageError('a sweep needs a FILE or --clip, and at least one --vary KEY=A,B');
  }
  if (frames !== undefined && (stream ?? clip) === undefined) throw new UsageError('--frames needs --stream or --clip');
  if (search !== undefined && clip === undefined) throw new UsageError('--search needs --clip');
}

function sweepOptionsOf(flags: ExploreFlags): SweepOptions {
  const { vary = [], engine, system, energy, silicon, axes, jobs, shard, stream, clip, search, frames } = flags;
  const isTimedByRun = [flags.in, flags.param, flags.load, flags.kernel].some((flag) => flag !== undefined);
  const runs = isTimedByRun || vary.some(({ key }) => key.startsWith('param.'));
  return {
    ...{ vary, engine, system, energy, silicon, axes, jobs, shard },
    compile: compileOptionsOf(flags),
    run: runs ? runOptionsOf(flags) : undefined,
    video: stream === undefined ? undefined : { path: stream, frames },
    motion: clip === undefined ? undefined : { path: clip, search, frames },
    onProgress: (done, total) => showProgress('exploring', done, total, 'points'),
    onWarning: warn,
  };
}
