import { deflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readNpy, readPgm, readPicture, readWav, writePng, writeWav } from '../../media/formats/index.js';
import { port, read, typeOf } from './support.js';

const wav = (bits: 8 | 16 | 24, ...channels: number[][]) =>
  writeWav({ sampleRate: 8000, bits, channels: channels.map((samples) => Int32Array.from(samples)) });

describe('sound', () => {
  test('that is deeper than its port is refused by its depth, or scaled', async () => {
    const deep = wav(24, [65536, -8388608, 8388607]);
    await expect(read('x.wav', deep, port('s16'))).rejects.toThrow(/signed 24-bit samples.*--rescale/);
    expect((await read('x.wav', deep, port('s16'), { rescale: true })).values).toEqual([256, -32768, 32767]);
    expect((await read('x.wav', wav(24, [5]), port('s16'))).warning).toContain('24-bit');
  });

  test('goes through an unsigned port and back', async () => {
    const { values, saved } = await read('x.wav', wav(16, [-32768, 0, 512]), port('u8'), { rescale: true });
    expect(values).toEqual([0, 128, 130]);
    expect(readWav(await saved('y.wav'))).toMatchObject({ bits: 8, channels: [Int32Array.of(-128, 0, 2)] });
  });

  test('has values from -1 to 1', async () => {
    const { values, saved } = await read('x.wav', wav(16, [16384, -32768]), port(typeOf('s16', 8)), { real: true });
    expect([values, readWav(await saved('y.wav')).channels]).toEqual([[128, -256], [Int32Array.of(16384, -32768)]]);
  });

  test('has channels to pick', async () => {
    const stereo = wav(16, [1, 2], [3, 4]);
    await expect(read('x.wav', stereo, port('s16'))).rejects.toThrow('pick one with --channel x=1');
    expect((await read('x.wav', stereo, port('s16'), { columns: ['right'] })).values).toEqual([3, 4]);
  });
});

describe('a picture', () => {
  const COLOURS = 'P3 2 1 255  255 0 0  10 20 30';

  test('keeps its white through a port, in every format', async () => {
    const { values, warning, saved } = await read('x.pgm', 'P2 2 2 15 15 15 5 0', port('u8'));
    expect([values, warning]).toEqual([[15, 15, 5, 0], expect.stringMatching(/white at 15.*--rescale/)]);
    expect(readPgm(await saved('y.pgm')).maxValue).toBe(15);
    expect([...(await readPicture(await saved('y.png'))).samples]).toEqual([255, 255, 85, 0]);
    expect([...(await saved('y.y4m')).subarray(-6)]).toEqual([255, 255, 85, 0, 128, 128]);
    expect(readPgm(await (await read('x.pgm', 'P2 1 1 255 200', port('s32'))).saved('y.pgm')).maxValue).toBe(255);
  });

  test('is scaled when asked, and refused by its depth otherwise', async () => {
    expect((await read('x.pgm', 'P2 2 1 15 15 5', port('u8'), { rescale: true })).values).toEqual([255, 85]);
    await expect(read('x.pgm', 'P2 1 1 65535 5000', port('u12'))).rejects.toThrow(/16-bit levels.*--rescale/);
  });

  test('of 16 bits is the plain one in a port of 8', async () => {
    const png = (...levels: number[]) =>
      writePng({ width: 2, height: 1, maxValue: 65535, channels: 1, samples: Uint16Array.from(levels) });
    expect(await read('x.png', await png(0, 257), port('u8'))).toMatchObject({ values: [0, 1], warning: '' });
    expect((await read('x.png', await png(0, 300), port('u8'))).warning).toContain('rounded to the 8 bits');
    expect((await read('x.png', await png(0, 300), port('u16'))).values).toEqual([0, 300]);
  });

  test('in colour gives its luma, the channels that fields name, or those picked', async () => {
    expect(await read('x.ppm', COLOURS, port('u8'))).toMatchObject({
      values: [76, 18],
      warning: expect.stringContaining('takes its luma'),
    });
    expect((await read('x.ppm', COLOURS, port('u8'), { columns: ['g'] })).values).toEqual([0, 20]);
    const { values, saved } = await read('x.ppm', COLOURS, port('u8', 'b', 'g', 'r'));
    expect(values).toEqual([0, 0, 255, 30, 20, 10]);
    for (const name of ['y.png', 'y.ppm']) {
      expect([...(await readPicture(await saved(name))).samples]).toEqual([255, 0, 0, 10, 20, 30]);
    }
  });

  function png(
    width: number,
    height: number,
    [depth, type, interlace]: number[],
    rows: Uint8Array,
    palette = '',
  ): Buffer {
    const word = (value: number) => Buffer.of(value >> 24, value >> 16, value >> 8, value);
    const chunk = (name: string, body: Buffer) => Buffer.concat([word(body.length), Buffer.from(name), body, word(0)]);
    return Buffer.concat([
      Buffer.from('89504e470d0a1a0a', 'hex'),
      chunk('IHDR', Buffer.concat([word(width), word(height), Buffer.of(depth, type, 0, 0, interlace)])),
      chunk('PLTE', Buffer.from(palette, 'hex')),
      chunk('IDAT', deflateSync(rows)),
      chunk('IEND', Buffer.of()),
    ]);
  }

  test('with a palette, two bits a pixel and interlaced rows is read as it shows', async () => {
    // Passes 1 and 6 each hold a pixel of the first row, and pass 7 the second row.
    const rows = Uint8Array.of(0, 0b01_000000, 0, 0b10_000000, 0, 0b11_00_0000);
    const file = png(2, 2, [2, 3, 1], rows, '0a0a0a1414141e1e1e282828');
    expect(await read('x.jpg', file, port('u8'))).toMatchObject({ values: [20, 30, 40, 10], warning: '' });
  });

  test.each([
    [png(10_000, 10_000, [8, 0, 0], new Uint8Array(9)), 'the limit is 50 million pixels'],
    [png(2, 1, [8, 0, 0], new Uint8Array(1 << 20)), 'its pixels do not match its size'],
    [png(2, 2, [8, 0, 0], new Uint8Array(5)), 'its pixels do not match its size'],
    [png(1, 1, [8, 3, 0], Uint8Array.of(0, 1), '000000'), 'a colour is not in its palette'],
    [png(1, 1, [8, 0, 0], new Uint8Array(2)).subarray(0, 50), 'cut short'],
    [Buffer.from('ffd8ffc0000b083fff3fff01011100', 'hex'), 'the limit is 50 million pixels'],
    [Buffer.from('GIF89a'), 'it is GIF; save it as PNG'],
  ])('is refused with its cause (%#)', async (file, message) => {
    await expect(read('x.png', file, port('u8'))).rejects.toThrow(message);
  });
});

