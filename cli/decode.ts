import type { Command } from 'commander';
import { checkReadable } from '../contexts/node/files.js';
import { formatInteger } from '../frontend/diagnostics.js';
import type { DecodeReport, Frame, VideoFormat } from '../media/decoders/common/index.js';
import type { DecodePage } from '../view/index.js';
import {
  compileOptionsOf,
  emulatingCommand,
  integerFrom,
  outputNamed,
  UsageError,
  type EngineFlags,
} from './options.js';
import { checkOutputs, withOutputs, type Output } from './output.js';
import { formatRunReport } from './report-text.js';
import { formatCount } from './table.js';
import { formatJson, print, showProgress, warn } from './terminal.js';

interface Flags extends EngineFlags {
  readonly output?: string;
  readonly frames?: number;
  readonly jobs?: number;
  readonly report?: string;
}

export function decodeCommand(): Command {
  return emulatingCommand('decode', ['--width'])
    .description('decode MPEG-1, MPEG-2, H.263 or MPEG-4 video on the array')
    .argument('<STREAM>', 'an elementary, program or transport stream, or an MP4, 3GP, MOV or AVI file; - is a pipe')
    .option('-o, --output <OUT.y4m>', 'write the frames as YUV4MPEG2; - is a pipe', outputNamed('.y4m'))
    .option('--frames <N>', 'stop after this many frames', integerFrom(1))
    .option('--jobs <N>', 'emulate on this many threads; pictures and cycles stay the same', integerFrom(1, 16))
    .option(
      '--report <OUT.html>',
      'write a page of the frames, a timeline and the contexts',
      outputNamed('.html', '.htm'),
    )
    .action(decode);
}

async function decode(stream: string, flags: Flags): Promise<void> {
  const { output, engine, frames, jobs } = flags;
  const paths = [output, flags.report].filter((path) => path !== undefined);
  const page = flags.report === undefined ? undefined : await startPage(flags);
  if (stream !== '-') checkReadable(stream);
  checkOutputs(paths, [stream]);
  const { decodeVideo } = await import('../media/decoders/common/index.js');
  const options = {
    ...compileOptionsOf(flags),
    engine,
    frames,
    jobs,
    onWarning: warn,
    reusePlanes: true,
    ...page?.options,
  };
  const video = decodeVideo(stream === '-' ? process.stdin : stream, options);

  await withOutputs(paths, async (files) => {
    const write = output === undefined ? undefined : await y4mWriter(files[0]);
    let count = 0;
    for await (const frame of video) {
      await write?.(frame);
      page?.add(frame);
      showProgress('decoding', ++count, frames, 'frames');
    }
    if (page) await files.at(-1)!.write(await page.render(video.report()));
  });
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

/** The frames of a Y4M file are all alike, so the first sets the size. */
async function y4mWriter(output: Output): Promise<(frame: Frame) => Promise<void>> {
  const { y4mFrame, y4mHeader } = await import('../media/formats/index.js');
  const { fitFrame } = await import('../media/decoders/common/index.js');
  const frameLine = y4mFrame([]);
  let first: VideoFormat | undefined;
  let warned = false;
  return async (frame) => {
    if (!first) await output.write(y4mHeader((first = frame.format)));
    if (!warned && sizeOf(frame.format) !== sizeOf(first)) {
      warn(`the size changes to ${sizeOf(frame.format)}; such frames are cropped or padded to ${sizeOf(first)}`);
      warned = true;
    }
    await output.write(frameLine, ...fitFrame(frame, first));
  };
}

function sizeOf({ width, height }: Pick<VideoFormat, 'width' | 'height'>): string {
  return `${width} × ${height}`;
}

function formatDecodeReport(report: DecodeReport): string {
  const { codec, frames, macroblocks, cyclesPerMacroblock, fps, emulator } = report;
  const clip = [codec, sizeOf(report), formatCount(frames, 'frame'), formatCount(macroblocks, 'macroblock')].join(', ');
  const cycles = formatInteger(Math.round(cyclesPerMacroblock));
  const speed = `${cycles} cycles a macroblock, ${fps.toFixed(1)} frames a second`;
  return `${emulator.engine === 'dataflow' ? clip : `${clip}: ${speed}`}\n\n${formatRunReport(report)}`;
}
