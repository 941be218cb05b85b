/** Runs `arac` as a user would, in a process of its own, and measures all of that process. */
import { spawnSync } from 'node:child_process';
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

export function measureArac<Report>(args: readonly string[], nodeFlags: readonly string[] = []): Measured<Report> {
  const start = performance.now();
  const { status, output } = spawnSync(
    process.execPath,
    [...nodeFlags, '--import', USAGE_REPORTER, MAIN, ...args, '--json'],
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
