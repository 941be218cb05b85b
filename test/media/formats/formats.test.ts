import { describe, expect, it } from 'vitest';
import { readPgm, readWav, readY4m, writePgm, writeWav, y4mFrame, y4mHeader } from '../../../media/formats/index.js';
import { asPipe, chunk, filler, join, le32 } from '../containers/builders.js';

async function planeSizes(file: Uint8Array): Promise<number[][]> {
  const sizes: number[][] = [];
  for await (const { planes } of (await readY4m(file)).frames) sizes.push(planes.map((plane) => plane.length));
  return sizes;
}

describe('Y4M', () => {
  it('writes and reads rate, aspect, field order and siting, at an odd size', async () => {
    const format = {
      width: 5,
      height: 3,
      frameRate: { numerator: 30000, denominator: 1001 },
      pixelAspect: { numerator: 8, denominator: 9 },
      fieldOrder: 'bottom-first',
      chromaSiting: 'left',
    } as const;
    const planes = [filler(15), filler(6, 1), filler(6, 2)];
    expect(y4mHeader(format).toString()).toBe('YUV4MPEG2 W5 H3 F30000:1001 Ib A8:9 C420mpeg2\n');
    const video = await readY4m(asPipe(join(y4mHeader(format), y4mFrame(planes), y4mFrame(planes)), 7));
    const frames = [];
    for await (const frame of video.frames) frames.push(frame);
    expect([video.format, frames]).toEqual([{ ...format, sampling: '420' }, [{ planes }, { planes }]]);
  });

  it.each([
    ['', [32, 8, 8]],
    ['C420 Im A0:0 XCOLORRANGE=FULL', [32, 8, 8]],
    ['C411', [32, 8, 8]],
    ['C422', [32, 16, 16]],
    ['C444alpha', [32, 32, 32, 32]],
    ['Cmono\r', [32]],
  ])('reads the tags %j', async (tags, sizes) => {
    const file = join(`YUV4MPEG2 W8 H4 ${tags}\nFRAME Ip\n`, ...sizes.map((size) => filler(size)));
    expect(await planeSizes(file)).toEqual([sizes]);
  });

  it.each([
    ['P5 1 1 255 x', 'not a Y4M file'],
    ['YUV4MPEG2 W8\n', 'no height'],
    ['YUV4MPEG2 W99999 H99999\n', 'not 99999 × 99999'],
    ['YUV4MPEG2 W2 H2 C420p10\n', 'colour space is 420p10'],
    ['YUV4MPEG2 W2 H2\nFRAME\n123456FRAME\n12345', 'frame 2 is cut short'],
    ['YUV4MPEG2 W2 H2\nFRAME\n1234567FRAME\n', 'frame 2 does not begin with FRAME, at byte 28'],
  ])('refuses %j', (text, message) => expect(planeSizes(join(text))).rejects.toThrow(message));
});

describe('WAV', () => {
  const format = (code: number, channels: number, bits: number, ...rest: number[]): Buffer =>
    chunk('fmt ', le32(code | (channels << 16), 8000, 0, ((channels * bits) / 8) | (bits << 16), ...rest));
  const wav = (...chunks: Buffer[]): Buffer => chunk('RIFF', 'WAVE', ...chunks);
  const samples = (file: Uint8Array): number[][] => readWav(file).channels.map((channel) => [...channel]);

  it.each([8, 16, 24, 32] as const)('writes and reads the extremes of %i bits', (bits) => {
    const top = 2 ** (bits - 1);
    const sound = { sampleRate: 44100, bits, channels: [-top, top - 1, -1].map((value) => Int32Array.of(value)) };
    expect(readWav(writeWav(sound))).toEqual(sound);
  });

  it('reads unsigned bytes, past a chunk of odd length', () => {
    const file = wav(chunk('LIST', 'odd'), format(1, 2, 8), chunk('data', [0, 128, 255, 129]), chunk('id3 ', 'x'));
    expect(samples(file)).toEqual([
      [-128, 127],
      [0, 1],
    ]);
  });

  it('scales extensible floats to 16 bits', () => {
    const data = chunk('data', new Uint8Array(Float32Array.of(0.5, -1, 1.5).buffer));
    expect(samples(wav(format(0xfffe, 1, 32, 22, 4, 3, 0, 0, 0), data))).toEqual([[16384, -32768, 32767]]);
  });

  it.each([0, 0x7ffff000, 0xffffffff])('reads to the end when a pipe left the size %i', (size) => {
    const file = join('RIFF', le32(size), 'WAVE', format(1, 1, 16), 'data', le32(size), [1, 0, 0xfe, 0xff]);
    expect(samples(file)).toEqual([[1, -2]]);
  });

  it.each([
    [join('OggS'), 'not a WAV file'],
    [wav(format(7, 1, 8)), 'compressed (µ-law)'],
    [wav(format(1, 0, 8)), 'no channels'],
    [wav(format(1, 1, 64)), '64-bit samples'],
    [wav(format(1, 1, 8)), 'no data chunk'],
    [wav(chunk('data', 'xx')), 'no fmt chunk'],
    [wav(format(1, 1, 8), chunk('data', 'xxxx')).subarray(0, -1), '3 of its 4 bytes'],
  ])('refuses file %#', (file, message) => expect(() => readWav(file)).toThrow(message));

  it('refuses to write a sample that does not fit', () => {
    const sound = { sampleRate: 8000, bits: 8, channels: [Int32Array.of(0, 128)] } as const;
    expect(() => writeWav(sound)).toThrow('sample 2 is 128');
  });
});

describe('PGM', () => {
  const picture = { width: 2, height: 2, maxValue: 255, pixels: Uint16Array.of(10, 35, 32, 255) };
  const plain = 'P2\r\n# größe\r\n2 2 # size\r\n255\r\n10 35\r\n\r\n32\t255';

  it.each([
    ['binary, with a raster that looks like a comment', join('P5\n# a note\n2 2\n255\n\n# \xff')],
    ['binary, with CR LF', join('P5\r\n2 2\r\n255\r\n\n# \xff')],
    ['plain', Buffer.from(plain)],
    ['plain, with a byte-order mark', Buffer.from(`\ufeff${plain}`)],
    ['plain, in UTF-16', Buffer.from(`\ufeff${plain}`, 'utf16le')],
  ])('reads %s', (_, file) => expect(readPgm(file)).toEqual(picture));

  it('writes and reads 16 bits, high byte first', () => {
    const deep = { width: 2, height: 1, maxValue: 1023, pixels: Uint16Array.of(0x123, 2) };
    expect(writePgm(deep)).toEqual(join('P5\n2 1\n1023\n', [1, 0x23, 0, 2]));
    expect(readPgm(writePgm(deep))).toEqual(deep);
  });

  it.each([
    ['', 'is empty'],
    ['P6 1 1 255 abc', 'colour picture (PPM)'],
    ['P5 2 2 255 abc', '3 of 4 bytes'],
    ['P5 0 2 255 ', 'not 0 × 2'],
    ['P2 1 1 70000 1', 'not 70000'],
    ['P2 16000 16000 9 1', 'ends before pixel 2 of 256000000'],
    ['P2 2 1 9\n1\n-2', 'line 3 of the PGM file has "-2"'],
    ['P2 2 1 9 1 10', 'pixel (1, 0) is 10'],
  ])('refuses %j', (text, message) => expect(() => readPgm(join(text))).toThrow(message));
});
