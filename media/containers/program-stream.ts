/** MPEG-1 system streams and MPEG-2 program streams (.mpg, .vob): gives the first video stream. */
import { hasStartCode, viewOf, type ByteReader } from './byte-reader.js';
import { isScrambledPes, isVideoStreamId, Latecomers, PES_PREFIX_BYTES, pesPayloadStart } from './pes.js';
import { pesStamp, scrambledVideo } from './pes.js';
import type { Piece } from './stamps.js';
import type { FoundTrack, Warn } from './track.js';

const PROGRAM_END = 0xb9;
const PACK_HEADER = 0xba;
const PACK_HEADER_BYTES = 14;
const MPEG1_PACK_HEADER_BYTES = 12;
/** One such packet is more likely damage than encryption. */
const MAX_SCRAMBLED_PACKETS = 8;

/** Video's own start codes all lie below those of the system layer. */
function isSystemCode(bytes: Uint8Array, at: number): boolean {
  return hasStartCode(bytes, at) && bytes[at + 3] >= PROGRAM_END;
}

/** Moves to the next start code. Zero bytes are padding; anything else on the way is damage. */
async function resynchronise(reader: ByteReader, warn: Warn): Promise<boolean> {
  const from = reader.position;
  let damaged = false;
  const found = await reader.skipTo(4, (bytes, at) => {
    damaged ||= bytes[at] !== 0;
    return isSystemCode(bytes, at);
  });
  if (damaged && from > 0) warn(`skipped ${reader.position - from} damaged bytes at byte ${from}`);
  return found;
}

/** Reads one packet. One whose length does not lead to a start code ends early if there is another packet inside it. */
async function readPacket(reader: ByteReader, warn: Warn): Promise<Uint8Array> {
  const bytes = await reader.peek(PES_PREFIX_BYTES);
  const length = PES_PREFIX_BYTES + (bytes.length < PES_PREFIX_BYTES ? 0 : viewOf(bytes).getUint16(4));
  const ahead = await reader.peek(length + 4);
  if (ahead.length !== length && !isSystemCode(ahead, length)) {
    const next = ahead.findIndex((_, at) => at >= PES_PREFIX_BYTES && at < length && isSystemCode(ahead, at));
    if (next >= 0 || ahead.length < length) warn(`the packet at byte ${reader.position} is cut short`);
    if (next >= 0) return reader.read(next);
  }
  return reader.read(length);
}

async function* videoPayloads(reader: ByteReader, warn: Warn): AsyncGenerator<Piece> {
  const latecomers = new Latecomers();
  let videoId: number | undefined;
  let scrambled = 0;
  while (await resynchronise(reader, warn)) {
    const start = reader.position;
    const head = await reader.peek(PACK_HEADER_BYTES);
    const id = head[3];
    if (id === PROGRAM_END) reader.position += 4;
    else if (id === PACK_HEADER) {
      reader.position += head[4] >> 6 === 1 ? PACK_HEADER_BYTES + (head[13] & 7) : MPEG1_PACK_HEADER_BYTES;
    } else {
      const packet = await readPacket(reader, warn);
      if (!isVideoStreamId(id)) continue;
      latecomers.note(id, start, id === (videoId ?? id));
      if (id !== (videoId ?? id)) continue;
      if (isScrambledPes(packet) && ++scrambled > MAX_SCRAMBLED_PACKETS) throw scrambledVideo();
      const payloadStart = pesPayloadStart(packet);
      if (payloadStart === undefined) warn(`skipped the packet at byte ${start}, whose header is damaged`);
      else {
        videoId = id;
        const stamp = pesStamp(packet, payloadStart);
        if (stamp) yield stamp;
        yield packet.subarray(payloadStart);
      }
    }
  }
  latecomers.report(warn);
}

export function openProgramStream(reader: ByteReader, warn: Warn): FoundTrack {
  return { pieces: videoPayloads(reader, warn) };
}
