/** Intra modes, numbered for every size as Intra4x4PredMode is, and the neighbours that they need. */
import { CODED_ORDER } from '../macroblocks/cursor.js';

export const VERTICAL = 0;
export const HORIZONTAL = 1;
export const DC = 2;
export const PLANE = 9;

/** By Intra16x16PredMode, and by intra_chroma_pred_mode. */
export const LUMA_16X16_MODES = Uint8Array.of(VERTICAL, HORIZONTAL, DC, PLANE);
export const CHROMA_MODES = Uint8Array.of(DC, HORIZONTAL, VERTICAL, PLANE);

export const SIDE = { left: 1, top: 2, corner: 4, topRight: 8 } as const;
export const AROUND = SIDE.left | SIDE.top | SIDE.corner;

/** By mode. Where the top right is missing, the top's last sample stands in for it. */
export const NEEDED_SIDES = [SIDE.top, SIDE.left, 0, SIDE.top, AROUND, AROUND, AROUND, SIDE.top, SIDE.left, AROUND];

/** The sides that a block has, from those of its macroblock. Its place and width are in 4 × 4 blocks. */
export function sidesOfBlock(sides: number, x: number, y: number, width: number): number {
  const left = x > 0 ? SIDE.left : sides & SIDE.left;
  const top = y > 0 ? SIDE.top : sides & SIDE.top;
  const hasCorner = x > 0 ? top : y > 0 ? left : sides & SIDE.corner;
  const isInside = x + width < 4;
  const hasTopRight =
    y === 0
      ? sides & (isInside ? SIDE.top : SIDE.topRight)
      : isInside && CODED_ORDER[4 * (y - 1) + x + width] < CODED_ORDER[4 * y + x];
  return left | top | (hasCorner ? SIDE.corner : 0) | (hasTopRight ? SIDE.topRight : 0);
}
