/** A prediction between pixels and between pictures, as the whole-pixel terms that `compensate` adds up. */
import type { Item } from '../../contexts/index.js';

const WHOLE = 256;

/** `planes` and `places` are the earlier picture's and the later's, whose share is `later`. Interpolation is bilinear. */
export function termsOf(
  planes: readonly number[],
  places: readonly { readonly x: number; readonly y: number }[],
  later: number,
): Record<string, Item>[] {
  const shares = places.flatMap((place, picture) =>
    nearest(place.y).flatMap(([y, down]) =>
      nearest(place.x).map(([x, across]) => ({
        picture,
        at: { x, y },
        share: (picture ? later : 1 - later) * down * across,
      })),
    ),
  );
  // Rounding the running sum makes the weights add up exactly.
  let sum = 0;
  const terms = shares
    .map(({ picture, at, share }) => ({
      plane: planes[picture],
      at,
      weight: -Math.round(WHOLE * sum) + Math.round(WHOLE * (sum += share)),
    }))
    .filter(({ weight }) => weight > 0);
  return terms.map((term, index) => ({ ...term, first: index === 0, last: index === terms.length - 1 }));
}

/** The whole numbers to either side, each with its share. */
function nearest(position: number): [number, number][] {
  const below = Math.floor(position);
  return [
    [below, 1 - (position - below)],
    [below + 1, position - below],
  ];
}
