/** Decodes a clip on the array, and hands each frame to the page. */
import { formatCount } from '../../frontend/diagnostics.js';
import { decodeVideo } from '../../media/decoders/common/decode.js';
import { rgbOf } from '../../view/rgb.js';
import type { Answer, Hardware } from '../messages.js';

const MOST_FRAMES = 300;
/** The page keeps every frame, so larger ones are thinned to at most this many pixels a side. */
const MOST_SIDE = 480;

export async function decodeClip(clip: Uint8Array, hardware: Hardware, say: (answer: Answer) => void): Promise<string> {
  const warnings: string[] = [];
  const decoding = decodeVideo(clip, {
    ...hardware,
    frames: MOST_FRAMES,
    onWarning: (message) => warnings.push(`warning: ${message}`),
    onProgress: (done, total) => say({ kind: 'progress', text: `Compiling the decoder: ${done} of ${total} contexts` }),
  });
  for await (const frame of decoding) {
    const step = Math.ceil(Math.max(frame.format.width, frame.format.height) / MOST_SIDE);
    say({ kind: 'frame', frame: { ...rgbOf(frame, step), time: frame.time } });
  }
  const { codec, width, height, frames, cyclesPerMacroblock, fps } = decoding.report();
  const count = `${frames === MOST_FRAMES ? 'the first ' : ''}${formatCount(frames, 'frame')}`;
  const rate = `${cyclesPerMacroblock.toFixed(0)} cycles a macroblock, or ${fps.toFixed(0)} frames a second on the array`;
  return [`${codec}, ${width} × ${height}, ${count}: ${rate}.`, ...warnings].join('\n');
}
