/**
 * Keeps a sum of loop counters in a register, and adds to it what each step changes.
 *
 *     base + 4 * i              →   p, which starts at base;  next p = p + 4
 *     base + 32 * column + row  →   next p = p + (last_column ? 1 - 32 * 31 : 32)
 *     i * width                 →   p, which starts at 0 with i;  next p = p + width
 */
import { rangeOf, rangeOfBits, exactly, typeOfRange } from '../../frontend/dataflow/ranges.js';
import type { Term } from '../../frontend/dataflow/terms.js';
import type { Kernel, NodeId, Range } from '../../frontend/graph.js';
import { EXTERNAL_ADDRESS_BITS } from '../lower/cover.js';
import { TABLE_SIZE } from '../lower/tabulate.js';
import { addressForm, sumOf, termsKey } from './accesses.js';
import { adopt, type Judge } from './judge.js';
import type { LinearForm } from './linear-form.js';
import { Rebuilder, type Rule } from './rebuild.js';
import { groupBy, Survey } from './survey.js';

/** Where the sum moves, and by how much: by the last of `moves` whose counter restarts, or else by `step`. */
interface Walk {
  readonly enable: NodeId;
  readonly step: bigint;
  readonly moves: readonly { readonly counter: NodeId; readonly step: bigint }[];
}

/** Gives the new term for an address, right in the bits that a port takes. */
type Addresses = ReadonlyMap<NodeId, Rule>;

const ADDRESS_TYPE = { bits: EXTERNAL_ADDRESS_BITS, signed: false };

export function generateAddresses(kernel: Kernel, judge: Judge): Kernel {
  const start = adopt(kernel, judge, [runningProducts(new Survey(kernel))]);
  const survey = new Survey(start);
  const loads = survey.live.flatMap((id) => survey.argsOf(id, 'load')?.[0] ?? []);
  const stores = start.effects.flatMap((effect) => (effect.op === 'store' ? [effect.address] : []));
  const forms = [...new Set([...loads, ...stores])].map((id) => ({
    id,
    ...addressForm(survey, id),
  }));
  const alike = [...groupBy(forms, termsKey).values()];
  const proposals = (['each', 'offset', 'first'] as const).map((style): Addresses => {
    const rules = alike.flatMap((group) =>
      group.map((form) => [form.id, generator(survey, form, style, group[0].constant)] as const),
    );
    const differs = style !== 'first' || alike.some(({ length }) => length > 1);
    return new Map(differs ? rules.filter((entry): entry is [NodeId, Rule] => entry[1] !== undefined) : []);
  });
  return proposals.reduce(
    (best, rules) => (rules.size > 0 ? judge.better(best, () => withAddresses(survey, rules)) : best),
    start,
  );
}

function withAddresses({ kernel, nodes, live }: Survey, addresses: Addresses): Kernel {
  const addressOf = (to: Rebuilder, id: NodeId): Term =>
    to.once(`address ${id}`, () => addresses.get(id)?.(to) ?? to.term(id));
  const loads = live.filter((id) => nodes[id].op === 'load');
  const rules = loads.map((id): [NodeId, Rule] => [
    id,
    (to) => to.copy(id, () => [addressOf(to, nodes[id].args[0]), to.term(nodes[id].args[1])]),
  ]);
  const to = new Rebuilder(kernel, new Map(rules));
  return to.finish((id, role) => (role === 'address' ? addressOf(to, id) : to.term(id)));
}

/**
 * With `each`, an address has a register that starts at its parameter and constant. With `first`, addresses that
 * differ by constants share one. With `offset`, the register holds the counters' part alone, in as few bits as it needs.
 */
function generator(
  survey: Survey,
  form: LinearForm,
  style: 'each' | 'offset' | 'first',
  first: bigint,
): Rule | undefined {
  const { nodes } = survey;
  const strides = new Map([...form.terms].filter(([id]) => nodes[id].op === 'counter'));
  const walk = walkOf(survey, strides);
  if (!walk) return undefined;
  const others = [...form.terms].filter(([id]) => !strides.has(id));
  const param =
    style === 'offset' ? undefined : others.find(([id, factor]) => nodes[id].op === 'param' && factor === 1n)?.[0];
  const constant = { each: form.constant, first, offset: 0n }[style];
  const rest = others.filter(([id]) => id !== param);
  const reach = [...strides]
    .map(([id, stride]) => rangeOf({ op: 'mul' }, [nodes[id].range, exactly(stride)]))
    .reduce((a, b) => rangeOf({ op: 'add' }, [a, b]), exactly(constant));
  const isNarrow = param === undefined && typeOfRange(reach).bits < ADDRESS_TYPE.bits;
  const range = isNarrow ? reach : rangeOfBits(ADDRESS_TYPE.bits, false);
  return (to) => {
    const { graph } = to;
    const pointer = to.once(`pointer ${[...strides].sort()} ${param} ${constant}`, () => {
      const start = graph.binary('add', param === undefined ? 0n : to.term(param), constant);
      return walker(
        to,
        survey,
        walk,
        typeof start === 'bigint' && !isNarrow ? graph.wrap(start, ADDRESS_TYPE) : start,
        range,
      );
    });
    return graph.binary('add', sumOf(to, rest, form.constant - constant), pointer);
  };
}

