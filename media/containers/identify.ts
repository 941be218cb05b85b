/** Tells streams of start codes apart by their content, wherever in the stream the bytes begin. */
import { hasStartCode, type ByteReader } from './byte-reader.js';
import type { Codec } from './track.js';

export type Syntax = Codec | 'program' | 'HEVC (H.265)' | 'VC-1';

/** How many bytes are examined: first a few, and more only if those decide nothing. */
const PROBE_BYTES = [1 << 16, 1 << 19, 1 << 23];

/** The weight of a header that opens the stream, and the least that names a syntax. */
const DECISIVE = 1e6;
const CONVINCING = 4;

/** More than damage is likely to make. */
const MANY_STRAYS = 8;

const H264_PROFILES = [44, 66, 77, 88, 100, 110, 122, 244];

/** A start code with its surroundings. `previous` and `beforePrevious` are the values of the two codes before it. */
interface Sighting {
  readonly code: number;
  readonly body: Uint8Array;
  readonly previous: number;
  readonly beforePrevious: number;
}

interface Clue {
  readonly syntax: Syntax;
  readonly weight: number;
  /** Settles the matter when it is the stream's first bytes. */
  readonly opens?: boolean;
  holds(sighting: Sighting): boolean;
}

const isPackHeader = ({ code, body }: Sighting): boolean =>
  code === 0xba && ((body[0] & 0xc4) === 0x44 || (body[0] & 0xf1) === 0x21);

/** In MPEG-4 the same code begins a group of pictures, whose three bytes are followed by a start code. */
const isSequenceHeader = ({ code, body }: Sighting): boolean =>
  code === 0xb3 && body[3] >> 4 > 0 && (body[3] & 15) > 0 && (body[6] & 0x20) !== 0;

const isThirdSliceRow = ({ code, previous, beforePrevious }: Sighting): boolean =>
  code >= 3 && code <= 0xaf && previous === code - 1 && beforePrevious === code - 2;

const isVisualSequence = ({ code, body }: Sighting): boolean => code === 0xb0 && hasStartCode(body, 1);

/** A video object's code has no body: a layer or a short header follows at once. */
const isVideoObject = ({ code, body }: Sighting): boolean =>
  code < 0x20 && ((hasStartCode(body, 0) && body[3] >> 4 === 2) || h263Format(body, 0) > 0);

const isH264Parameters = ({ code, body }: Sighting): boolean =>
  (code & 0x9f) === 7 && code > 7 && H264_PROFILES.includes(body[0]) && (body[1] & 3) === 0 && body[2] <= 62;

const isHevcParameters = ({ code, body }: Sighting): boolean => code === 0x40 && body[0] === 1 && body[3] === 0xff;

const CLUES: readonly Clue[] = [
  { syntax: 'program', weight: 1000, opens: true, holds: isPackHeader },
  { syntax: 'mpeg2', weight: 4, opens: true, holds: isSequenceHeader },
  { syntax: 'mpeg2', weight: 2, holds: isThirdSliceRow },
  { syntax: 'mpeg4', weight: 4, opens: true, holds: isVisualSequence },
  { syntax: 'mpeg4', weight: 2, opens: true, holds: isVideoObject },
  { syntax: 'mpeg4', weight: 3, holds: ({ code }) => code === 0xb6 },
  { syntax: 'h264', weight: 8, opens: true, holds: isH264Parameters },
  { syntax: 'HEVC (H.265)', weight: 8, opens: true, holds: isHevcParameters },
  { syntax: 'VC-1', weight: 4, holds: (s) => s.beforePrevious === 0x0f && s.previous === 0x0e && s.code === 0x0d },
];

/** The source format of an H.263 picture header at `at`, or 0 if there is none. */
function h263Format(bytes: Uint8Array, at: number): number {
  const isHeader = bytes[at] === 0 && bytes[at + 1] === 0 && bytes[at + 2] >> 2 === 0x20 && (bytes[at + 3] & 3) === 2;
  return isHeader ? (bytes[at + 4] >> 2) & 7 : 0;
}

/** The syntax with the most clues in `bytes`, if it has enough. */
export function weighClues(bytes: Uint8Array): Syntax | undefined {
  const scores = new Map<Syntax, number>();
  const credit = (syntax: Syntax, weight: number): unknown => scores.set(syntax, (scores.get(syntax) ?? 0) + weight);
  const opening = bytes.findIndex((byte) => byte !== 0) - 2;
  let [previous, beforePrevious, lastFormat] = [-1, -1, 0];
  for (let at = 0; at + 4 < bytes.length; at++) {
    if (bytes[at] !== 0 || bytes[at + 1] !== 0) continue;
    if (bytes[at + 2] === 1) {
      const sighting = { code: bytes[at + 3], body: bytes.subarray(at + 4, at + 12), previous, beforePrevious };
      const clue = CLUES.find(({ holds }) => holds(sighting));
      if (clue) credit(clue.syntax, clue.opens && at === opening ? DECISIVE : clue.weight);
      [beforePrevious, previous] = [previous, sighting.code];
    }
    const format = h263Format(bytes, at);
    if (format === 0) continue;
    // MPEG-4's resync markers can look like this header, so it counts little unless it repeats.
    if (at === opening) credit('h263', CONVINCING);
    else if (format === lastFormat) credit('h263', 2);
    lastFormat = format;
  }
  const [best] = [...scores].sort((a, b) => b[1] - a[1]);
  return best && best[1] >= CONVINCING ? best[0] : undefined;
}

/**
 * Whether the bytes have more than start codes in them. In video, three zero bytes always lead to a start code, but the
 * numbers in a container's headers are full of them.
 */
export function isWrapped(bytes: Uint8Array): boolean {
  let strays = 0;
  for (let at = 3; at < bytes.length; at++) {
    if (bytes[at - 1] === 0 && bytes[at - 2] === 0 && bytes[at - 3] === 0 && bytes[at] > 1 && bytes[at] < 0x80)
      strays++;
  }
  return strays >= MANY_STRAYS && !hasStartCode(bytes, bytes.findIndex((byte) => byte !== 0) - 2);
}

/** Ever more of what lies ahead, without moving the reader. */
export async function* probes(reader: ByteReader): AsyncGenerator<Uint8Array> {
  for (const length of PROBE_BYTES) {
    yield* reader.glances(length);
    if (reader.endsWithin(length)) return;
  }
}

export async function identify(reader: ByteReader): Promise<Syntax | undefined> {
  for await (const bytes of probes(reader)) {
    const syntax = weighClues(bytes);
    if (syntax) return syntax;
  }
  return undefined;
}
