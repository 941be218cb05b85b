/**
 * Makes one access of loads, or of stores, that lie side by side in a word.
 *
 *     load<1>(p); load<2>(p + 1)                 →   w = load<3>(p); byte(w, 0); w >> 8
 *     store<1>(p, a); store<1>(p + 1, b)         →   store<2>(p, a | b << 8)
 */
import { rangeOfBits } from '../../frontend/dataflow/ranges.js';
import type { Effect, GraphNode, Kernel, NodeId } from '../../frontend/graph.js';
import { addressForm, freeAccesses, termsKey } from './accesses.js';
import { adopt, type Judge } from './judge.js';
import { rebuild, type Rule } from './rebuild.js';
import { groupBy, Survey } from './survey.js';

type Store = Extract<Effect, { op: 'store' }>;

interface Span {
  readonly constant: bigint;
  readonly bytes: number;
}

const WORD_BYTES = 4;

export function mergeNeighbours(kernel: Kernel, judge: Judge): Kernel {
  const loaded = adopt(kernel, judge, [mergedLoads(new Survey(kernel))]);
  return judge.better(loaded, () => withMergedStores(new Survey(loaded)));
}

function reachOf(run: readonly Span[]): number {
  return Math.max(...run.map(({ constant, bytes }) => Number(constant - run[0].constant) + bytes));
}

/** Runs of at most a word, without gaps: a byte between two loads may be one that the launch stores. */
function runsOf<T extends Span>(spans: readonly T[]): T[][] {
  const runs: T[][] = [];
  for (const span of spans.toSorted((a, b) => Number(a.constant - b.constant))) {
    const run = runs.at(-1);
    const joins = run && span.constant - run[0].constant <= reachOf(run) && reachOf([...run, span]) <= WORD_BYTES;
    if (joins) run.push(span);
    else runs.push([span]);
  }
  return runs;
}

function mergedLoads(survey: Survey): Map<NodeId, Rule> {
  const loads = freeAccesses(survey).filter(({ buffer }) => buffer === undefined);
  const runs = [...groupBy(loads, (load) => `${load.enable} ${termsKey(load)}`).values()].flatMap(runsOf);
  return new Map(
    runs
      .filter(({ length }) => length > 1)
      .flatMap((run) => {
        const [first, bytes] = [run[0], reachOf(run)];
        const word: Rule = (to) =>
          to.once(`word ${first.id}`, () => {
            const args = survey.nodes[first.id].args.map((arg) => to.term(arg));
            return to.at(first.id).fresh({ op: 'load', bytes }, args, rangeOfBits(8 * bytes, false));
          });
        return run.map((load): [NodeId, Rule] => [
          load.id,
          (to) => {
            const shifted = to.graph.binary('shr', word(to), 8n * (load.constant - first.constant));
            return to.graph.wrap(shifted, { bits: 8 * load.bytes, signed: false });
          },
        ]);
      }),
  );
}

/** Only stores that follow each other and do not overlap can change places. */
function withMergedStores(survey: Survey): Kernel {
  const { kernel } = survey;
  const stores = kernel.effects.flatMap((effect) =>
    effect.op === 'store' ? [{ ...effect, ...addressForm(survey, effect.address) }] : [],
  );
  const keys = stores.map((store) => `${store.enable} ${store.groups} ${termsKey(store)}`);
  const batches = groupBy(stores.keys(), (at) => keys.findLastIndex((key, other) => other < at && key !== keys[at]));
  const runs = [...batches.values()].flatMap((places) => {
    const batch = places.map((at) => stores[at]);
    const bytes = batch.flatMap(({ constant, bytes }) =>
      Array.from({ length: bytes }, (_, at) => constant + BigInt(at)),
    );
    return new Set(bytes).size === bytes.length ? runsOf(batch) : batch.map((store) => [store]);
  });
  if (runs.length === stores.length) return kernel;
  const nodes = [...kernel.nodes];
  const rules = new Map<NodeId, Rule>();
  const merged = runs.map((run): Store => {
    const [{ address, enable, groups, span, constant }, bytes] = [run[0], reachOf(run)];
    const placeholder: GraphNode = { op: 'const', value: 0n, args: [], range: rangeOfBits(8 * bytes, false), span };
    const value = nodes.push(placeholder) - 1;
    rules.set(value, (to) =>
      run
        .map((store) => {
          const own = to.graph.wrap(to.term(store.value), { bits: 8 * store.bytes, signed: false });
          return to.graph.binary('shl', own, 8n * (store.constant - constant));
        })
        .reduce((a, b) => to.graph.or(a, b)),
    );
    return { op: 'store', bytes, address, value, enable, groups, span };
  });
  return rebuild(
    { ...kernel, nodes, effects: [...kernel.effects.filter(({ op }) => op !== 'store'), ...merged] },
    rules,
  );
}
