/** Cores differ in speed from moment to moment, above all virtual ones, so contenders must take turns on the same. */
import { spawnSync } from 'node:child_process';

function taskset(...cores: string[]): string | undefined {
  const { status, stdout } = spawnSync('taskset', ['-cp', ...cores, String(process.pid)], { encoding: 'utf8' });
  return status === 0 ? stdout : undefined;
}

/** Such as `0-3,8`. None without `taskset`. */
export function allowedCores(): string | undefined {
  return /[\d,-]+$/.exec(taskset()?.trim() ?? '')?.[0];
}

/** Keeps this thread, and the processes that it starts, on one core, if the system can. */
export async function onOneCore<Result>(work: () => Promise<Result>): Promise<Result> {
  const cores = allowedCores();
  if (!cores) return work();
  taskset(cores.split(/[,-]/).at(-1)!);
  try {
    return await work();
  } finally {
    taskset(cores);
  }
}
