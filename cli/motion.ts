import { type Command, Option } from 'commander';
import { formatInteger } from '../frontend/diagnostics.js';
import type { Y4mVideo } from '../media/formats/index.js';
import { type MotionField, type MotionReport, openMotionEstimator, PATTERNS } from '../media/motion/index.js';
import { findUnheeded, SEARCH_NAMES, type SearchName, SETTING_LIMITS } from '../media/motion/settings.js';
import { withClip } from '../data/clips.js';
import { readPattern } from './motion/pattern-file.js';
import { compileOptionsOf, meteredCommand, type EngineFlags, integerFrom, outputNamed, UsageError } from './options.js';
import { checkOutputs, type Output, withOutputs } from './output.js';
import { formatRunReport } from './report-text.js';
import { formatCount } from './table.js';
import { formatJson, print, showProgress, warn } from './terminal.js';

interface Flags extends EngineFlags {
  readonly search: SearchName;
  readonly range?: number;
  readonly block?: number;
  readonly pattern?: string;
  readonly threshold?: number;
  readonly lambda?: number;
  readonly skipRows?: boolean;
  readonly frames?: number;
  readonly output?: string;
  readonly draw?: string;
}

const CSV_HEADER = 'frame,x,y,dx,dy,sad\n';

export function motionCommand(): Command {
  const within = (name: keyof typeof SETTING_LIMITS): ((text: string) => number) =>
    integerFrom(SETTING_LIMITS[name][0], SETTING_LIMITS[name][1]);
  return meteredCommand('motion', ['--width'])
    .description('estimate the motion of each block against the frame before')
    .argument('<CLIP>', 'a YUV4MPEG2 clip, or a video that `arac decode` reads; - is a pipe')
    .addOption(new Option('--search <NAME>', 'the algorithm').choices(SEARCH_NAMES).default('full'))
    .option('--range <N>', 'how far to search (default: 16; 32 for diamond, 64 for epzs)', within('range'))
    .option('--block <N>', 'the side of a block (default: 16)', within('block'))
    .option('--pattern <NAME|FILE>', `pattern's table: ${Object.keys(PATTERNS).join(', ')}, or a file of rows`)
    .option('--threshold <SAD>', 'pattern stops at a SAD of at most this (default: 0)', within('threshold'))
    .option('--lambda <N>', "diamond's price for a bit of a vector (default: 0)", within('lambda'))
    .option('--skip-rows', 'compare even rows only, in blocks of over 8 rows')
    .option('--frames <N>', 'read only this many frames', integerFrom(2))
    .option('-o, --output <OUT.csv>', 'write frame,x,y,dx,dy,sad for each block; - is a pipe', outputNamed('.csv'))
    .option('--draw <OUT.svg>', 'draw the vectors of the last frame over its picture', outputNamed('.svg'))
    .action(motion);
}

async function motion(clip: string, flags: Flags): Promise<void> {
  checkFlags(flags);
  const paths = [flags.output, flags.draw].filter((path) => path !== undefined);
  checkOutputs(paths, [clip, flags.pattern ?? clip]);
  const options = { cache: flags.cache, onWarning: warn };
  const report = await withOutputs(paths, (outputs) =>
    withClip(clip, options, (video) => estimate(video, flags, outputs)),
  );
  await print(flags.json ? formatJson(report) : formatMotionReport(report), paths);
}

function checkFlags(flags: Flags): void {
  const unheeded = findUnheeded(flags.search, flags);
  if (unheeded) {
    const flag = `--${unheeded.setting.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
    throw new UsageError(`${flag} is for --search ${unheeded.heededBy}, and not for ${flags.search}`);
  }
}

async function estimate({ format, frames }: Y4mVideo, flags: Flags, outputs: readonly Output[]): Promise<MotionReport> {
  const { search, range, block, threshold, lambda, skipRows, engine } = flags;
  const pattern = flags.pattern === undefined ? undefined : readPattern(flags.pattern);
  const settings = { search, range, block, pattern, threshold, lambda, skipRows };
  const estimator = await openMotionEstimator({ ...compileOptionsOf(flags), engine, ...settings });
  const table = flags.output === undefined ? undefined : outputs[0];

  let last: MotionField | undefined;
  for await (const { planes } of frames) {
    last = estimator.add({ width: format.width, height: format.height, pixels: planes[0] });
    if (!last) continue;
    await table?.write(formatRows(last));
    showProgress('searching', last.frame + 1, flags.frames, 'frames');
    if (last.frame + 1 === flags.frames) break;
  }
  const report = estimator.report();
  if (flags.draw !== undefined) {
    const { drawVectorField } = await import('../view/vector-field.js');
    await outputs.at(-1)!.write(drawVectorField(last!, describeSearch(report)));
  }
  return report;
}

function formatRows({ frame, blocks }: MotionField): string {
  const rows = blocks.map(({ x, y, dx, dy, sad }) => `${[frame, x, y, dx, dy, sad].join()}\n`);
  return (frame === 1 ? CSV_HEADER : '') + rows.join('');
}

function describeSearch({ search, block, range }: MotionReport): string {
  return `${search} search, blocks of ${block} × ${block}, range ${range}`;
}

function formatMotionReport(report: MotionReport): string {
  const { width, height, frames, blocks, cyclesPerBlock, pointsSearched, pointsPerBlock, psnr, emulator } = report;
  const unit = emulator.engine === 'dataflow' ? 'steps' : 'cycles';
  return [
    `${describeSearch(report)}: ${width} × ${height}, ${formatCount(frames, 'frame')}, ${formatCount(blocks, 'block')}`,
    `${formatInteger(Math.round(cyclesPerBlock))} ${unit} a block; ` +
      `${formatCount(pointsSearched, 'point')} searched, ${pointsPerBlock.toFixed(1)} a block; ` +
      (psnr === Infinity ? 'the prediction is exact' : `prediction PSNR ${psnr.toFixed(2)} dB`),
    '',
    formatRunReport(report),
  ].join('\n');
}
