/** The decoders, on our own small samples or on a user's streams. */
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decodeVideo, type DecodeOptions, type DecodeReport } from '../decoders/common/index.js';
import type { Benchmark, BenchmarkOptions, Measurement } from './benchmark.js';
import { PAPER_DECODER_MHZ, PAPER_DECODERS } from './paper.js';

const SAMPLES: Readonly<Record<string, string>> = {
  mpeg2: 'mpeg2.m2v',
  mpeg4: 'mpeg4.m4v',
  h263: 'h263.263',
  h264: 'h264-high.264',
};

/** The paper's decoders, and H.264, which its authors never mapped. */
const DECODERS = [...PAPER_DECODERS, ...['aram', 'aram-x2', 'aram-x6'].map((arch) => ({ codec: 'h264', arch }))];

/** The arrays for pictures of more than some number of pixels: the paper's, and for H.264 that of MPEG-2. */
const LARGER_ARRAYS = [
  { codec: 'mpeg2', abovePixels: 720 * 576, arch: 'aram-x6' },
  { codec: 'h264', abovePixels: 720 * 576, arch: 'aram-x6' },
  { codec: 'mpeg4', abovePixels: 352 * 288, arch: 'aram-x2' },
];

function nameOf(codec: string, arch: string): string {
  return arch.startsWith('aram-x') ? codec + arch.slice('aram'.length) : codec;
}

async function decode(path: string, options: DecodeOptions): Promise<DecodeReport> {
  const video = decodeVideo(path, options);
  for await (const frame of video) void frame;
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

export const DECODER_BENCHMARKS: readonly Benchmark[] = DECODERS.map(({ codec, arch }) => {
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
      const larger = LARGER_ARRAYS.find((array) => array.codec === codec && width * height > array.abovePixels);
      return measure(path, { ...options, arch: larger?.arch });
    },
  };
}
