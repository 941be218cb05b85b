/**
 * Reads each entry once where an inner loop reads it again and again. Each run of the loop then starts with a few more
 * steps, in which all else stands still and the port fetches what the first iteration needs.
 *
 *     a[i] + a[i + 1] + a[i + 2]   →   x = a[i + 2]; x@2 + x@1 + x, after two steps that read a[0] and a[1]
 *     a[j] * b[row]                →   a[j] * held, after a step that reads b[row]
 */
import { BOOLEAN, contains, exactly, rangeOfBits } from '../../frontend/dataflow/ranges.js';
import type { Term } from '../../frontend/dataflow/terms.js';
import type { Kernel, NodeId } from '../../frontend/graph.js';
import { freeAccesses, sumOf, termsKey, type Access } from './accesses.js';
import { InnerLoop } from './inner-loop.js';
import type { Judge } from './judge.js';
import { Rebuilder, type Rule } from './rebuild.js';
import { groupBy, Survey } from './survey.js';

/** Accesses that reach the same entries some steps after their `lead` has. */
interface Window {
  readonly lead: Access;
  readonly members: readonly { readonly id: NodeId; readonly steps: number }[];
}

/** An access that is made once for each run, on the port of its `host`. */
interface Guest {
  readonly access: Access;
  readonly host: Access;
}

const MAX_WINDOW = 64;
/** A run must be at least this many times as long as the steps before it. */
const LEAST_RUN = 2;

export function preload(kernel: Kernel, judge: Judge): Kernel {
  const survey = new Survey(kernel);
  const accesses = freeAccesses(survey);
  // A macrocell's own state moves in every step, and cannot be held still.
  const isPlain = survey.live.every((id) => survey.nodes[id].op !== 'macro');
  const loop = isPlain && accesses.length > 1 ? InnerLoop.of(survey) : undefined;
  if (!loop) return kernel;
  const windows = windowsOf(survey, loop, accesses);
  const plan = new Preloading(survey, loop, windows, guestsOf(survey, loop, accesses, windows));
  if (plan.steps === 0 || LEAST_RUN * plan.steps > loop.length) return kernel;
  return judge.better(kernel, () => plan.kernel(), 1 + plan.steps / loop.length);
}

function windowsOf(survey: Survey, loop: InnerLoop, accesses: readonly Access[]): Window[] {
  const slides = ({ terms, enable }: Access): boolean =>
    terms.has(loop.counter) &&
    [...terms.keys()].every((id) => id === loop.counter || loop.isInvariant(id)) &&
    (enable === undefined || survey.constant(enable) === 1n);
  const strideOf = ({ terms }: Access): bigint => terms.get(loop.counter)!;
  const phaseOf = (access: Access): bigint =>
    ((access.constant % strideOf(access)) + strideOf(access)) % strideOf(access);
  const groups = groupBy(
    accesses.filter(slides),
    (each) => `${each.buffer} ${each.bytes} ${termsKey(each)} ${phaseOf(each)}`,
  );
  // Rows of a picture lie too far apart to wait for, so a long gap starts another window.
  const longest = Math.min(MAX_WINDOW, loop.length / (2 * LEAST_RUN));
  return [...groups.values()].flatMap((group) => {
    const behind = (lead: Access, other: Access): number => Number((lead.constant - other.constant) / strideOf(lead));
    const windows: (Window & { members: Window['members'][number][] })[] = [];
    for (const access of group.toSorted((a, b) => -behind(a, b))) {
      const last = windows.at(-1);
      const steps = last ? behind(last.lead, access) : Infinity;
      if (steps > 0 && steps <= longest) last!.members.push({ id: access.id, steps });
      else windows.push({ lead: access, members: [] });
    }
    return windows.filter(({ members }) => members.length > 0);
  });
}

function guestsOf(survey: Survey, loop: InnerLoop, accesses: readonly Access[], windows: readonly Window[]): Guest[] {
  const isOnce = ({ id, enable }: Access): boolean => {
    const { args } = survey.nodes[id];
    if (args.some((arg) => loop.needsAccess(arg))) return false;
    return args.every((arg) => loop.isInvariant(arg)) || (enable !== undefined && loop.isOnlyFirst(enable));
  };
  const followers = new Set(windows.flatMap(({ members }) => members.map(({ id }) => id)));
  const hosts = accesses.filter((access) => !isOnce(access) && !followers.has(access.id));
  const once = accesses.filter(isOnce);
  return once.flatMap((access) => {
    const isAlike = (other: Access): boolean => other.buffer === access.buffer;
    const host = hosts.find(isAlike) ?? once.find(isAlike)!;
    return host === access ? [] : [{ access, host }];
  });
}

class Preloading {
  /** Before each run: first one for each guest, and then those that fill the windows. */
  readonly steps: number;

  constructor(
    private readonly survey: Survey,
    private readonly loop: InnerLoop,
    private readonly windows: readonly Window[],
    private readonly guests: readonly Guest[],
  ) {
    this.steps = guests.length + Math.max(0, ...windows.map(spanOf));
  }

