/** The packets that program and transport streams share (ISO/IEC 13818-1, 2.4.3.6; ISO/IEC 11172-1, 2.4.3.3). */
import { ContainerError } from './track.js';

/** Start code, stream id and length. */
export const PES_PREFIX_BYTES = 6;

export function isVideoStreamId(id: number): boolean {
  return id >> 4 === 0xe;
}

/** Where the payload begins, which may lie past the bytes given; undefined for a malformed header. */
export function pesPayloadStart(packet: Uint8Array): number | undefined {
  let at = PES_PREFIX_BYTES;
  if (packet[at] >> 6 === 2) return at + 3 + (packet[at + 2] ?? 0);
  while (packet[at] === 0xff) at++;
  const hasBufferSize = packet[at] >> 6 === 1;
  if (hasBufferSize) at += 2;
  if (packet[at] >> 4 === 2) return at + 5;
  if (packet[at] >> 4 === 3) return at + 10;
  return packet[at] === 0x0f ? at + 1 : undefined;
}

export function isScrambledPes(packet: Uint8Array): boolean {
  return packet[PES_PREFIX_BYTES] >> 6 === 2 && (packet[PES_PREFIX_BYTES] & 0x30) !== 0;
}

export function scrambledVideo(): ContainerError {
  return new ContainerError('the video is scrambled (encrypted), and arac decodes clear streams only');
}
