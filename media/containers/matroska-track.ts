/** What a Matroska file's `Tracks` element says about its first video track (RFC 9559, 5.1.4). */
import { avcFraming, type Framing, plainFraming } from './avc.js';
import { describeBitmap } from './avi.js';
import { tagAt } from './byte-reader.js';
import type { Element } from './ebml.js';
import { unsupportedCodec } from './foreign.js';
import { ContainerError, type Description, nearestRate, type Ratio, ratio } from './track.js';

const ID = {
  trackEntry: 0xae,
  trackNumber: 0xd7,
  trackType: 0x83,
  defaultDuration: 0x23e383,
  codecId: 0x86,
  codecPrivate: 0x63a2,
  video: 0xe0,
  pixelWidth: 0xb0,
  pixelHeight: 0xba,
  displayWidth: 0x54b0,
  displayHeight: 0x54ba,
  displayUnit: 0x54b2,
  projection: 0x7670,
  poseYaw: 0x7673,
  poseRoll: 0x7675,
  contentEncodings: 0x6d80,
  contentEncoding: 0x6240,
  contentCompression: 0x5034,
  compressionAlgorithm: 0x4254,
  compressionSettings: 0x4255,
};
const VIDEO_TRACK = 1;
const UNKNOWN_UNIT = 4;
const HEADER_STRIPPING = 3;
export const NANOSECOND = 1e-9;

/** The four-character codes that stand for the same codecs. */
const TAGS: Readonly<Record<string, string>> = {
  'V_MPEGH/ISO/HEVC': 'hvc1',
  'V_MPEGI/ISO/VVC': 'vvc1',
  'V_MPEG4/MS/V3': 'div3',
  V_VP8: 'vp08',
  V_VP9: 'vp09',
  V_AV1: 'av01',
  V_MJPEG: 'mjpg',
  V_PRORES: 'apcn',
  V_FFV1: 'ffv1',
  V_UNCOMPRESSED: 'raw ',
};

export interface MatroskaTrack {
  readonly number: number;
  readonly description: Description;
  readonly framing: Framing;
  /** Of a frame, in seconds. */
  readonly duration?: number;
  /** The bytes that every frame begins with, and that the file leaves out. */
  readonly stripped: Uint8Array;
  /** Its times count frames in coded order, as those of the AVI file that it came from. */
  readonly coded: boolean;
}

export function readTrack(tracks: Element): MatroskaTrack {
  const entry = tracks.all(ID.trackEntry).find((track) => track.find(ID.trackType)?.integer === VIDEO_TRACK);
  if (!entry) throw new ContainerError('the Matroska file holds no video track');
  const codecId = entry.find(ID.codecId)?.text ?? '';
  const { framing, ...codec } = describeCodec(codecId, entry.find(ID.codecPrivate)?.bytes);
  const duration = (entry.find(ID.defaultDuration)?.integer ?? 0) * NANOSECOND || undefined;
  const video = entry.find(ID.video);
  return {
    number: entry.find(ID.trackNumber)?.integer ?? 1,
    description: {
      ...codec,
      frameRate: duration ? nearestRate(1 / duration) : undefined,
      pixelAspect: video && pixelAspectOf(video),
      rotation: (360 - Math.round(video?.find(ID.projection, ID.poseRoll)?.real ?? 0)) % 360 || undefined,
      mirrored: Math.abs(video?.find(ID.projection, ID.poseYaw)?.real ?? 0) === 180 || undefined,
    },
    framing,
    duration,
    stripped: strippedHeader(entry),
    coded: codecId === 'V_MS/VFW/FOURCC',
  };
}

function describeCodec(id: string, configuration: Uint8Array | undefined): Description & { framing: Framing } {
  if (id === 'V_MPEG4/ISO/AVC') return { codec: 'h264', framing: avcFraming(configuration) };
  if (/^V_MPEG4\/ISO\/(SP|ASP|AP)$/.test(id)) return { codec: 'mpeg4', framing: plainFraming(configuration) };
  if (/^V_MPEG[12]$/.test(id)) return { codec: 'mpeg2', framing: plainFraming(configuration) };
  if (id === 'V_MS/VFW/FOURCC' && configuration) return describeBitmap(configuration);
  if (id === 'V_QUICKTIME' && configuration) return { tag: tagAt(configuration, 4), framing: plainFraming() };
  if (Object.hasOwn(TAGS, id)) return { tag: TAGS[id], framing: plainFraming() };
  throw unsupportedCodec(`of the kind ${JSON.stringify(id)}`);
}

function pixelAspectOf(video: Element): Ratio | undefined {
  if (video.find(ID.displayUnit)?.integer === UNKNOWN_UNIT) return undefined;
  const [width, height] = [ID.pixelWidth, ID.pixelHeight].map((id) => video.find(id)?.integer ?? 0);
  const shownWidth = video.find(ID.displayWidth)?.integer ?? width;
  const shownHeight = video.find(ID.displayHeight)?.integer ?? height;
  return ratio(shownWidth * height, shownHeight * width);
}

function strippedHeader(entry: Element): Uint8Array {
  const encodings = entry.find(ID.contentEncodings)?.all(ID.contentEncoding) ?? [];
  const headers = encodings.map((encoding) => {
    const compression = encoding.find(ID.contentCompression);
    if (!compression) throw unsupportedCodec('encrypted');
    if (compression.find(ID.compressionAlgorithm)?.integer !== HEADER_STRIPPING) {
      throw unsupportedCodec('compressed a second time, by the Matroska file');
    }
    return compression.find(ID.compressionSettings)?.bytes ?? new Uint8Array(0);
  });
  return Buffer.concat(headers);
}