  kernel(): Kernel {
    const { survey, windows, guests } = this;
    const rules = new Map<NodeId, Rule>();
    survey.nodes.forEach(({ op, args }, id) => {
      const gatedArgs = (to: Rebuilder): Term[] =>
        args.map((arg, at) => (at === (op === 'counter' ? 0 : 1) ? this.gated(to, arg) : to.term(arg)));
      if (op === 'load' || op === 'delay' || op === 'counter') rules.set(id, (to) => to.copy(id, () => gatedArgs(to)));
    });
    for (const access of [...windows.map(({ lead }) => lead), ...guests.map(({ host }) => host)]) {
      rules.set(access.id, (to) => this.cut(to, this.port(to, access), access));
    }
    for (const { lead, members } of windows) {
      for (const { id, steps } of members)
        rules.set(id, (to) => this.held(to, id, steps, () => [to.term(lead.id), 1n]));
    }
    guests.forEach(({ access, host }, slot) => {
      const args = (to: Rebuilder): Term[] => [this.cut(to, this.port(to, host), access), this.isAt(to, slot)];
      rules.set(access.id, (to) => this.held(to, access.id, 1, () => args(to)));
    });
    const to = new Rebuilder(survey.kernel, rules);
    return to.finish((id, role) => (role === 'enable' ? this.gated(to, id) : to.term(id)));
  }

  /** Counts the steps of a run, the new ones included. */
  private position(to: Rebuilder): Term {
    const { counter, restart, length } = this.loop;
    const node = this.survey.nodes[counter];
    const count = node.op === 'counter' && node.count !== undefined && { count: node.count + this.steps };
    return to.once('position', () => {
      to.at(counter);
      const range = { lo: 0n, hi: BigInt(length - 1 + this.steps) };
      return to.register({ op: 'counter', ...count }, range, () => [1n, this.gated(to, restart)]);
    });
  }

  private get runsOnce(): boolean {
    return this.survey.constant(this.loop.restart) === 0n;
  }

  /** A loop that runs once needs no counter for this, but only a flag that comes late. */
  private hasReached(to: Rebuilder, steps: number): Term {
    if (steps === 0 || !this.runsOnce) return to.graph.not(to.graph.binary('lt', this.position(to), BigInt(steps)));
    return to.once(`after ${steps}`, () => to.register({ op: 'delay', steps }, BOOLEAN, () => [1n, 1n, 0n]));
  }

  private isAt(to: Rebuilder, step: number): Term {
    if (!this.runsOnce) return to.graph.binary('eq', this.position(to), BigInt(step));
    return to.graph.and(this.hasReached(to, step), to.graph.not(this.hasReached(to, step + 1)));
  }

  /** A condition, in the real steps alone. Those that follow from the loop's end share its gate. */
  private gated(to: Rebuilder, id: NodeId): Term {
    const holdsEnd = (at: NodeId, depth = 4): boolean =>
      at === this.loop.restart ||
      (depth > 0 && !!this.survey.argsOf(at, 'and')?.some((arg) => holdsEnd(arg, depth - 1)));
    const args = id === this.loop.restart ? undefined : this.survey.argsOf(id, 'and');
    const inner = args?.findIndex((arg) => holdsEnd(arg)) ?? -1;
    if (inner >= 0) return to.graph.and(this.gated(to, args![inner]), to.term(args![1 - inner]));
    return to.graph.and(to.term(id), this.hasReached(to, this.steps));
  }

  private held(to: Rebuilder, id: NodeId, steps: number, args: () => readonly Term[]): Term {
    const { range } = this.survey.nodes[id];
    const start = contains(range, exactly(0n)) ? 0n : range.lo;
    return to.register({ op: 'delay', steps }, range, () => [...args(), start]);
  }

  private cut(to: Rebuilder, word: Term, { buffer, bytes }: Access): Term {
    return buffer === undefined ? to.graph.wrap(word, { bits: 8 * bytes, signed: false }) : word;
  }

  /** The access that serves a lead or a host, with its guests. */
  private port(to: Rebuilder, access: Access): Term {
    return to.once(`port ${access.id}`, () => {
      const { nodes } = this.survey;
      let [address, enable] = this.ownArguments(to, access);
      let { bytes } = access;
      this.guests.forEach((guest, slot) => {
        if (guest.host !== access) return;
        const [where, when = 1n] = nodes[guest.access.id].args.map((arg) => to.term(arg));
        address = to.graph.select(this.isAt(to, slot), where, address);
        enable = to.graph.or(to.graph.and(this.isAt(to, slot), when), enable);
        bytes = Math.max(bytes, guest.access.bytes);
      });
      if (access.buffer !== undefined) return to.copy(access.id, () => [address]);
      return to.at(access.id).fresh({ op: 'load', bytes }, [address, enable], rangeOfBits(8 * bytes, false));
    });
  }

  private ownArguments(to: Rebuilder, access: Access): [address: Term, enable: Term] {
    const { graph } = to;
    const window = this.windows.find(({ lead }) => lead === access);
    if (!window) {
      const { enable } = access;
      return [to.term(this.survey.nodes[access.id].args[0]), enable === undefined ? 1n : this.gated(to, enable)];
    }
    const stride = access.terms.get(this.loop.counter)!;
    const others = [...access.terms].filter(([id]) => id !== this.loop.counter);
    const moving = graph.binary('mul', this.position(to), stride);
    const address = graph.binary('add', sumOf(to, others, moving), access.constant - BigInt(this.steps) * stride);
    const inside = graph.wrap(address, { bits: access.bits, signed: false });
    return [inside, this.hasReached(to, this.steps - spanOf(window))];
  }
}

function spanOf({ members }: Window): number {
  return Math.max(...members.map(({ steps }) => steps));
}
