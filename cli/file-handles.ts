/** What `output.ts` does to a file that is open. */
import { createReadStream, writeFileSync, writevSync, type Stats } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';

const MOVED_BYTES = 1 << 20;

/** Moves all that follows byte `from` so that it follows byte `to`, in an order that overwrites nothing unread. */
export async function moveRest(file: FileHandle, from: number, to: number): Promise<void> {
  if (from === to) return;
  const length = (await file.stat()).size - from;
  const offsets = Array.from({ length: Math.ceil(length / MOVED_BYTES) }, (_, index) => index * MOVED_BYTES);
  const buffer = new Uint8Array(MOVED_BYTES);
  for (const offset of to > from ? offsets.reverse() : offsets) {
    const { bytesRead } = await file.read(buffer, 0, Math.min(MOVED_BYTES, length - offset), from + offset);
    await writeAt(file, buffer.subarray(0, bytesRead), to + offset);
  }
  await file.truncate(to + length);
}

export async function writeAt(file: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let at = 0; at < bytes.length;)
    at += (await file.write(bytes, at, bytes.length - at, position + at)).bytesWritten;
}

/** A disk that fills up cuts the first write short in silence, and refuses the second. */
export function writeAllSync(file: number, pieces: readonly (string | Uint8Array)[]): void {
  const buffers = pieces.map((piece) => (typeof piece === 'string' ? Buffer.from(piece) : piece));
  const written = writevSync(file, buffers);
  const total = buffers.reduce((sum, { length }) => sum + length, 0);
  if (written < total) writeFileSync(file, Buffer.concat(buffers).subarray(written));
}

/** Gives a new file the owner and mode of an old one, and tells whether it can then take that one's place. */
export async function imitate(file: FileHandle, { uid, gid, mode, nlink }: Stats): Promise<boolean> {
  const own = await file.stat();
  try {
    if (own.uid !== uid || own.gid !== gid) await file.chown(uid, gid);
    await file.chmod(mode & 0o7777);
    return nlink === 1;
  } catch {
    return false;
  }
}

/** The target stays the same file. Its new part is written first, so that a full disk leaves the old one as it was. */
export async function copyInto(target: string, source: string, size: number): Promise<void> {
  const file = await open(target, 'r+');
  const copy = async (start: number, end: number): Promise<void> => {
    if (start >= end) return;
    let at = start;
    for await (const chunk of createReadStream(source, { start, end: end - 1 }) as AsyncIterable<Buffer>) {
      await writeAt(file, chunk, at);
      at += chunk.length;
    }
  };
  try {
    const { size: old } = await file.stat();
    await copy(old, size).catch((error: unknown) => file.truncate(old).then(() => Promise.reject(error)));
    await copy(0, Math.min(old, size));
    await file.truncate(size);
  } finally {
    await file.close();
  }
}
