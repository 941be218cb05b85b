/** Shows a clip's frames as they are decoded, and plays them again at their own pace. */
import type { ShownFrame } from '../messages.js';
import { canvasOf } from './figures.js';

export class ClipPlayer {
  private readonly frames: ShownFrame[] = [];
  private readonly canvas = document.createElement('canvas');
  private readonly button = Object.assign(document.createElement('button'), { textContent: 'Play' });
  private readonly slider = Object.assign(document.createElement('input'), { type: 'range', ariaLabel: 'Frame' });
  private readonly place = document.createElement('output');
  private timer: number | undefined;
  private shown = -1;

  constructor(parent: HTMLElement) {
    const controls = Object.assign(document.createElement('div'), { className: 'controls' });
    controls.append(this.button, this.slider, this.place);
    parent.appendChild(document.createElement('figure')).append(this.canvas, controls);
    this.button.onclick = () => (this.timer === undefined ? this.play(this.isAtEnd ? 0 : this.shown) : this.pause());
    this.slider.oninput = () => {
      this.pause();
      this.show(this.slider.valueAsNumber);
    };
  }

  /** The picture follows the decoder, unless the reader has gone back. */
  add(frame: ShownFrame): void {
    const follows = this.isAtEnd;
    this.slider.max = String(this.frames.push(frame) - 1);
    this.show(follows ? this.frames.length - 1 : this.shown);
  }

  pause(): void {
    clearTimeout(this.timer);
    [this.timer, this.button.textContent] = [undefined, 'Play'];
  }

  private get isAtEnd(): boolean {
    return this.shown === this.frames.length - 1;
  }

  private play(at: number): void {
    this.show(at);
    if (this.isAtEnd) return this.pause();
    this.button.textContent = 'Pause';
    this.timer = window.setTimeout(() => this.play(at + 1), 1000 * (this.frames[at + 1].time - this.frames[at].time));
  }

  private show(at: number): void {
    const { width, height, pixels } = this.frames[at];
    const image = new ImageData(width, height);
    image.data.fill(255);
    for (let byte = 0; byte < pixels.length; byte++) image.data[byte + Math.floor(byte / 3)] = pixels[byte];
    canvasOf(image, this.canvas);
    [this.shown, this.slider.valueAsNumber] = [at, at];
    this.place.textContent = `frame ${at + 1} of ${this.frames.length}`;
  }
}
