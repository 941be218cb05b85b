/** Runs `arac` as a user would, in a process of its own, and measures all of that process. */
import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export interface Measured<Report> {
  /** What `--json` printed. */
  readonly report: Report;
  readonly seconds: number;
  /** Of all threads. */
  readonly cpuSeconds: number;
  readonly peakMegabytes: number;
}

const MAIN = fileURLToPath(new URL('../../cli/main.js', import.meta.url));
const USAGE_REPORTER = new URL('report-usage.js', import.meta.url).href;

/** The command's file, given that or the folder of a built arac. */
export function mainOf(path: string): string | undefined {
  const file = existsSync(path) && statSync(path).isDirectory() ? join(path, 'dist/cli/main.js') : path;
  return existsSync(file) ? file : undefined;
}

export function measureArac<Report>(
  args: readonly string[],
  { nodeFlags = [], main = MAIN }: { readonly nodeFlags?: readonly string[]; readonly main?: string } = {},
): Measured<Report> {
  const start = performance.now();
  const { status, output } = spawnSync(
    process.execPath,
    [...nodeFlags, '--import', USAGE_REPORTER, main, ...args, '--json'],
    {
      stdio: ['ignore', 'pipe', 'inherit', 'pipe'],
      encoding: 'utf8',
    },
  );
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`arac ${args.join(' ')} failed`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(output[3]!) as NodeJS.ResourceUsage;
  return {
    report: JSON.parse(output[1]!) as Report,
    seconds,
    cpuSeconds: (userCPUTime + systemCPUTime) / 1e6,
    peakMegabytes: (maxRSS * 1024) / 1e6,
  };
}
