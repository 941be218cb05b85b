/** The ways to give a cell's two pins the bytes of one or two arguments. */
import { range } from '../../fabric/index.js';
import { pairIndex } from '../../fabric/operations/behaviour.js';
import { groupBy } from '../collections.js';
import type { Window } from './cases.js';

/** What a pin takes: the eight bits of an argument from bit `from` up, or else a constant. */
export type Feed = { readonly signed: boolean } & (
  { readonly argument: number; readonly from: number } | { readonly constant: number }
);

type Feeds = readonly [a: Feed, b: Feed];

/** By an operation's results. Most fragments start with the same case, so each list serves many. */
const sorted = new WeakMap<Uint16Array, Map<string, ReadonlyMap<number, Feeds[]>>>();

/** What an operation gives, from each argument's byte. */
export function resultFor(results: Uint16Array, a: Feed, b: Feed, bytes: readonly number[]): number {
  return results[pairIndex(operandOf(a, bytes), operandOf(b, bytes))];
}

function operandOf(feed: Feed, bytes: readonly number[]): number {
  const byte = 'constant' in feed ? feed.constant : bytes[feed.argument];
  return feed.signed ? (byte << 24) >> 24 : byte;
}

/** Every way, by the masked result that it gives in one case. The plainest come first. */
export function feedsGiving(
  results: Uint16Array,
  windows: readonly Window[],
  bytes: readonly number[],
  mask: number,
): ReadonlyMap<number, Feeds[]> {
  if (!sorted.has(results)) sorted.set(results, new Map());
  const known = sorted.get(results)!;
  const key = `${windows.map(({ from }) => from)} ${bytes} ${mask}`;
  if (!known.has(key))
    known.set(
      key,
      groupBy(feedsFor(windows), ([a, b]) => resultFor(results, a, b, bytes) & mask),
    );
  return known.get(key)!;
}

const feedings = new Map<string, Feeds[]>();

function feedsFor(windows: readonly Window[]): Feeds[] {
  const key = windows.map(({ from }) => from).join();
  if (!feedings.has(key)) {
    const [x, y] = windows.map(({ from }, argument) => ({ argument, from }));
    const others = y ? [y] : [...range(256).map((constant) => ({ constant })), x];
    const pairs = others.flatMap((other) => [
      [x, other],
      [other, x],
    ]);
    const signs = [false, true].flatMap((first) => [false, true].map((second) => [first, second]));
    feedings.set(
      key,
      pairs.flatMap(([a, b]) =>
        signs.map(([first, second]): Feeds => [
          { ...a, signed: first },
          { ...b, signed: second },
        ]),
      ),
    );
  }
  return feedings.get(key)!;
}
