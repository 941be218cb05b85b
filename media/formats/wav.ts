/** WAV files of integer or floating-point PCM. */
import { tagAt, viewOf } from '../containers/byte-reader.js';
import { FormatError } from './format-error.js';

export type SampleBits = 8 | 16 | 24 | 32;

export interface Sound {
  readonly sampleRate: number;
  /** Floating-point files are read as 16 bits, with ±1 at full scale. */
  readonly bits: SampleBits;
  /** Signed samples, also at 8 bits. All channels have the same length. */
  readonly channels: readonly Int32Array[];
}

const INTEGER = 1;
const FLOAT = 3;
const EXTENSIBLE = 0xfffe;
const COMPRESSED: Readonly<Record<number, string>> = {
  0x02: 'ADPCM',
  0x06: 'A-law',
  0x07: 'µ-law',
  0x11: 'IMA ADPCM',
  0x31: 'GSM',
  0x50: 'MPEG audio',
  0x55: 'MP3',
};
const HEADER_BYTES = 44;
/** A writer that cannot go back to its header leaves a size of 0, or one from here up. */
const UNKNOWN_SIZE = 0x7fff0000;

interface Encoding {
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly sampleBytes: number;
  readonly float: boolean;
}

function parseEncoding(chunk: Uint8Array): Encoding {
  if (chunk.length < 16) throw new FormatError("the WAV file's fmt chunk is cut short");
  const view = viewOf(chunk);
  const stated = view.getUint16(0, true);
  const code = stated === EXTENSIBLE && chunk.length >= 26 ? view.getUint16(24, true) : stated;
  if (code !== INTEGER && code !== FLOAT) {
    throw new FormatError(`the WAV file is compressed (${COMPRESSED[code] ?? `format ${code}`}); arac reads PCM`);
  }
  const [channelCount, bits] = [view.getUint16(2, true), view.getUint16(14, true)];
  const sampleBytes = Math.ceil(bits / 8);
  if (channelCount === 0) throw new FormatError('the WAV file has no channels');
  if (!(code === FLOAT ? [4, 8] : [1, 2, 3, 4]).includes(sampleBytes)) {
    throw new FormatError(`the WAV file has ${bits}-bit samples; arac reads 8 to 32 bits, and floats of 32 or 64`);
  }
  return { sampleRate: view.getUint32(4, true), channelCount, sampleBytes, float: code === FLOAT };
}

function decodeSamples(data: Uint8Array, { sampleRate, channelCount, sampleBytes, float }: Encoding): Sound {
  const buffer = Buffer.from(data.buffer, data.byteOffset, data.length);
  const sampleAt = (at: number): number => {
    if (!float) return sampleBytes === 1 ? buffer[at] - 128 : buffer.readIntLE(at, sampleBytes);
    const value = sampleBytes === 4 ? buffer.readFloatLE(at) : buffer.readDoubleLE(at);
    return Math.max(-32768, Math.min(32767, Math.round(value * 32768)));
  };
  const length = Math.floor(data.length / (channelCount * sampleBytes));
  const channels = Array.from({ length: channelCount }, (_, channel) =>
    new Int32Array(length).map((_, i) => sampleAt((i * channelCount + channel) * sampleBytes)),
  );
  return { sampleRate, bits: float ? 16 : ((8 * sampleBytes) as SampleBits), channels };
}

export function readWav(bytes: Uint8Array): Sound {
  if (tagAt(bytes, 0) === 'RIFX') throw new FormatError('the WAV file is big-endian (RIFX); arac reads RIFF');
  if (!['RIFF', 'RF64'].includes(tagAt(bytes, 0)) || tagAt(bytes, 8) !== 'WAVE') {
    throw new FormatError('not a WAV file: it does not begin with RIFF and WAVE');
  }
  const view = viewOf(bytes);
  let encoding: Encoding | undefined;
  let largeSize: number | undefined;
  for (let at = 12; at + 8 <= bytes.length;) {
    const [id, size] = [tagAt(bytes, at), view.getUint32(at + 4, true)];
    const chunk = bytes.subarray(at + 8, at + 8 + size);
    if (id === 'fmt ') encoding = parseEncoding(chunk);
    if (id === 'ds64' && chunk.length >= 16) largeSize = Number(viewOf(chunk).getBigUint64(8, true)) || undefined;
    if (id === 'data') {
      if (!encoding) throw new FormatError('the WAV file has no fmt chunk before its samples');
      const streamed = size >= UNKNOWN_SIZE || (size === 0 && view.getUint32(4, true) + 8 !== bytes.length);
      if (streamed) return decodeSamples(bytes.subarray(at + 8).subarray(0, largeSize), encoding);
      if (chunk.length === size) return decodeSamples(chunk, encoding);
      throw new FormatError(`the WAV file is cut short: it has ${chunk.length} of its ${size} bytes of samples`);
    }
    at += 8 + size + (size & 1);
  }
  throw new FormatError('the WAV file has no data chunk');
}

export function writeWav({ sampleRate, bits, channels }: Sound): Uint8Array {
  const length = channels[0]?.length;
  if (length === undefined || channels.some((channel) => channel.length !== length)) {
    throw new FormatError('a WAV file needs one or more channels of equal length');
  }
  const [sampleBytes, limit] = [bits / 8, 2 ** (bits - 1)];
  const frameBytes = channels.length * sampleBytes;
  const size = length * frameBytes;
  const file = Buffer.alloc(HEADER_BYTES + size + (size & 1));
  file.write('RIFF');
  file.writeUInt32LE(file.length - 8, 4);
  file.write('WAVEfmt ', 8);
  file.writeUInt32LE(16, 16);
  file.writeUInt16LE(INTEGER, 20);
  file.writeUInt16LE(channels.length, 22);
  file.writeUInt32LE(sampleRate, 24);
  file.writeUInt32LE(sampleRate * frameBytes, 28);
  file.writeUInt16LE(frameBytes, 32);
  file.writeUInt16LE(bits, 34);
  file.write('data', 36);
  file.writeUInt32LE(size, 40);
  channels.forEach((samples, channel) =>
    samples.forEach((sample, i) => {
      if (sample < -limit || sample >= limit) {
        throw new FormatError(`sample ${i + 1} is ${sample}, which does not fit a ${bits}-bit WAV file`);
      }
      const at = HEADER_BYTES + i * frameBytes + channel * sampleBytes;
      if (bits === 8) file[at] = sample + 128;
      else file.writeIntLE(sample, at, sampleBytes);
    }),
  );
  return file;
}
