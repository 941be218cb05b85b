/** From bytes of any container to one video track. */
import { openAvi } from './avi.js';
import { BLOCK_BYTES, ByteReader, tagAt } from './byte-reader.js';
import { foreignFile, foreignTag, looksLikeAudio, unsupportedCodec, unsupportedFile } from './foreign.js';
import { identify, isWrapped, probes, weighClues, type Syntax } from './identify.js';
import { openMatroska } from './matroska.js';
import { openProgramStream } from './program-stream.js';
import type { ByteSource } from './source.js';
import { separateStamps } from './stamps.js';
import { ContainerError, type Codec, type Container, type FoundTrack, type VideoTrack, type Warn } from './track.js';
import { transportStride } from './transport-packets.js';
import { openTransportStream } from './transport-stream.js';

const MAX_WARNINGS = 20;
/** Enough to tell any container, of which a transport stream needs most. */
const HEAD_BYTES = 1500;
const EBML_HEADER = '\x1aE\xdf\xa3';
const FIRST_MP4_BOXES = ['ftyp', 'styp', 'moov', 'mdat', 'free', 'skip', 'wide', 'pnot'];
const CONTAINER_NAMES: Readonly<Record<Container, string>> = {
  elementary: 'stream',
  program: 'program stream',
  transport: 'transport stream',
  mp4: 'MP4 file',
  avi: 'AVI file',
  matroska: 'Matroska file',
};

function limited(warn: Warn): Warn {
  let count = 0;
  return (message) => {
    if (++count <= MAX_WARNINGS) warn(message);
    else if (count === MAX_WARNINGS + 1) warn('the container has further faults, which are not listed');
  };
}

function asCodec(syntax: Syntax | undefined, tag?: string): Codec {
  if (syntax === 'mpeg2' || syntax === 'h263' || syntax === 'mpeg4' || syntax === 'h264') return syntax;
  if (syntax && syntax !== 'program') throw unsupportedCodec(syntax);
  throw unsupportedCodec(`of an unknown kind${tag ? ` (${JSON.stringify(tag)})` : ''}`);
}

async function openContainer(reader: ByteReader, warn: Warn): Promise<[Container, FoundTrack]> {
  const head = await reader.peek(HEAD_BYTES);
  if (head.length === 0) throw new ContainerError('the input is empty');
  if (tagAt(head, 0) === 'RIFF' && tagAt(head, 8) === 'AVI ') return ['avi', await openAvi(reader, warn)];
  if (tagAt(head, 0) === EBML_HEADER) return ['matroska', await openMatroska(reader, warn)];
  if (FIRST_MP4_BOXES.includes(tagAt(head, 4))) return ['mp4', await (await import('./mp4.js')).openMp4(reader, warn)];
  const foreign = foreignFile(head);
  if (foreign) throw foreign;
  for await (const bytes of probes(reader)) {
    const start = bytes.subarray(0, BLOCK_BYTES);
    const stride = transportStride(start);
    if (stride) return ['transport', await openTransportStream(reader, stride, warn)];
    const syntax = weighClues(bytes);
    if (syntax === 'program') return ['program', openProgramStream(reader, warn)];
    if (syntax && isWrapped(start)) throw unsupportedFile('video in a container of an unknown kind', true);
    if (syntax) return ['elementary', { codec: asCodec(syntax), pieces: reader.blocks() }];
  }
  throw unsupportedFile(looksLikeAudio(head) ? 'audio only' : 'not a video file of a known kind');
}

async function openTrack(reader: ByteReader, warn: Warn): Promise<VideoTrack> {
  const [container, { codec, tag, pieces, ...display }] = await openContainer(reader, warn);
  const foreign = codec || tag === undefined ? undefined : foreignTag(tag);
  if (foreign) throw unsupportedCodec(foreign);
  const { chunks, stamps } = separateStamps(pieces);
  const video = new ByteReader(chunks, reader.isPipe);
  if ((await video.peek(1)).length === 0) throw new ContainerError(`the ${CONTAINER_NAMES[container]} holds no video`);
  return {
    container,
    codec: codec ?? asCodec(await identify(video), tag),
    ...display,
    chunks: closingAfter(video.blocks(), reader),
    stamps,
    lookAhead: async (length) => ({ bytes: await video.glance(length), isWhole: video.endsWithin(length) }),
    close: () => reader.close(),
  };
}

async function* closingAfter(chunks: AsyncIterable<Uint8Array>, reader: ByteReader): AsyncGenerator<Uint8Array> {
  try {
    yield* chunks;
  } finally {
    await reader.close();
  }
}

/**
 * Finds the container and the codec from the content, and gives the first video track. Memory does not grow with the
 * stream's length, but for an MP4's index, and for a piped MP4 whose index comes last (at most 128 MiB).
 * A pipe is closed on a refusal, and when the reading of `chunks` stops.
 */
export async function demux(source: ByteSource, warn: Warn = () => {}): Promise<VideoTrack> {
  const reader = new ByteReader(source);
  try {
    return await openTrack(reader, limited(warn));
  } catch (error) {
    await reader.close();
    throw error;
  }
}
