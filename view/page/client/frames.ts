/** A decoded frame beside its map of cycles by macroblock. All frames share one scale. */
import type { FrameData } from './data.js';
import { figure, find, findAll } from './dom.js';
import { HEAT_RAMP, heatColour } from './heat.js';

const MACROBLOCK = 16;
/** The scale ends here, so that a few costly macroblocks do not leave the rest pale. */
const TOP_QUANTILE = 0.995;

export class FrameBrowser {
  private readonly canvas = find<HTMLCanvasElement>('#macroblocks');
  private readonly slider = find<HTMLInputElement>('#frame-number');
  private readonly bars = findAll('#frame-bars button');
  private readonly top: number;

  constructor(private readonly frames: readonly FrameData[]) {
    const costs = Float64Array.from(frames.flatMap(({ picture }) => picture?.macroblockCycles ?? [])).sort();
    this.top = costs[Math.floor(costs.length * TOP_QUANTILE)] || 1;
    find('#ramp').style.background = HEAT_RAMP;
    find('#ramp-top').textContent = `${figure(this.top)} cycles or more`;
    this.slider.oninput = () => this.show(this.slider.valueAsNumber);
    this.bars.forEach((bar, index) => (bar.onclick = () => this.show(index)));
    for (const surface of [this.canvas, find('#frame')]) {
      surface.onmousemove = ({ offsetX, offsetY }) =>
        this.describe(offsetX / surface.clientWidth, offsetY / surface.clientHeight);
    }
    this.show(0);
  }

  private show(index: number): void {
    const { type, cycles, picture } = this.frames[index];
    const { width, height, url, macroblockCycles } = picture!;
    const mean = figure(cycles / (macroblockCycles.length || 1));
    this.slider.valueAsNumber = index;
    this.bars.forEach((bar, other) => bar.classList.toggle('chosen', other === index));
    find('#frame-title').textContent = `Frame ${index} (${type}): ${figure(cycles)} cycles, ${mean} a macroblock`;
    find('#macroblock').textContent = '';
    find<HTMLImageElement>('#frame').src = url;
    const pen = Object.assign(this.canvas, { width, height }).getContext('2d')!;
    const columns = Math.ceil(width / MACROBLOCK);
    macroblockCycles.forEach((cost, address) => {
      pen.fillStyle = heatColour(cost / this.top);
      pen.fillRect(
        (address % columns) * MACROBLOCK,
        Math.floor(address / columns) * MACROBLOCK,
        MACROBLOCK,
        MACROBLOCK,
      );
    });
  }

  /** `across` and `down` run from 0 to 1. */
  private describe(across: number, down: number): void {
    const { width, height, macroblockCycles } = this.frames[this.slider.valueAsNumber].picture!;
    const [x, y] = [across * width, down * height].map((pixel) => Math.floor(pixel / MACROBLOCK));
    const cost = macroblockCycles[y * Math.ceil(width / MACROBLOCK) + x];
    find('#macroblock').textContent = cost === undefined ? '' : `Macroblock (${x}, ${y}): ${figure(cost)} cycles`;
  }
}
