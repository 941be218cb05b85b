/** The codecs, each loaded when a stream needs it. */
import type { VideoTrack } from '../../containers/track.js';
import type { Codec } from './codec.js';

export type CodecFamily = VideoTrack['codec'];

export const CODECS: Readonly<Record<CodecFamily, () => Promise<Codec>>> = {
  mpeg2: async () => (await import('../mpeg2/decoder.js')).mpeg2,
  h263: async () => (await import('../h263/decoder.js')).h263,
  mpeg4: async () => (await import('../mpeg4/decoder.js')).mpeg4,
  h264: async () => (await import('../h264/decoder.js')).h264,
};
