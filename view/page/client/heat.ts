/** From pale yellow through orange and red to deep purple. */
const HEAT_STOPS = [
  [255, 250, 205],
  [253, 200, 90],
  [240, 110, 50],
  [190, 35, 90],
  [80, 15, 110],
];

/** The colour of a share from 0 to 1. */
export function heatColour(share: number): string {
  const place = Math.min(Math.max(share, 0), 1) * (HEAT_STOPS.length - 1);
  const below = Math.min(Math.floor(place), HEAT_STOPS.length - 2);
  const mixed = HEAT_STOPS[below].map((level, i) => level + (HEAT_STOPS[below + 1][i] - level) * (place - below));
  return `rgb(${mixed.map(Math.round).join(',')})`;
}
