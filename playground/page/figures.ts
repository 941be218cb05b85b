/** Numbers as plots and pictures. */
import type { Series } from '../messages.js';

const PLOT = { width: 320, height: 120, margin: 4 };
/** Up to this many values are written out, and not drawn. */
const FEW = 8;

export function figureOf({ label, values, width }: Series): HTMLElement {
  const figure = document.createElement('figure');
  const caption = figure.appendChild(document.createElement('figcaption'));
  if (values.length <= FEW) {
    caption.textContent = `${label}: ${values.join(', ') || 'nothing'}`;
    return figure;
  }
  const [lo, hi] = [Math.min, Math.max].map((extreme) => values.reduce((a, b) => extreme(a, b)));
  const isPicture = width !== undefined && width <= values.length;
  const size = isPicture ? `${width} × ${Math.ceil(values.length / width)}` : `${values.length} values`;
  caption.textContent = `${label}: ${size}, from ${lo} to ${hi}`;
  figure.append(isPicture ? picture(values, width, Math.min(lo, 0), Math.max(hi, 255)) : plot(values, lo, hi));
  return figure;
}

export function canvasOf(pixels: ImageData, canvas = document.createElement('canvas')): HTMLCanvasElement {
  Object.assign(canvas, { width: pixels.width, height: pixels.height });
  canvas.getContext('2d')!.putImageData(pixels, 0, 0);
  return canvas;
}

function picture(values: readonly number[], width: number, black: number, white: number): HTMLCanvasElement {
  const pixels = new ImageData(width, Math.ceil(values.length / width));
  values.forEach((value, at) => {
    const grey = (255 * (value - black)) / (white - black);
    pixels.data.set([grey, grey, grey, 255], 4 * at);
  });
  return Object.assign(canvasOf(pixels), { className: 'picture' });
}

function plot(values: readonly number[], lo: number, hi: number): HTMLCanvasElement {
  const { width, height, margin } = PLOT;
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  const pen = canvas.getContext('2d')!;
  const y = (value: number): number => margin + (height - 2 * margin) * (hi === lo ? 0.5 : (hi - value) / (hi - lo));
  values.forEach((value, at) => pen.lineTo(margin + ((width - 2 * margin) * at) / (values.length - 1), y(value)));
  Object.assign(pen, { strokeStyle: '#1f5fbf', lineWidth: 1.5 });
  pen.stroke();
  return canvas;
}
