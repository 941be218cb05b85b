/**
 * The video decoders.
 *
 *     const video = decodeVideo('clip.mpg', { onWarning: console.warn });
 *     for await (const { planes, format } of video) show(planes, format);
 *     console.log(video.report().cyclesPerMacroblock);
 */
export type { CodecName, PictureType, VideoFormat } from './codec.js';
export { type DecodeOptions, type DecodeReport, decodeVideo, type VideoDecoding } from './decode.js';
export { UnsupportedError, VideoError } from './errors.js';
export { fitFrame, type Frame, type TimedFrame } from './frame.js';
export type { Pace } from './pace.js';
export { type Y4mOutput, Y4mWriter, type Y4mWriterOptions } from './y4m-writer.js';
