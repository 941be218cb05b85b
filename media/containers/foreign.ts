/** Names for the formats that arac refuses. */
import { tagAt } from './byte-reader.js';
import { ContainerError } from './track.js';

/** Patterns over a file's first bytes, read as Latin-1. */
const FILES: readonly (readonly [RegExp, string])[] = [
  [/^\xb7\xd8\0 7I\xda/, 'a Windows TV recording (WTV)'],
  [/^\0{4}\cA\xbc/, 'a GXF file'],
  [/^[FCZ]WS/, 'a Flash (SWF) file'],
  [/^NSV[fs]/, 'a Nullsoft video (NSV) file'],
  [/^(NuppelVideo|MythTVVideo)/, 'a NuppelVideo file'],
  [/^\xf5Fz\xbd/, 'a TiVo recording'],
  [/^.\cG\0[?\xbf]/s, 'a DV stream'],
  [/^0&\xb2u\x8ef/, 'an ASF (Windows Media) file'],
  [/^FLV/, 'a Flash video (FLV) file'],
  [/^OggS/, 'an Ogg file'],
  [/^\.RMF/, 'a RealMedia file'],
  [/^nut\/multimedia/, 'a NUT file'],
  [/^.\cN\+4/s, 'an MXF file'],
  [/^DKIF.{4}VP80/s, 'VP8 video in an IVF file'],
  [/^DKIF.{4}VP90/s, 'VP9 video in an IVF file'],
  [/^DKIF.{4}AV01/s, 'AV1 video in an IVF file'],
  [/^DKIF/, 'an IVF file'],
  [/^YUV4MPEG2/, 'uncompressed video (Y4M)'],
  [/^\xff\xd8\xff/, 'a JPEG picture or Motion JPEG stream'],
  [/^GIF8/, 'a GIF picture'],
];

/** Files that no conversion would help. */
const NOT_VIDEO: typeof FILES = [
  [/^RIFF.{4}WAVE/s, 'a WAV file, with audio only'],
  [/^ID3/, 'an MP3 or AAC file, with audio only'],
  [/^fLaC/, 'a FLAC file, with audio only'],
  [/^#!AMR/, 'an AMR file, with audio only'],
  [/^\x89PNG/, 'a PNG picture'],
  [/^(PK\cC\cD|Rar!|7z\xbc\xaf|.\x8b\cH|.{257}ustar)/s, 'an archive, which must be unpacked first'],
  [/^version https:/, 'a Git LFS pointer, not the file that it stands for'],
];

/** Patterns over the four-character codes of AVI and MP4. */
const TAGS: readonly (readonly [RegExp, string])[] = [
  [/^(hvc1|hev1|hevc|[hx]265|dvh[1e])$/i, 'HEVC (H.265)'],
  [/^(vvc1|vvi1)$/i, 'VVC (H.266)'],
  [/^vp(08|80)$/i, 'VP8'],
  [/^vp(09|90)$/i, 'VP9'],
  [/^av01$/i, 'AV1'],
  [/^(div[1-6]|mp4[1-3]|mpg[34]|3ivd|ap41|col[01])$/i, 'MS-MPEG4 (DivX 3)'],
  [/^(wmv[1-3a]|wvc1|vc-1)$/i, 'Windows Media Video or VC-1'],
  [/^(mjp[gab]|jpeg|avrn)$/i, 'Motion JPEG'],
  [/^(ap(c[hnso]|4[hx]))$/i, 'ProRes'],
  [/^(dv(sd|c |cp|pp|25|50|hd))$/i, 'DV'],
  [/^(flv1|svq[13])$/i, 'Sorenson'],
  [/^h261$/i, 'H.261'],
  [/^i263$/i, "Intel's variant of H.263"],
  [/^(ffv1|hfyu|ffvh)$/i, 'FFV1 or HuffYUV'],
  [/^(\0{4}|raw |dib |i420|iyuv|yv12|yuy2|uyvy|2vuy)$/i, 'uncompressed'],
  [/^(encv|drmi)$/, 'encrypted'],
];

export function foreignFile(head: Uint8Array): ContainerError | undefined {
  const text = tagAt(head, 0, 512);
  const [video, other] = [FILES, NOT_VIDEO].map((files) => files.find(([pattern]) => pattern.test(text))?.[1]);
  return video ? unsupportedFile(video, true) : other ? unsupportedFile(other) : undefined;
}

/** The sync words of bare MPEG, AAC and AC-3 audio: too short to be trusted until video has been ruled out. */
export function looksLikeAudio([first, second]: Uint8Array): boolean {
  return (first === 0xff && second >= 0xe0) || (first === 0x0b && second === 0x77);
}

export function foreignTag(tag: string): string | undefined {
  return TAGS.find(([pattern]) => pattern.test(tag))?.[1];
}

export function unsupportedCodec(name: string): ContainerError {
  const codecs = 'MPEG-1, MPEG-2, H.263, MPEG-4 Part 2 and H.264';
  return new ContainerError(`the video is ${name}; arac decodes ${codecs}`, name !== 'encrypted');
}

export function unsupportedFile(kind: string, convertible = false): ContainerError {
  const containers = 'elementary, program and transport streams, MP4, Matroska and AVI';
  return new ContainerError(`the input is ${kind}; arac reads ${containers}`, convertible);
}
