/**
 * Node reserves 10 GB of addresses for each WebAssembly memory, so that it need not check accesses. Clusters often
 * limit a process to less (`ulimit -v`). The command then runs again, in a Node that checks.
 */
import { existsSync, readFileSync } from 'node:fs';

const FLAG = '--disable-wasm-trap-handler';
/** Room for the memories of many machines. */
const AMPLE_BYTES = 2 ** 40;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Only Linux enforces such a limit. */
export function isAddressSpaceTight(): boolean {
  const limits = existsSync('/proc/self/limits') ? readFileSync('/proc/self/limits', 'utf8') : '';
  const isTight = Number(/^Max address space +(\d+)/m.exec(limits)?.[1]) < AMPLE_BYTES;
  return isTight && !process.execArgv.includes(FLAG) && process.allowedNodeEnvironmentFlags.has(FLAG);
}

/** Gives the exit code. */
export async function runAgainWithChecks(): Promise<number> {
  const { spawn } = await import('node:child_process');
  const args = process.argv.slice(1);
  // A shell's `<(…)` names a further descriptor, which must stay open.
  const named = args.flatMap((arg) => /\/(?:dev|proc\/self)\/fd\/(\d{1,3})$/.exec(arg)?.[1] ?? []).map(Number);
  const kept = [0, 1, 2, ...named.filter((descriptor) => existsSync(`/proc/self/fd/${descriptor}`))];
  const stdio = Array.from({ length: Math.max(...kept) + 1 }, (_, at) => (kept.includes(at) ? at : 'ignore'));
  // The C library would reserve 64 MB for each thread.
  const env = { MALLOC_ARENA_MAX: '2', ...process.env };
  const child = spawn(process.execPath, [FLAG, ...process.execArgv, ...args], { stdio, env });
  for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
  return new Promise((resolve) =>
    child.on('exit', (code, signal) => {
      if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
      resolve(code ?? 1);
    }),
  );
}
