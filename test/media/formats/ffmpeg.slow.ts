import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { readPgm, readWav, readY4m, writePgm, writeWav, y4mFrame, y4mHeader } from '../../../media/formats/index.js';

const PICTURES = '-f lavfi -i testsrc=s=36x21:d=0.12';

function ffmpeg(args: string, input?: Uint8Array): Buffer {
  return execFileSync('ffmpeg', `-v error ${args} -`.split(' '), { input });
}

it.each(['yuv420p', 'yuv411p', 'yuv422p', 'yuv444p', 'gray'])('exchanges %s Y4M with FFmpeg', async (pixels) => {
  const { format, frames } = await readY4m(ffmpeg(`${PICTURES} -pix_fmt ${pixels} -f yuv4mpegpipe`));
  const written = [y4mHeader(format)];
  for await (const { planes } of frames) written.push(y4mFrame(planes));
  const raw = ffmpeg(`${PICTURES} -pix_fmt ${pixels} -f rawvideo`);
  expect(ffmpeg('-i - -f rawvideo', Buffer.concat(written))).toEqual(raw);
});

it('states rate, aspect, field order and siting as FFmpeg understands them', () => {
  const header = y4mHeader({
    width: 2,
    height: 2,
    frameRate: { numerator: 30000, denominator: 1001 },
    pixelAspect: { numerator: 8, denominator: 9 },
    fieldOrder: 'top-first',
    chromaSiting: 'left',
  });
  const input = Buffer.concat([header, y4mFrame([new Uint8Array(6)])]);
  const report = execFileSync('ffprobe', '-v error -show_streams -of json -'.split(' '), { input });
  expect(JSON.parse(report.toString()).streams).toMatchObject([
    { r_frame_rate: '30000/1001', sample_aspect_ratio: '8:9', field_order: 'tt', chroma_location: 'left' },
  ]);
});

it.each(['u8', 's16le -rf64 always', 's24le', 's32le', 'f32le', 'f64le'])('exchanges piped %s WAV', (encoding) => {
  const sound = '-f lavfi -i aevalsrc=floor(127*sin(999*t))/128|floor(128*t)/128|-1:d=0.05';
  const ours = writeWav(readWav(ffmpeg(`${sound} -c:a pcm_${encoding} -f wav`)));
  expect(ffmpeg('-i - -f s32le', ours)).toEqual(ffmpeg(`${sound} -f s32le`));
});

it.each(['gray', 'gray16be'])('exchanges %s PGM with FFmpeg', (pixels) => {
  const theirs = ffmpeg(`${PICTURES} -frames:v 1 -pix_fmt ${pixels} -c:v pgm -f image2pipe`);
  expect(writePgm(readPgm(theirs))).toEqual(theirs);
});
