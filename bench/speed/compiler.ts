/** The time that `arac compile` takes, from a small example to the largest array. */
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { formatTable, type TableCell } from '../../cli/table.js';
import { PACKAGE_ROOT } from '../../contexts/node/package.js';
import { builtinPath } from '../../contexts/sources/builtins.js';
import type { CompileReport } from '../../contexts/index.js';
import { measureArac, type Measured } from './command.js';
import { verdict, type Setting } from './measure.js';

const DECODERS = ['mpeg2', 'h263', 'mpeg4'];
/** In seconds. */
const TARGETS = { example: 1.5, context: 10, decoder: 30, cached: 0.5 };
const CHAIN = fileURLToPath(new URL('chain.ara', import.meta.url));
const CHAIN_STAGES = [10, 20, 40, 80];

export async function timeCompiler({ scratch }: Setting): Promise<string> {
  const rows = [row('examples/fir.ara', compile('examples/fir.ara'), TARGETS.example)];
  const timed = new Set<string>();
  for (const decoder of DECODERS) {
    const whole = compile(`builtin:${decoder}`);
    rows.push(row(`builtin:${decoder}`, whole, TARGETS.decoder));
    for (const { name, area } of whole.report.contexts) {
      if (!timed.has(`${name} ${area}`))
        rows.push(row(`  ${name}`, compile(alone(decoder, name, scratch)), TARGETS.context));
      timed.add(`${name} ${area}`);
    }
  }
  const [, cached] = [1, 2].map(() => measureArac<CompileReport>(['compile', 'builtin:mpeg2']));
  rows.push(row('builtin:mpeg2, cached', cached, TARGETS.cached));
  return [
    'Each time is that of the whole command, without the cache. A context that decoders share is timed once.',
    '',
    formatTable(['program', 'area', 'seconds', 'CPU seconds', 'target', ''], rows),
    '',
    'A growing chain of filter stages on aram-x6:',
    '',
    formatTable(['stages', 'area', 'seconds', 'CPU seconds', 'CPU ms a site', 'MHz'], CHAIN_STAGES.map(growthRow)),
  ].join('\n');
}

function compile(...args: string[]): Measured<CompileReport> {
  return measureArac(['compile', ...args, '--no-cache']);
}

/** A copy of a decoder's entry file whose program has one kernel. */
function alone(decoder: string, kernel: string, scratch: string): string {
  const entry = join(PACKAGE_ROOT, 'media', builtinPath(decoder));
  const source = readFileSync(entry, 'utf8')
    .replace(/^import "(.*)"/gm, (_, path: string) => `import "${resolve(dirname(entry), path)}"`)
    .replace(/^program [^}]*\}/m, `program alone { ${kernel} }`);
  const path = join(scratch, `${decoder}-${kernel}.ara`);
  writeFileSync(path, source);
  return path;
}

function areaOf({ contexts }: CompileReport): number {
  return contexts.reduce((sum, { area }) => sum + area, 0);
}

function row(name: string, { report, seconds, cpuSeconds }: Measured<CompileReport>, target: number): TableCell[] {
  return [name, areaOf(report), ...[seconds, cpuSeconds, target].map((x) => x.toFixed(2)), verdict(seconds < target)];
}

function growthRow(stages: number): TableCell[] {
  const { report, seconds, cpuSeconds } = compile(CHAIN, '--arch', 'aram-x6', '-D', `STAGES=${stages}`);
  const area = areaOf(report);
  return [stages, area, ...[seconds, cpuSeconds, (1000 * cpuSeconds) / area, report.fmaxMHz].map((x) => x.toFixed(1))];
}
