/** Output files, written whole or not at all. */
import { randomUUID } from 'node:crypto';
import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  readlinkSync,
  realpathSync,
  rmSync,
  statSync,
  type Stats,
} from 'node:fs';
import { open, rename, type FileHandle } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { fileError } from '../contexts/node/files.js';
import { InputError } from '../contexts/errors.js';
import { copyInto, imitate, moveRest, writeAllSync, writeAt } from './file-handles.js';

export type Content = string | Uint8Array;

export interface Output {
  /** Resolves once the destination has taken the data, so a slow reader holds the writer back. */
  write(...pieces: Content[]): Promise<void>;
  /** After the last `write`, puts `content` in place of the first `length` bytes. Only a plain file can. */
  replaceStart?(length: number, content: Uint8Array): Promise<boolean>;
}

interface PendingOutput extends Output {
  close(): Promise<void>;
  publish(): Promise<void>;
  discard(): Promise<void>;
}

/** Refuses, before any work is done, outputs that cannot be written or that would replace an input or each other. */
export function checkOutputs(paths: readonly string[], inputs: readonly string[] = []): void {
  const targets = new Set<string>();
  for (const path of paths.filter((path) => !isStandardOutput(path))) {
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats?.isDirectory() || path.endsWith('/')) throw new InputError(`cannot write ${path}: it is a folder`);
      if (stats) accessSync(path, constants.W_OK);
      if (stats && !stats.isFile()) continue;
      if (stats && inputs.some((input) => isSameFile(input, stats))) {
        throw new InputError(`${path} is both an input and an output; choose another name for the output`);
      }
      const target = followLinks(path);
      accessSync(dirname(target), constants.W_OK);
      if (targets.has(target)) throw new InputError(`${path} is named for two outputs`);
      targets.add(target);
    } catch (error) {
      throw fileError('write', path, error);
    }
  }
}

/** Files appear only when `produce` has succeeded. `-`, pipes and devices are written as the data come. */
export async function withOutputs<T>(paths: readonly string[], produce: (outputs: Output[]) => Promise<T>): Promise<T> {
  checkOutputs(paths);
  const outputs = paths.map((path) => (isStandardOutput(path) ? standardOutput : new FileOutput(path)));
  try {
    const result = await produce(outputs);
    for (const output of outputs) await output.close();
    for (const output of outputs) await output.publish();
    return result;
  } finally {
    for (const output of outputs) await output.discard();
  }
}

export async function writeOutputs(files: readonly (readonly [path: string, content: Content])[]): Promise<void> {
  const paths = files.map(([path]) => path);
  await withOutputs(paths, async (outputs) => {
    for (const [index, [, content]] of files.entries()) await outputs[index].write(content);
  });
}

export function isStandardOutput(path: string | undefined): boolean {
  return path === '-' || path === '/dev/stdout' || path === '/dev/fd/1';
}

const standardOutput: PendingOutput = {
  async write(...pieces) {
    for (const piece of pieces) {
      await new Promise<void>((done, failed) => {
        process.stdout.write(piece, (error) => (error ? failed(writeError('standard output', error)) : done()));
      });
    }
  },
  close: async () => {},
  publish: async () => {},
  discard: async () => {},
};

/** Writes beside the target, then renames. It opens at the first write, so that Ctrl-C acts at once until then. */
class FileOutput implements PendingOutput {
  private handle?: FileHandle;
  private staged?: { readonly temporary: string; readonly target: string };
  /** Not where that would part the target from its other names, or from its owner. */
  private canRename = true;

  constructor(private readonly path: string) {}

  /** A plain file is written at once, as handing the work to a thread costs more. Signals are heard afterwards. */
  write(...pieces: Content[]): Promise<void> {
    return this.guarded(async () => {
      const handle = (this.handle ??= await this.open());
      if (this.staged) writeAllSync(handle.fd, pieces);
      else for (const piece of pieces) await handle.writeFile(piece);
      await setImmediate();
    });
  }

  async replaceStart(length: number, content: Uint8Array): Promise<boolean> {
    const { handle, staged } = this;
    if (!handle || !staged) return false;
    await this.guarded(async () => {
      await moveRest(handle, length, content.length);
      await writeAt(handle, content, 0);
    });
    return true;
  }

  close(): Promise<void> {
    return this.guarded(async () => (this.handle ??= await this.open()).close());
  }

  async publish(): Promise<void> {
    const { staged } = this;
    if (!staged) return;
    const { temporary, target } = staged;
    await this.guarded(() =>
      this.canRename ? rename(temporary, target) : copyInto(target, temporary, statSync(temporary).size),
    );
  }

  async discard(): Promise<void> {
    await this.handle?.close().catch(() => {});
    if (this.staged) removeTemporary(this.staged.temporary);
  }

  private async open(): Promise<FileHandle> {
    const stats = statSync(this.path, { throwIfNoEntry: false });
    if (stats && !stats.isFile()) return open(this.path, 'w');
    const target = followLinks(this.path);
    this.staged = { target, temporary: join(dirname(target), `.arac-${randomUUID()}.partial`) };
    trackTemporary(this.staged.temporary);
    this.handle = await open(this.staged.temporary, 'wx+', stats && 0o600);
    this.canRename = !stats || (await imitate(this.handle, stats));
    return this.handle;
  }

  private async guarded(action: () => Promise<void>): Promise<void> {
    try {
      await action();
    } catch (error) {
      throw writeError(this.path, error);
    }
  }
}

/** The reader has gone, as `head` does. That ends a command quietly. */
export function isClosedPipe(error: unknown): boolean {
  return error instanceof Error && 'code' in error && error.code === 'EPIPE';
}

function writeError(path: string, error: unknown): unknown {
  return isClosedPipe(error) ? error : fileError('write', path, error);
}

function isSameFile(path: string, stats: Stats): boolean {
  const other = existsSync(path) ? statSync(path) : undefined;
  return other?.ino === stats.ino && other.dev === stats.dev;
}

/** Where a write to `path` would land. The file itself need not exist. */
function followLinks(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return resolve(path);
  return followLinks(resolve(realpathSync(dirname(path)), readlinkSync(path)));
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const temporaries = new Set<string>();

function trackTemporary(path: string): void {
  if (temporaries.size === 0) for (const event of [...SIGNALS, 'exit']) process.on(event, abandonTemporaries);
  temporaries.add(path);
}

function removeTemporary(path: string): void {
  rmSync(path, { force: true });
  temporaries.delete(path);
  if (temporaries.size === 0) for (const event of [...SIGNALS, 'exit']) process.off(event, abandonTemporaries);
}

function abandonTemporaries(signalOrExitCode: NodeJS.Signals | number): void {
  temporaries.forEach(removeTemporary);
  if (typeof signalOrExitCode === 'string') process.kill(process.pid, signalOrExitCode);
}
