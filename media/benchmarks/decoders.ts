/** The decoders, on our own small samples or on a user's streams. */
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decodeVideo, type DecodeOptions, type DecodeReport } from '../video/index.js';
import type { Benchmark, BenchmarkOptions, Measurement } from './benchmark.js';
import { PAPER_DECODER_MHZ, PAPER_DECODERS } from './paper.js';

const SAMPLES = { mpeg2: 'mpeg2.m2v', mpeg4: 'mpeg4.m4v', h263: 'h263.263' } as Readonly<Record<string, string>>;
/** The largest pictures, in pixels, that the paper gives to its plain array. */
const LARGEST = { mpeg2: [720 * 576, 'aram-x6'], mpeg4: [352 * 288, 'aram-x2'] } as Readonly<
  Record<string, [number, string]>
>;

function nameOf(codec: string, arch: string): string {
  return arch.startsWith('aram-x') ? codec + arch.slice('aram'.length) : codec;
}

async function decode(path: string, options: DecodeOptions): Promise<DecodeReport> {
  const video = decodeVideo(path, options);
  const frames = video[Symbol.asyncIterator]();
  while (!(await frames.next()).done);
  return video.report();
}

async function measure(path: string, options: BenchmarkOptions): Promise<Measurement> {
  const report = await decode(path, options);
  const paperDecoder = PAPER_DECODERS.find(({ codec, arch }) => codec === report.codec && arch === report.arch);
  return {
    name: nameOf(report.codec, report.arch),
    report,
    figure: report.cyclesPerMacroblock,
    unit: 'cycles a macroblock',
    workload: `${basename(path)}, ${report.width} × ${report.height}`,
    paper: paperDecoder && { figure: paperDecoder.cyclesPerMacroblock, clockMHz: PAPER_DECODER_MHZ },
    paperDecoder,
  };
}

export const DECODER_BENCHMARKS: readonly Benchmark[] = PAPER_DECODERS.map(({ codec, arch }) => {
  const sample = fileURLToPath(new URL(`../../samples/${SAMPLES[codec]}`, import.meta.url));
  return { name: nameOf(codec, arch), run: (options) => measure(sample, { ...options, arch: options?.arch ?? arch }) };
});

/** Unless the options name an array, the stream runs on the one that the paper uses for its codec and size. */
export function streamBenchmark(path: string): Benchmark {
  return {
    name: basename(path),
    async run(options = {}) {
      if (options.arch !== undefined) return measure(path, options);
      const { codec, width, height } = await decode(path, { ...options, frames: 1 });
      const [largest, arch] = LARGEST[codec] ?? [Infinity];
      return measure(path, { ...options, arch: width * height > largest ? arch : undefined });
    },
  };
}
