/** A clip's frames, from a Y4M file or from compressed video, which a machine of its own decodes. */
import { InputError } from '../contexts/index.js';
import { checkReadable } from '../contexts/node/files.js';
import { tagAt } from '../media/containers/byte-reader.js';
import { openFile, type ByteSource } from '../media/containers/source.js';
import { readY4m, type Y4mFrame, type Y4mVideo } from '../media/formats/index.js';
import { inFile } from './formats.js';
import type { DataOptions } from './options.js';

const Y4M_SIGNATURE = 'YUV4MPEG2';

/** The content says which it is. `-` is standard input. The file is closed when `use` is done. */
export async function withClip<T>(path: string, options: DataOptions, use: (clip: Y4mVideo) => Promise<T>): Promise<T> {
  if (path !== '-') checkReadable(path);
  const file = path === '-' ? undefined : await openFile(path);
  try {
    const { head, source } = await peek(file?.source ?? process.stdin);
    const isY4m = tagAt(head, 0, Y4M_SIGNATURE.length) === Y4M_SIGNATURE || /\.y4m$/i.test(path) || head.length === 0;
    const { format, frames } = await inFile(path, () => (isY4m ? readY4m(source) : decodeClip(source, path, options)));
    const left = frames[Symbol.asyncIterator]();
    const named = { next: () => inFile(path, () => left.next()) };
    return await use({ format, frames: { [Symbol.asyncIterator]: () => named } }).finally(() => left.return?.());
  } finally {
    await file?.close();
    if (!file) process.stdin.destroy();
  }
}

/** The first bytes of a source, and a source that still has them. */
async function peek(source: ByteSource): Promise<{ head: Uint8Array; source: ByteSource }> {
  const { length } = Y4M_SIGNATURE;
  if (source instanceof Uint8Array) return { head: source, source };
  if (!(Symbol.asyncIterator in source)) return { head: await source.read(0, length), source };
  const chunks = source[Symbol.asyncIterator]();
  let head: Uint8Array = new Uint8Array();
  while (head.length < length) {
    const chunk = await chunks.next();
    if (chunk.done) break;
    head = Buffer.concat([head, chunk.value]);
  }
  return { head, source: prepended(head, chunks) };
}

async function* prepended<T>(first: T, rest: AsyncIterator<T>): AsyncGenerator<T> {
  try {
    yield first;
    for (let next = await rest.next(); !next.done; next = await rest.next()) yield next.value;
  } finally {
    await rest.return?.();
  }
}

async function decodeClip(source: ByteSource, path: string, { cache, onWarning }: DataOptions): Promise<Y4mVideo> {
  const { decodeVideo, fitFrame } = await import('../media/decoders/common/index.js');
  const video = decodeVideo(source, { cache, onWarning });
  const decoded = video[Symbol.asyncIterator]();
  const first = await decoded.next();
  if (first.done) throw new InputError(`${path} holds no frames`);
  const { format } = first.value;
  async function* frames(): AsyncGenerator<Y4mFrame> {
    let isResized = false;
    for await (const frame of prepended(first.value, decoded)) {
      isResized ||= frame.format.width !== format.width || frame.format.height !== format.height;
      yield { planes: fitFrame(frame, format) };
    }
    if (isResized) onWarning?.(`the size of ${path} changes; its frames are cropped or padded to that of the first`);
    const { concealedMacroblocks: concealed } = video.report();
    if (concealed > 0) onWarning?.(`${path} is damaged; macroblocks concealed: ${concealed}`);
  }
  return { format, frames: frames() };
}