describe("NumPy's array", () => {
  function npy(type: string, shape: string, hex: string, fortran = 'False'): Buffer {
    const header = `{'descr': ${type}, 'fortran_order': ${fortran}, 'shape': (${shape}), }`.padEnd(117) + '\n';
    return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}`, 'latin1'), Buffer.from(hex, 'hex')]);
  }

  test.each([
    ["'<i2'", '3,', '0100feff0001', 'False', [1, -2, 256]],
    ["'>i2'", '3,', '0001fffe0100', 'False', [1, -2, 256]],
    ["'|u1'", '2, 3', '010402050306', 'True', [1, 2, 3, 4, 5, 6]],
    ["'|b1'", '2,', '0100', 'False', [1, 0]],
    ["'>f4'", '', '40400000', 'False', [3]],
    ["'<f2'", '1,', '00c0', 'False', [-2]],
    ["'>c8'", '1,', '3f80000040000000', 'False', [1, 2]],
    ["'<i8'", '1,', 'ffffffffffffffff', 'False', [-1]],
  ])('of %s (%s) is read', async (type, shape, hex, fortran, values) => {
    expect((await read('x.npy', npy(type, shape, hex, fortran), port('s16'))).values).toEqual(values);
  });

  test('keeps its shape, and has columns to pick', async () => {
    const file = npy("'|u1'", '2, 3', '010203040506');
    const { saved } = await read('x.npy', file, port('s16'));
    expect(await readNpy(await saved('y.npy'))).toEqual({ shape: [2, 3], data: Int16Array.of(1, 2, 3, 4, 5, 6) });
    expect((await read('x.npy', file, port('u8'), { columns: ['3'] })).values).toEqual([3, 6]);
    expect((await read('x.npy', file, port('u8', 're', 'im'))).warning).toContain('transpose it');
  });

  test('of floats holds values', async () => {
    const [file, fixed] = [npy("'>f4'", '1,', '3f000000'), port(typeOf('s16', 8))];
    await expect(read('x.npy', file, fixed)).rejects.toThrow('--real');
    const { values, saved } = await read('x.npy', file, fixed, { real: true });
    expect([values, (await readNpy(await saved('y.npy'))).data]).toEqual([[128], Float64Array.of(0.5)]);
  });

  test.each([
    [npy("'|O'", '1,', '00'), "the type '|O'"],
    [npy("[('a', '<i2')]", '1,', '0000'), 'holds records'],
    [npy("'<i2'", '1000000000000,', '0000'), 'cut short'],
    [npy("'>f4'", '1,', '7fc00000'), '"NaN" is not an integer'],
  ])('is refused with its cause (%#)', async (file, message) => {
    await expect(read('x.npy', file, port('s16'))).rejects.toThrow(message);
  });
});
