/** An axis of a plot. */
import { formatInteger } from '../../frontend/diagnostics.js';

export interface Scale {
  readonly ticks: readonly { readonly value: number; readonly text: string }[];
  /** From 0 to 1. */
  position(value: number): number;
}

const MOST_STEPS = 7;
const TICK_DIGITS = 12;
/** The room around the values, as a share of their spread. */
const MARGIN = 0.05;

/** From one round number to another, around costs that are not negative. It starts at 0 only if they come near it. */
export function scaleFor(costs: readonly number[]): Scale {
  const largest = costs.reduce((most, value) => Math.max(most, value), 0);
  const least = costs.reduce((most, value) => Math.min(most, value), largest);
  const margin = MARGIN * (largest - least || largest || 1);
  const [from, to] = [Math.max(0, least - margin), largest + margin];
  const decade = 10 ** Math.floor(Math.log10((to - from) / MOST_STEPS));
  const step = decade * [1, 2, 5, 10].find((factor) => (to - from) / (decade * factor) <= MOST_STEPS)!;
  const [first, last] = [Math.floor(from / step), Math.ceil(to / step)];
  const values = Array.from({ length: last - first + 1 }, (_, at) =>
    Number(((first + at) * step).toPrecision(TICK_DIGITS)),
  );
  const ticks = figureTexts(values, TICK_DIGITS).map((text, at) => ({ value: values[at], text }));
  return { ticks, position: (value) => (value / step - first) / (last - first) };
}

/** With the same decimals each: the fewest that are exact, or that give the largest its `digits`. */
export function figureTexts(values: readonly number[], digits: number): string[] {
  const largest = values.reduce((most, value) => Math.max(most, value), 0);
  const most = largest === 0 ? 0 : Math.min(digits - 1 - Math.floor(Math.log10(largest)), 20);
  let decimals = 0;
  while (decimals < most && values.some((value) => Number(value.toFixed(decimals)) !== value)) decimals++;
  return values.map((value) => value.toFixed(decimals).replace(/^\d+/, (whole) => formatInteger(Number(whole))));
}
