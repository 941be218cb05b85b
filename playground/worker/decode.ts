/** Decodes a clip on the array, and hands each frame to the page. */
import { formatCount } from '../../frontend/diagnostics.js';
import { decodeVideo } from '../../media/decoders/common/decode.js';
import type { Frame } from '../../media/decoders/common/frame.js';
import type { Answer } from '../messages.js';

const MOST_FRAMES = 300;

export async function decodeClip(clip: Uint8Array, arch: string, say: (answer: Answer) => void): Promise<string> {
  const warnings: string[] = [];
  const decoding = decodeVideo(clip, {
    arch,
    frames: MOST_FRAMES,
    onWarning: (message) => warnings.push(`warning: ${message}`),
    onProgress: (done, total) => say({ kind: 'progress', text: `Compiling the decoder: ${done} of ${total} contexts` }),
  });
  for await (const frame of decoding) say({ kind: 'frame', pixels: toRgb(frame) });
  const { codec, width, height, frames, cyclesPerMacroblock, fps } = decoding.report();
  const count = `${frames === MOST_FRAMES ? 'the first ' : ''}${formatCount(frames, 'frame')}`;
  const rate = `${cyclesPerMacroblock.toFixed(0)} cycles a macroblock, or ${fps.toFixed(0)} frames a second on the array`;
  return [`${codec}, ${width} × ${height}, ${count}: ${rate}.`, ...warnings].join('\n');
}

/** For the screen only, by BT.601's studio-range matrix. */
function toRgb({ planes: [luma, blue, red], format: { width, height } }: Frame): ImageData {
  const pixels = new ImageData(width, height);
  for (let at = 0; at < width * height; at++) {
    const chroma = (Math.floor(at / width) >> 1) * Math.ceil(width / 2) + ((at % width) >> 1);
    const [y, cb, cr] = [1.164 * (luma[at] - 16), blue[chroma] - 128, red[chroma] - 128];
    pixels.data.set([y + 1.596 * cr, y - 0.392 * cb - 0.813 * cr, y + 2.017 * cb, 255], 4 * at);
  }
  return pixels;
}
