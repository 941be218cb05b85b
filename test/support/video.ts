/** Decoding whole streams in tests. */
import { readFileSync } from 'node:fs';
import type { ByteSource } from '../../media/containers/index.js';
import {
  type DecodeOptions,
  type DecodeReport,
  decodeVideo,
  type Frame,
  type TimedFrame,
} from '../../media/decoders/common/index.js';

export interface Decoded {
  readonly frames: TimedFrame[];
  readonly warnings: string[];
  readonly report: DecodeReport;
}

export async function decodeAll(source: string | ByteSource, options: DecodeOptions = {}): Promise<Decoded> {
  const warnings: string[] = [];
  const frames: TimedFrame[] = [];
  const video = decodeVideo(source, { ...options, onWarning: (message) => warnings.push(message) });
  for await (const frame of video) frames.push(frame);
  return { frames, warnings, report: video.report() };
}

/** Every plane of every frame, one after another, as FFmpeg's raw video has them. */
export function pixelsOf(frames: readonly Frame[]): Buffer {
  return Buffer.concat(frames.flatMap(({ planes }) => planes));
}

export function sample(name: string): Buffer {
  return readFileSync(new URL(`../../samples/${name}`, import.meta.url));
}
