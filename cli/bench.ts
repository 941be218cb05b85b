import type { Command } from 'commander';
import { unknownName } from '../contexts/errors.js';
import { checkReadable } from '../contexts/node/files.js';
import type { Benchmark, Measurement } from '../media/benchmarks/index.js';
import { formatMeasurements } from './bench-text.js';
import { compileOptionsOf, emulatingCommand, UsageError, type EngineFlags } from './options.js';
import { formatJson, print, showProgress } from './terminal.js';

interface Flags extends EngineFlags {
  readonly stream?: readonly string[];
}

export function benchCommand(): Command {
  return emulatingCommand('bench', ['--width'])
    .description("measure the shipped programs, beside the paper's figures")
    .argument(
      '[NAME...]',
      'benchmarks, or the groups decoders, kernels, filters, motion, programs and suite (default: all)',
    )
    .option(
      '--stream <PATH...>',
      "decode these in place of arac's own samples; the default is then these and the kernels",
    )
    .action(bench);
}

async function bench(names: string[], flags: Flags): Promise<void> {
  if (flags.engine === 'dataflow') throw new UsageError('the dataflow engine has no cells or cycles to measure');
  flags.stream?.forEach(checkReadable);
  const benchmarks = await choose(names, flags.stream ?? []);
  const options = { ...compileOptionsOf(flags), engine: flags.engine, onProgress: undefined };
  const measurements: Measurement[] = [];
  for (const benchmark of benchmarks) {
    showProgress('measuring', measurements.length, benchmarks.length, 'benchmarks');
    measurements.push(await benchmark.run(options));
  }
  await print(flags.json ? formatJson(measurements) : formatMeasurements(measurements));
}

async function choose(names: readonly string[], streams: readonly string[]): Promise<Benchmark[]> {
  const { BENCHMARK_GROUPS, BENCHMARKS, streamBenchmark } = await import('../media/benchmarks/index.js');
  const known = new Map<string, readonly Benchmark[]>([
    ...Object.entries(BENCHMARK_GROUPS),
    ...BENCHMARKS.map((benchmark) => [benchmark.name, [benchmark]] as const),
  ]);
  const stray = names.find((name) => !known.has(name));
  if (stray !== undefined) throw new UsageError(unknownName('there is no benchmark', stray, [...known.keys()]).message);
  const named = [...new Set(names.flatMap((name) => known.get(name)!))];
  if (streams.length === 0) return names.length > 0 ? named : [...BENCHMARKS];
  const others =
    names.length > 0
      ? named.filter((benchmark) => !BENCHMARK_GROUPS.decoders.includes(benchmark))
      : BENCHMARK_GROUPS.kernels;
  return [...streams.map(streamBenchmark), ...others];
}
