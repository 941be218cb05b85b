/**
 * Takes sums apart, finds what they share, and joins them again in a cheaper order.
 *
 *     k * x + k * x@4                    →   k * (x + x@4), or p + p@4 with p = k * x
 *     x + x@1 + x@2 + x@3                →   s + s@2, with s = x + x@1
 *     (state + a) + b                    →   state + (a + b)
 *     bit(x, 0) + bit(x, 1) + bit(x, 2)  →   counts[bits(x, 0, 4)]
 */
import { rangeOfValues } from '../../frontend/dataflow/ranges.js';
import type { Kernel, NodeId } from '../../frontend/graph.js';
import { argumentsOf } from '../lower/patterns.js';
import { adopt, type Judge } from './judge.js';
import { linearArguments, linearForm, type LinearForm } from './linear-form.js';
import type { Proposal, Rule } from './rebuild.js';
import { joinAddends } from './sum-order.js';
import { STYLES, type Style } from './sum-styles.js';
import type { Addend, Source } from './sum-terms.js';
import { fieldKey, lookUpField, Supports } from './support.js';
import { groupBy, Survey } from './survey.js';

interface Sum extends LinearForm {
  readonly root: NodeId;
  /** A `wrap` is the root of the sum that it cuts. */
  readonly bits: number;
}

const MAX_ADDENDS = 80;
const MAX_FAMILIES = 5;
/** In adds: a register on the way from a sum back to its addend is worth this much time. */
const STEP = 8;

export function rewriteSums(kernel: Kernel, judge: Judge): Kernel {
  const survey = new Survey(kernel);
  const sources = new Sources(survey);
  const proposals = familiesOf(findSums(survey), sources).flatMap((family) => {
    const hasTaps = family.some(
      ({ terms }) => [...terms.keys()].filter((id) => sources.tapOf(id).steps > 0).length > 1,
    );
    const styles = STYLES.filter(({ order }) => hasTaps || order === 'narrow');
    const seen = new Set<string>();
    return styles.flatMap((style) => proposalOf(family, style, sources, seen) ?? []);
  });
  return adopt(kernel, judge, proposals);
}

/**
 * A sum that several nodes read stays whole, and so does a join of bits, which needs no adder. Shifts, products and
 * offsets cost no more for being written twice.
 */
function findSums(survey: Survey): Sum[] {
  const { nodes, readers } = survey;
  const isScaling = (id: NodeId): boolean =>
    nodes[id].op !== 'wrap' && nodes[id].args.some((arg) => survey.constant(arg) !== undefined);
  const sums: Sum[] = [];
  const needed = new Set<NodeId>();
  const inner = new Set<NodeId>();
  for (const root of survey.live.toReversed()) {
    const node = nodes[root];
    const isRead = needed.has(root) || readers[root].some((reader) => !inner.has(reader));
    const bits = node.op === 'wrap' ? node.bits : Infinity;
    if (!isRead || node.op === 'or' || !linearArguments(survey, root, bits) || isSwitched(survey, root)) continue;
    const isAlone = (id: NodeId): boolean => readers[id].length === 1 && (isScaling(id) || !wasNarrowed(survey, id));
    const opens = (id: NodeId): boolean =>
      isAlone(id) || (isScaling(id) && readers[id].every((reader) => reader >= 0 && linearArguments(survey, reader)));
    const form = linearForm(survey, root, bits, (id) => nodes[id].op !== 'or' && opens(id));
    const operations = [...form.inner].filter((id) => nodes[id].op !== 'wrap').length;
    if (operations < 2 || form.terms.size > MAX_ADDENDS || form.terms.size === 0) continue;
    sums.push({ ...form, root, bits });
    form.inner.forEach((id) => inner.add(id));
    form.terms.forEach((_, id) => needed.add(id));
  }
  return sums;
}

/** Whether a sum is known to need fewer bytes than its operands suggest, as a remainder does. */
function wasNarrowed(survey: Survey, id: NodeId): boolean {
  const { op, args } = survey.nodes[id];
  return op !== 'wrap' && args.some((arg) => survey.bytes(arg) > survey.bytes(id));
}

/** An arm of `c ? a - b : a + b`, which is one cell. */
function isSwitched(survey: Survey, id: NodeId): boolean {
  const { nodes, readers } = survey;
  const arms = readers[id].length === 1 && readers[id][0] >= 0 ? survey.argsOf(readers[id][0], 'select') : undefined;
  if (!arms) return false;
  const [a, b] = [nodes[arms[1]], nodes[arms[2]]];
  return [a.op, b.op].sort().join() === 'add,sub' && String(a.args.toSorted()) === String(b.args.toSorted());
}

