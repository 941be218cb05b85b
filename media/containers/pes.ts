/** The packets that program and transport streams share (ISO/IEC 13818-1, 2.4.3.6; ISO/IEC 11172-1, 2.4.3.3). */
import type { Stamp } from './stamps.js';
import { ContainerError, type Warn } from './track.js';

/** Start code, stream id and length. */
export const PES_PREFIX_BYTES = 6;

const TICKS_A_SECOND = 90_000;
const STAMP_BYTES = 5;

export function isVideoStreamId(id: number): boolean {
  return id >> 4 === 0xe;
}

/** Where the payload begins, which may lie past the bytes given; undefined for a malformed header. */
export function pesPayloadStart(packet: Uint8Array): number | undefined {
  if (packet[PES_PREFIX_BYTES] >> 6 === 2) return PES_PREFIX_BYTES + 3 + (packet[PES_PREFIX_BYTES + 2] ?? 0);
  const at = mpeg1StampAt(packet);
  if (packet[at] >> 4 === 2) return at + 5;
  if (packet[at] >> 4 === 3) return at + 10;
  return packet[at] === 0x0f ? at + 1 : undefined;
}

/** The PTS in a header that ends at `payloadStart`. */
export function pesStamp(packet: Uint8Array, payloadStart: number): Stamp | undefined {
  const isMpeg2 = packet[PES_PREFIX_BYTES] >> 6 === 2;
  if (isMpeg2 && packet[PES_PREFIX_BYTES + 1] >> 7 === 0) return undefined;
  const at = isMpeg2 ? PES_PREFIX_BYTES + 3 : mpeg1StampAt(packet);
  if (packet[at] >> 5 !== 1 || at + STAMP_BYTES > Math.min(payloadStart, packet.length)) return undefined;
  const fifteenBits = (from: number): number => (packet[from] << 7) | (packet[from + 1] >> 1);
  const ticks = ((packet[at] >> 1) & 7) * 2 ** 30 + fifteenBits(at + 1) * 2 ** 15 + fifteenBits(at + 3);
  return { time: ticks / TICKS_A_SECOND, mayJump: true };
}

/** Past the stuffing and the buffer's size. */
function mpeg1StampAt(packet: Uint8Array): number {
  let at = PES_PREFIX_BYTES;
  while (packet[at] === 0xff) at++;
  return packet[at] >> 6 === 1 ? at + 2 : at;
}

export function isScrambledPes(packet: Uint8Array): boolean {
  return packet[PES_PREFIX_BYTES] >> 6 === 2 && (packet[PES_PREFIX_BYTES] & 0x30) !== 0;
}

export function scrambledVideo(): ContainerError {
  return new ContainerError('the video is scrambled (encrypted), and arac decodes clear streams only');
}

/** Notices video that begins only after the stream being read has ended, as where two recordings are joined. */
export class Latecomers {
  private readonly known = new Set<number>();
  /** By stream, where it began and how many packets it has. */
  private readonly late = new Map<number, { position: number; packets: number }>();

  /** A video packet of the stream `id` begins at byte `position`. */
  note(id: number, position: number, isRead: boolean): void {
    if (isRead) this.late.clear();
    else if (!this.known.has(id)) this.late.set(id, { position, packets: 0 });
    const late = this.late.get(id);
    if (late) late.packets++;
    this.known.add(id);
  }

  /** A lone packet is more likely damage. */
  report(warn: Warn): void {
    const late = [...this.late.values()].find(({ packets }) => packets > 1);
    if (late) warn(`another video stream begins at byte ${late.position}, after the first has ended; it is left out`);
  }
}
