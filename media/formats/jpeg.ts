/** JPEG files, through `jpeg-js`, turned upright as their Exif data say. */
import { tagAt, viewOf } from '../containers/byte-reader.js';
import { FormatError } from './format-error.js';
import { checkDecodedSize, MAX_DECODED_PIXELS, type Raster } from './raster.js';

const APP1 = 0xe1;
const APP14 = 0xee;
/** The byte of Adobe's segment that is 0 for RGB. */
const ADOBE_TRANSFORM = 11;
const START_OF_SCAN = 0xda;
/** Baseline, extended and progressive frames. The other markers of 0xc0 to 0xcf but these are frames of other kinds. */
const FRAMES = [0xc0, 0xc1, 0xc2];
const NOT_FRAMES = [0xc4, 0xc8, 0xcc];
const ORIENTATION_TAG = 0x112;
const MAX_MEMORY_MB = 2048;

export async function readJpeg(bytes: Uint8Array): Promise<Raster> {
  const segments = readSegments(bytes);
  const [marker, frame] = segments.find(([marker]) => marker >> 4 === 0xc && !NOT_FRAMES.includes(marker)) ?? [];
  if (!frame || frame.length < 6) throw new FormatError('the JPEG file is damaged: it has no frame');
  if (!FRAMES.includes(marker!) || frame[0] !== 8) {
    throw new FormatError('the JPEG file is lossless, arithmetic-coded or deeper than 8 bits; save it as PNG');
  }
  checkDecodedSize('JPEG', viewOf(frame).getUint16(3), viewOf(frame).getUint16(1));
  const exif = segments.find(([marker, body]) => marker === APP1 && tagAt(body, 0) === 'Exif')?.[1];
  const adobe = segments.find(([marker, body]) => marker === APP14 && tagAt(body, 0, 5) === 'Adobe')?.[1];
  const components = frame[5];
  const isYCbCr = components === 3 && adobe?.[ADOBE_TRANSFORM] !== 0 && !namesRgb(frame);
  const { width, height, data } = await decode(
    components === 3 && adobe ? withoutName(bytes, adobe) : bytes,
    components,
  );
  const stored = { width, height, maxValue: 255, channels: 3, samples: data };
  const raster = upright(stored, exif ? orientationOf(exif.subarray(6)) : 1);
  if (components !== 1 && !isYCbCr) return raster;
  const luma = new Uint8Array(width * height).map((_, pixel) => raster.samples[3 * pixel]);
  return isYCbCr ? { ...raster, samples: rgbOf(raster.samples), luma } : { ...raster, channels: 1, samples: luma };
}

/** A copy of the file, in which the library does not know Adobe's segment, and so leaves the components as they are. */
function withoutName(bytes: Uint8Array, segment: Uint8Array): Uint8Array {
  const copy = new Uint8Array(bytes);
  copy[segment.byteOffset - bytes.byteOffset] = 0;
  return copy;
}

function rgbOf(samples: Raster['samples']): Uint8Array {
  const rgb = new Uint8ClampedArray(samples.length);
  for (let at = 0; at < samples.length; at += 3) {
    const [luma, cb, cr] = [samples[at], samples[at + 1] - 128, samples[at + 2] - 128];
    rgb[at] = luma + 1.402 * cr;
    rgb[at + 1] = luma - 0.344136 * cb - 0.714136 * cr;
    rgb[at + 2] = luma + 1.772 * cb;
  }
  return new Uint8Array(rgb.buffer);
}

/** Those before the first scan, each as its marker and its contents. */
function readSegments(bytes: Uint8Array): [number, Uint8Array][] {
  const segments: [number, Uint8Array][] = [];
  for (let at = 2; at + 4 <= bytes.length && !(bytes[at] === 0xff && bytes[at + 1] === START_OF_SCAN);) {
    const isMarker = bytes[at] === 0xff && bytes[at + 1] !== 0xff;
    const end = isMarker ? at + 2 + viewOf(bytes).getUint16(at + 2) : at + 1;
    if (isMarker) segments.push([bytes[at + 1], bytes.subarray(at + 4, end)]);
    at = end;
  }
  return segments;
}

function namesRgb(frame: Uint8Array): boolean {
  return String.fromCharCode(frame[6], frame[9], frame[12]) === 'RGB';
}

/** Three values a pixel: three components as they are, and one or four as RGB. */
async function decode(
  bytes: Uint8Array,
  components: number,
): Promise<{ width: number; height: number; data: Uint8Array }> {
  const { default: jpeg } = await import('jpeg-js');
  const limits = { maxResolutionInMP: MAX_DECODED_PIXELS / 1e6, maxMemoryUsageInMB: MAX_MEMORY_MB };
  try {
    return jpeg.decode(bytes, {
      ...limits,
      useTArray: true,
      formatAsRGBA: false,
      colorTransform: components === 3 ? false : undefined,
    });
  } catch (error) {
    throw new FormatError(`the JPEG file is damaged or cut short: ${(error as Error).message}`);
  }
}

/** From the first directory of a TIFF structure. Without a sound entry it is 1, which is upright. */
function orientationOf(tiff: Uint8Array): number {
  const [view, isLittle] = [viewOf(tiff), tagAt(tiff, 0, 2) === 'II'];
  const directory = tiff.length >= 8 ? view.getUint32(4, isLittle) : Infinity;
  const entries = directory + 2 <= tiff.length ? view.getUint16(directory, isLittle) : 0;
  for (let entry = 0, at = directory + 2; entry < entries && at + 12 <= tiff.length; entry++, at += 12) {
    if (view.getUint16(at, isLittle) === ORIENTATION_TAG) return view.getUint16(at + 8, isLittle);
  }
  return 1;
}

function upright(raster: Raster, orientation: number): Raster {
  if (orientation < 2 || orientation > 8) return raster;
  const { channels } = raster;
  const isTransposed = orientation >= 5;
  const [flipsColumns, flipsRows] = [[2, 3, 7, 8].includes(orientation), [3, 4, 6, 7].includes(orientation)];
  const [width, height] = isTransposed ? [raster.height, raster.width] : [raster.width, raster.height];
  const samples = raster.samples.map((_, at) => {
    const pixel = Math.floor(at / channels);
    const x = isTransposed ? Math.floor(pixel / width) : pixel % width;
    const y = isTransposed ? pixel % width : Math.floor(pixel / width);
    const from = (flipsRows ? raster.height - 1 - y : y) * raster.width + (flipsColumns ? raster.width - 1 - x : x);
    return raster.samples[from * channels + (at % channels)];
  });
  return { ...raster, width, height, samples };
}