/** Sums that read the same values, or that have the same shape, are tried together. */
function familiesOf(sums: readonly Sum[], sources: Sources): Sum[][] {
  let families: { sums: Sum[]; keys: Set<string> }[] = [];
  for (const sum of sums) {
    const shape = `shape ${sum.terms.size} ${sum.inner.size}`;
    const keys = [shape, ...[...sum.terms.keys()].map((id) => sources.tapOf(id).source.key)];
    const related = families.filter((family) => keys.some((key) => family.keys.has(key)));
    families = families.filter((family) => !related.includes(family));
    families.push({
      sums: [...related.flatMap((family) => family.sums), sum],
      keys: new Set([...keys, ...related.flatMap((family) => [...family.keys])]),
    });
  }
  const size = (family: readonly Sum[]): number => family.reduce((total, { inner }) => total + inner.size, 0);
  const largest = families.map((family) => family.sums).sort((a, b) => size(b) - size(a));
  return largest.slice(0, MAX_FAMILIES);
}

/** Undefined if a style that was `seen` gave the same. */
function proposalOf(family: readonly Sum[], style: Style, sources: Sources, seen: Set<string>): Proposal | undefined {
  const addends = style.reshape(family.map((sum) => sources.addendsOf(sum)));
  const key = [
    style.order,
    ...addends
      .flat()
      .map(({ source, steps }) => `${source.key}@${steps}`)
      .sort(),
  ].join();
  if (seen.has(key)) return undefined;
  seen.add(key);
  return new Map(
    family.map(({ root, constant, bits }, at): [NodeId, Rule] => [
      root,
      (to) => {
        const total = joinAddends(to, addends[at], constant, style.order, bits);
        return bits === Infinity ? total : to.copy(root, () => [total]);
      },
    ]),
  );
}

/** Sees the nodes that sums read as taps on delay lines, or as functions of nibbles. */
class Sources {
  private readonly supports: Supports;
  private readonly sources = new Map<NodeId, Source & { taps: Map<number, Rule> }>();

  constructor(private readonly survey: Survey) {
    this.supports = new Supports(survey);
  }

  tapOf(id: NodeId): Pick<Addend, 'source' | 'steps'> {
    const { survey } = this;
    let [base, steps] = [id, 0];
    for (const passed = new Set<NodeId>(); !passed.has(base);) {
      const node = survey.nodes[base];
      if (node.op !== 'delay' || survey.constant(node.args[1]) !== 1n || survey.constant(node.args[2]) !== 0n) break;
      passed.add(base);
      [base, steps] = [node.args[0], steps + node.steps];
    }
    if (!this.sources.has(base)) {
      const { range } = survey.nodes[base];
      this.sources.set(base, { key: `%${base}`, range, make: (to) => to.term(base), taps: new Map() });
    }
    const source = this.sources.get(base)!;
    if (steps > 0) source.taps.set(steps, (to) => to.term(id));
    return { source, steps };
  }

  addendsOf({ root, terms }: Sum): Addend[] {
    const arrivals = this.arrivals(root);
    const groups = groupBy(terms.keys(), (id) => {
      const nibble = this.supports.nibbleOf(id);
      return nibble ? fieldKey(nibble) : id;
    });
    return [...groups.values()].map((ids) => {
      const arrival = Math.max(...ids.map((id) => arrivals.get(id) ?? -Infinity));
      if (ids.length === 1) return { ...this.tapOf(ids[0]), factor: terms.get(ids[0])!, arrival };
      const nibble = this.supports.nibbleOf(ids[0])!;
      const tables = ids.map((id) => this.supports.tableOf(id, nibble).map((entry) => entry * terms.get(id)!));
      const table = tables.reduce((a, b) => a.map((entry, at) => entry + b[at]));
      const make: Rule = (to) => lookUpField(to, table, nibble, this.survey.nodes[root].name);
      return {
        source: { key: `[${fieldKey(nibble)} ${table}]`, range: rangeOfValues(table), make },
        steps: 0,
        factor: 1n,
        arrival,
      };
    });
  }

  /** For the nodes that depend on a sum: how many operations after it they come, less `STEP` for each register. */
  private arrivals(root: NodeId): Map<NodeId, number> {
    const { nodes, readers } = this.survey;
    const steps = new Map([[root, 0]]);
    for (const pending = [root]; pending.length > 0;) {
      const id = pending.shift()!;
      for (const reader of readers[id].filter((each) => each >= 0)) {
        const node = nodes[reader];
        const later = steps.get(id)! + (node.op === 'delay' ? node.steps : Number(node.op === 'counter'));
        if (later >= (steps.get(reader) ?? Infinity)) continue;
        steps.set(reader, later);
        pending.push(reader);
      }
    }
    const levels = new Map<NodeId, number>();
    for (const id of [...steps.keys()].sort((a, b) => a - b)) {
      const before = nodes[id].op === 'delay' ? [] : argumentsOf(nodes[id]).map((arg) => levels.get(arg) ?? 0);
      levels.set(id, Math.max(0, ...before) + Math.min(1, this.survey.cells([id])));
    }
    return new Map([...steps].map(([id, count]) => [id, levels.get(id)! - STEP * count]));
  }
}
