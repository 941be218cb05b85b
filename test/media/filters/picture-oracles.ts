/** The filters on pictures, a whole picture and a stage at a time. */
import type { Plane } from '../../../media/hosts/index.js';
import { clamp, range, sumOf } from './sound-oracles.js';

interface Grid {
  readonly width: number;
  readonly height: number;
  readonly pixels: ArrayLike<number>;
}

/** Reads a pixel at an offset from the current one. Borders are replicated. */
type Neighbour = (grid: Grid, dx: number, dy: number) => number;

function stage({ width, height }: Grid, pixel: (at: Neighbour) => number): Grid & { pixels: number[] } {
  const pixels = range(width * height).map((i) => {
    const [x, y] = [i % width, Math.floor(i / width)];
    return pixel((grid, dx, dy) => grid.pixels[clamp(y + dy, 0, height - 1) * width + clamp(x + dx, 0, width - 1)]);
  });
  return { width, height, pixels };
}

const AROUND = range(9).map((i) => [(i % 3) - 1, Math.floor(i / 3) - 1]);

export function canny(picture: Plane): number[] {
  const weights = [21, 31, 21, 31, 48, 31, 21, 31, 21];
  const smooth = stage(picture, (at) => sumOf(9, (i) => weights[i] * at(picture, AROUND[i][0], AROUND[i][1])) >> 8);
  const gradient = (at: Neighbour) => [at(smooth, 1, 0) - at(smooth, -1, 0), at(smooth, 0, 1) - at(smooth, 0, -1)];
  const P = stage(picture, (at) => sumOf(2, (i) => Math.abs(gradient(at)[i])));
  return stage(picture, (at) => {
    const [dx, dy] = gradient(at);
    const slant = dx < 0 === dy < 0 ? 1 : -1;
    const side = (s: number) =>
      Math.abs(dx) > Math.abs(dy) ? at(P, s, 0) + at(P, s, s * slant) : at(P, 0, s) + at(P, s * slant, s);
    return at(P, 0, 0) >= Math.max(side(1), side(-1)) >> 1 ? at(P, 0, 0) : 0;
  }).pixels;
}

export function wiener(picture: Plane, horizontal: number[], vertical: number[]): number[] {
  const [h, v] = [horizontal, vertical].map(([a, b, c]) => [a, b, c, 128 - 2 * (a + b + c), c, b, a]);
  const rows = stage(picture, (at) => clamp((sumOf(7, (k) => h[k] * at(picture, k - 3, 0)) + 4) >> 3, -2048, 6143));
  return stage(picture, (at) => clamp((sumOf(7, (k) => v[k] * at(rows, 0, k - 3)) + 1024) >> 11, 0, 255)).pixels;
}

export interface Diffusion {
  readonly k: number;
  readonly iterations: number;
  readonly conduction: number;
}

type Flow = (from: number, to: number, weight: number) => number;

function diffuse(start: Grid, iterations: number, flow: Flow): number[] {
  const iterate = (p: Grid) =>
    stage(p, (at) =>
      AROUND.reduce((sum, [x, y]) => sum + flow(at(p, x, y), at(p, 0, 0), x && y ? 0.5 : 1), at(p, 0, 0)),
    );
  return Array.from(range(iterations).reduce<Grid>(iterate, start).pixels);
}

function flux(eta: number, { k, conduction }: Diffusion): number {
  return (eta * (conduction === 0 ? Math.exp(-((eta / k) ** 2)) : 1 / (1 + (eta / k) ** 2))) / 8;
}

export function realDiffusion(picture: Plane, settings: Diffusion): number[] {
  return diffuse(picture, settings.iterations, (from, to, weight) => weight * flux(from - to, settings));
}

/** Pixels are kept to 256ths, and each flow comes from the pixels rounded to whole levels. */
export function fixedDiffusion(picture: Plane, settings: Diffusion): number[] {
  const flow: Flow = (from, to, weight) => {
    const eta = Math.round(from) - Math.round(to);
    return (Math.sign(eta) * Math.round(256 * weight * flux(Math.abs(eta), settings))) / 256;
  };
  return diffuse(picture, settings.iterations, flow).map(Math.round);
}

export function shock(profile: number[], iterations: number): number[] {
  const iterate = (U: number[]) =>
    U.map((u, i) => {
      const [a, b] = [(U[i + 1] ?? u) - u, u - (U[i - 1] ?? u)];
      const m = a * b > 0 ? Math.min(Math.abs(a), Math.abs(b)) : 0;
      return u - Math.sign(a - b) * (m >> 1);
    });
  return range(iterations).reduce(iterate, profile);
}
