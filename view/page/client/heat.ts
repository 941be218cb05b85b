/** From white to dark red, a hue that no kind of cell has. */
const HEAT_STOPS = [
  [255, 255, 255],
  [250, 190, 185],
  [235, 110, 105],
  [190, 35, 45],
  [105, 0, 20],
];

/** The colour of a share from 0 to 1. */
export function heatColour(share: number): string {
  const place = Math.min(Math.max(share, 0), 1) * (HEAT_STOPS.length - 1);
  const below = Math.min(Math.floor(place), HEAT_STOPS.length - 2);
  const mixed = HEAT_STOPS[below].map((level, i) => level + (HEAT_STOPS[below + 1][i] - level) * (place - below));
  return `rgb(${mixed.map(Math.round).join(',')})`;
}

/** The whole scale, as a CSS background. */
export const HEAT_RAMP = `linear-gradient(to right, ${[0, 0.25, 0.5, 0.75, 1].map(heatColour).join()})`;
