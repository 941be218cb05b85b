/** A scratch folder for one test, and the `arac` command to run on its files. */
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished, vi } from 'vitest';

export interface Workspace {
  readonly folder: string;
  path(name: string): string;
  /** Gives the file's path. */
  write(name: string, content: string | Uint8Array): string;
  read(name: string): Buffer;
  list(): string[];
}

export interface Finished {
  readonly code: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** It is removed when the test ends. */
export function workspace(): Workspace {
  const folder = mkdtempSync(join(tmpdir(), 'arac-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name: string) => join(folder, name);
  return {
    folder,
    path,
    write(name, content) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), content);
      return path(name);
    },
    read: (name) => readFileSync(path(name)),
    list: () => readdirSync(folder).sort(),
  };
}

/** A source file of its own, in a new workspace. */
export function sourceFile(text: string): string {
  return workspace().write('kernel.ara', text);
}

/** Runs a command line in this process. */
export async function arac(...args: string[]): Promise<Finished> {
  const { runCli } = await import('../cli/program.js');
  const written = { stdout: '', stderr: '' };
  const spies = (['stdout', 'stderr'] as const).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((content: string | Uint8Array, done?: unknown) => {
      written[name] += Buffer.from(content).toString();
      if (typeof done === 'function') done();
      return true;
    }),
  );
  try {
    return { code: await runCli(args), ...written };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}
