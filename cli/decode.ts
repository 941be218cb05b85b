import type { Command } from 'commander';
import { checkReadable } from '../contexts/node/files.js';
import { formatInteger } from '../frontend/diagnostics.js';
import type { DecodeReport } from '../media/decoders/common/index.js';
import type { DecodePage } from '../view/index.js';
import { compileOptionsOf, meteredCommand, integerFrom, outputNamed, UsageError, type EngineFlags } from './options.js';
import { checkOutputs, withOutputs } from './output.js';
import { formatRunReport } from './report-text.js';
import { formatCount } from './table.js';
import { formatJson, print, showProgress, warn } from './terminal.js';

interface Flags extends EngineFlags {
  readonly output?: string;
  readonly frames?: number;
  readonly jobs?: number;
  readonly report?: string;
  readonly repeatFrames?: boolean;
}

export function decodeCommand(): Command {
  return meteredCommand('decode', ['--width'])
    .description('decode MPEG-1, MPEG-2, H.263, MPEG-4 or H.264 video on the array')
    .argument(
      '<STREAM>',
      'an elementary, program or transport stream, or an MP4, 3GP, MOV, Matroska or AVI file; - is a pipe',
    )
    .option('-o, --output <OUT.y4m>', 'write the frames as YUV4MPEG2; - is a pipe', outputNamed('.y4m'))
    .option('--frames <N>', 'stop after this many frames', integerFrom(1))
    .option('--repeat-frames', 'write each frame until the next is due, so that a varying rate keeps its times')
    .option('--jobs <N>', 'emulate on this many threads; pictures and cycles stay the same', integerFrom(1, 16))
    .option(
      '--report <OUT.html>',
      'write a page of the frames, a timeline and the contexts',
      outputNamed('.html', '.htm'),
    )
    .action(decode);
}

async function decode(stream: string, flags: Flags): Promise<void> {
  const { output, engine, frames, jobs, repeatFrames = false } = flags;
  const paths = [output, flags.report].filter((path) => path !== undefined);
  const page = flags.report === undefined ? undefined : await startPage(flags);
  if (stream !== '-') checkReadable(stream);
  checkOutputs(paths, [stream]);
  const { decodeVideo, Y4mWriter } = await import('../media/decoders/common/index.js');
  const options = {
    ...compileOptionsOf(flags),
    engine,
    frames,
    jobs,
    onWarning: warn,
    reusePlanes: !repeatFrames,
    ...page?.options,
  };
  const video = decodeVideo(stream === '-' ? process.stdin : stream, options);

  await withOutputs(paths, async (files) => {
    const writer = output === undefined ? undefined : new Y4mWriter(files[0], { repeatFrames, onWarning: warn });
    let count = 0;
    for await (const frame of video) {
      await writer?.add(frame);
      page?.add(frame);
      showProgress('decoding', ++count, frames, 'frames');
    }
    await writer?.finish(video.pace());
    if (page) await files.at(-1)!.write(await page.render(video.report()));
  }).finally(() => stream === '-' && process.stdin.destroy());
  const report = video.report();
  if (report.concealedMacroblocks > 0) {
    warn(`the stream is damaged: ${formatCount(report.concealedMacroblocks, 'macroblock')} concealed`);
  }
  await print(flags.json ? formatJson(report) : formatDecodeReport(report), paths);
}

async function startPage({ engine }: Flags): Promise<DecodePage> {
  if (engine === 'dataflow') throw new UsageError('--report needs the jit or the step engine');
  return new (await import('../view/index.js')).DecodePage();
}

function formatDecodeReport(report: DecodeReport): string {
  const { codec, frames, macroblocks, cyclesPerMacroblock, fps, emulator } = report;
  const clip = [
    codec,
    `${report.width} × ${report.height}`,
    formatCount(frames, 'frame'),
    formatCount(macroblocks, 'macroblock'),
  ].join(', ');
  const cycles = formatInteger(Math.round(cyclesPerMacroblock));
  const worst = formatInteger(Math.round(report.worstPictureCyclesPerMacroblock));
  const speed = `${cycles} cycles a macroblock (${worst} in the worst picture), ${fps.toFixed(1)} frames a second`;
  return `${emulator.engine === 'dataflow' ? clip : `${clip}: ${speed}`}\n\n${formatRunReport(report)}`;
}
