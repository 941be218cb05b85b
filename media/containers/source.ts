/** The bytes of a file or a pipe, and the only file access in this folder. */
import { open } from 'node:fs/promises';

/** Bytes that can be read in any order. */
export interface SeekableSource {
  readonly size: number;
  /** Gives fewer than `length` bytes only at the end. */
  read(position: number, length: number): Promise<Uint8Array>;
}

export type ByteSource = Uint8Array | SeekableSource | AsyncIterable<Uint8Array>;

export interface OpenFile {
  readonly source: ByteSource;
  close(): Promise<void>;
}

/** Opens a path for `demux`. A named pipe or a device is read from start to end. */
export async function openFile(path: string): Promise<OpenFile> {
  const handle = await open(path);
  const close = (): Promise<void> => handle.close();
  const status = await handle.stat();
  if (!status.isFile()) return { source: handle.createReadStream({ autoClose: false }), close };
  const read = async (position: number, length: number): Promise<Uint8Array> => {
    const { buffer, bytesRead } = await handle.read(new Uint8Array(length), 0, length, position);
    return buffer.subarray(0, bytesRead);
  };
  return { source: { size: status.size, read }, close };
}
