/** What the tests of the shipped programs share. */
import { openProgram, type EngineName, type Picture, type Samples, type Signal } from '../../index.js';
import { seededRandom } from '../../media/hosts/random.js';

export const upTo = (length: number) => Array.from({ length }, (_, i) => i);
export const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
export const clamp = (value: number, lowest: number, highest: number) => Math.min(Math.max(value, lowest), highest);

/** One run, with its results. */
export async function runOn(
  engine: EngineName,
  name: string,
  inputs: Record<string, Signal>,
  params = {},
  defines = {},
) {
  const program = await openProgram(`builtin:${name}`, { engine, defines });
  const run = program.start(params);
  const outputs: Record<string, Samples & Picture> = Object.assign({}, ...run.add(inputs));
  return { outputs, results: run.results(), machine: program.machine };
}

export const listOf = (values: ArrayLike<number>): Samples => ({ channels: [Int32Array.from(values)] });
export const rowsOf = ({ channels }: Samples) => upTo(channels[0].length).map((row) => channels.map((own) => own[row]));

export function pictureOf(width: number, height: number, levelAt: (x: number, y: number) => number): Picture {
  const levels = upTo(width * height).map((at) => levelAt(at % width, Math.floor(at / width)));
  return { width, height, maxValue: 255, pixels: new Uint8Array(Uint8ClampedArray.from(levels)) };
}

/** Beyond the picture, its edges repeat. */
export function pixelOf({ width, height, pixels }: Omit<Picture, 'maxValue'>, x: number, y: number): number {
  return pixels[clamp(y, 0, height - 1) * width + clamp(x, 0, width - 1)];
}

export function noise(width: number, height: number, seed = 1): Picture {
  const random = seededRandom(seed);
  return pictureOf(width, height, () => 300 * random() - 22);
}

/** Waves of several lengths and directions, at any point of the plane. */
export function waves(x: number, y: number): number {
  const wave = (k: number) => Math.sin((x * Math.cos(2.4 * k) + y * Math.sin(2.4 * k)) * 0.045 * 1.45 ** k + k);
  return 128 + sum(upTo(9).map((k) => (34 * wave(k)) / 1.2 ** k));
}

export function psnr(a: Pick<Picture, 'pixels'>, b: Pick<Picture, 'pixels'>): number {
  return (
    10 * Math.log10((255 ** 2 * a.pixels.length) / sum(Array.from(a.pixels, (level, i) => (level - b.pixels[i]) ** 2)))
  );
}
