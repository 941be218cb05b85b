/** A frame's motion vectors, drawn over its picture. */
import type { BlockMotion, MotionField, Luma } from '../media/motion/index.js';
import { arrowhead, centreOf, type Drawing, path, type Point, svgSheet, SWATCH, towards } from './drawing.js';
import { type Content, element } from './markup.js';
import { pngUrl } from './rgb.js';

/** Small pictures are enlarged by a whole factor, to about this size. */
const DRAWN_SIDE = 1100;
const SHORTEST_HEAD = 5;
const LONGEST_HEAD = 7;
const INK = '#ffd60a';
const OUTLINE = '#17202e';

function pictureUrl({ width, height, pixels }: Luma): string {
  const grey = new Uint8ClampedArray(3 * pixels.length).map((_, index) => pixels[Math.floor(index / 3)]);
  return pngUrl({ width, height, pixels: grey });
}

/** An arrow, or a dot if it has no length. The outline keeps it clear on any picture. */
function mark(from: Point, tip: Point, ...tooltip: Content[]): Content {
  const style = {
    fill: INK,
    stroke: OUTLINE,
    'paint-order': 'stroke',
    'stroke-linejoin': 'round',
    'stroke-width': 1.6,
  };
  const length = Math.hypot(tip.x - from.x, tip.y - from.y);
  if (length === 0) return element('circle', { ...style, cx: from.x, cy: from.y, r: 1.5 }, ...tooltip);
  const head = Math.min(LONGEST_HEAD, Math.max(SHORTEST_HEAD, length / 2));
  const neck = towards(tip, from, head / 2);
  const side = (end: Point, sign: number): Point => ({
    x: end.x + (sign * (tip.y - from.y)) / length,
    y: end.y - (sign * (tip.x - from.x)) / length,
  });
  const shaft = path`M${side(from, 0.8)}L${side(neck, 0.8)}L${side(neck, -0.8)}L${side(from, -0.8)}Z`;
  return element('path', { ...style, d: shaft + arrowhead(from, tip, head) }, ...tooltip);
}

function blockMark(block: BlockMotion, scale: number): Content {
  const { x, y, dx, dy, sad } = block;
  const centre = centreOf(block);
  const at = (across: number, down: number): Point => ({
    x: scale * (centre.x + across),
    y: scale * (centre.y + down),
  });
  return [mark(at(0, 0), at(dx, dy), element('title', {}, `block ${x}, ${y}: vector ${dx}, ${dy}; SAD ${sad}`)), '\n'];
}

function blockBorders({ blocks, picture }: MotionField, scale: number): string {
  const columns = blocks
    .filter(({ x, y }) => y === 0 && x > 0)
    .map(({ x }) => `M${scale * x} 0v${scale * picture.height}`);
  const rows = blocks.filter(({ x, y }) => x === 0 && y > 0).map(({ y }) => `M0 ${scale * y}h${scale * picture.width}`);
  return [...columns, ...rows].join('');
}

function drawField(field: MotionField, title: string): Drawing {
  const { picture, blocks, frame, psnr } = field;
  const scale = Math.max(1, Math.floor(DRAWN_SIDE / Math.max(picture.width, picture.height)));
  const bounds = { x: 0, y: 0, width: scale * picture.width, height: scale * picture.height };
  const quality = psnr === Infinity ? 'exactly' : `at ${psnr.toFixed(2)} dB`;
  const middle = centreOf(SWATCH);
  return {
    title,
    captions: [`Frame ${frame}, predicted from frame ${frame - 1} ${quality}`],
    bounds,
    content: element(
      'svg',
      bounds,
      element('image', { ...bounds, href: pictureUrl(picture) }),
      element('path', { d: blockBorders(field, scale), stroke: '#fff', 'stroke-opacity': '0.2', fill: 'none' }),
      blocks.map((block) => blockMark(block, scale)),
    ),
    legend: [
      {
        label: 'from a block to its match in the frame before, to scale',
        swatch: mark({ ...middle, x: SWATCH.x }, { ...middle, x: SWATCH.width }),
      },
      { label: 'no motion', swatch: mark(middle, middle) },
    ],
  };
}

/** An SVG file that holds its own picture. */
export function drawVectorField(field: MotionField, title = 'Motion vectors'): string {
  return svgSheet([drawField(field, title)]);
}