function walker(to: Rebuilder, { nodes }: Survey, { enable, step, moves }: Walk, start: Term, range: Range): Term {
  const { graph } = to;
  const { bits, signed } = typeOfRange(range);
  // The step after the last may leave the counters' reach, so the register has every pattern of its bytes.
  const type = { bits: 8 * Math.ceil(bits / 8), signed };
  const pointer = to.register({ op: 'delay', steps: 1 }, rangeOfBits(type.bits, signed), (self) => {
    const stepOf = (amount: bigint): Term => graph.wrap(amount, { ...type, signed: false });
    const change = moves.reduceRight<(inner: bigint) => Term>(
      (outer, move) => (inner) => graph.select(to.term(nodes[move.counter].args[1]), outer(move.step), stepOf(inner)),
      stepOf,
    )(step);
    return [graph.wrap(graph.binary('add', self, change), type), to.term(enable), start];
  });
  return pointer;
}

/** Follows the nest outwards from the innermost counter of a sum. Those that restart must have constant counts. */
function walkOf(survey: Survey, strides: ReadonlyMap<NodeId, bigint>): Walk | undefined {
  const used = [...strides.keys()];
  const nest = used.map((id) => nestFrom(survey, id)).find((each) => used.every((id) => each.includes(id)));
  if (!nest) return undefined;
  const counters = nest.slice(0, nest.findLastIndex((id) => strides.has(id)) + 1);
  const moves: { counter: NodeId; step: bigint }[] = [];
  let rewind = 0n;
  for (const [at, counter] of counters.entries()) {
    const node = survey.nodes[counter];
    if (node.op !== 'counter' || survey.constant(node.args[1]) === 0n) break;
    if (node.count === undefined) return undefined;
    rewind += (strides.get(counter) ?? 0n) * BigInt(node.count - 1);
    moves.push({ counter, step: (strides.get(counters[at + 1]) ?? 0n) - rewind });
  }
  return { enable: survey.nodes[counters[0]].args[0], step: strides.get(counters[0])!, moves };
}

/** The counters from one outwards, as far as each moves just where the one before restarts. */
function nestFrom(survey: Survey, first: NodeId): NodeId[] {
  const counters = survey.live.filter((id) => survey.nodes[id].op === 'counter');
  const enableOf = (id: NodeId): NodeId => survey.nodes[id].args[0];
  const follows = (outer: NodeId, inner: NodeId): boolean => {
    const [enable, restart] = survey.nodes[inner].args;
    if (survey.constant(enable) === 1n) return enableOf(outer) === restart && survey.constant(restart) === undefined;
    return String(survey.argsOf(enableOf(outer), 'and')?.toSorted()) === String([enable, restart].sort());
  };
  const nest = [first];
  for (const inner of nest) nest.push(...counters.filter((id) => !nest.includes(id) && follows(id, inner)).slice(0, 1));
  return nest;
}

function runningProducts(survey: Survey): Map<NodeId, Rule> {
  const { nodes } = survey;
  const rules = new Map<NodeId, Rule>();
  for (const id of survey.live) {
    const args = survey.argsOf(id, 'mul') ?? [];
    const [counter, factor] = ['counter', 'param'].map((op) => args.find((arg) => nodes[arg].op === op));
    if (counter === undefined || factor === undefined || nodes[counter].range.hi < TABLE_SIZE) continue;
    const [enable, restart] = nodes[counter].args;
    const type = typeOfRange(nodes[id].range);
    rules.set(id, (to) => {
      const total = to.register({ op: 'delay', steps: 1 }, rangeOfBits(type.bits, type.signed), (self) => {
        const next = to.graph.wrap(to.graph.binary('add', self, to.term(factor)), type);
        return [to.graph.select(to.term(restart), 0n, next), to.term(enable), 0n];
      });
      return total;
    });
  }
  return rules;
}
