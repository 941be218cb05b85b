/**
 * A step's accesses to arrays and streams. Those that want one port and never happen together become one.
 *
 *     if c { x = a[i] } else { y = a[j] }   →   x = y = a[c ? i : j]
 */
import type { Builder } from '../../dataflow/builder.js';
import { bitLength, exactly, hull, rangeOfBits } from '../../dataflow/ranges.js';
import { isRegister, type Signal, type Term } from '../../dataflow/terms.js';
import type { Buffer, Ordering, Span } from '../../graph.js';
import type { Choices } from './choices.js';
import type { Condition, Logic } from './logic.js';

/** External memory, or a buffer. */
export type Target = 'external' | Buffer;

interface Use {
  readonly target: Target;
  readonly where: Term;
  readonly bytes: number;
  readonly when: Condition;
  readonly span: Span;
}

export interface Read extends Use {
  readonly ordered?: Ordering;
  readonly name?: string;
}

export interface Write extends Use {
  readonly value: Term;
  readonly groups: readonly number[];
}

interface Slot {
  readonly reads: Read[];
  readonly data: Signal;
  /** Stand for the address and the enable, which change as reads join. */
  readonly where: Signal;
  readonly enable: Signal;
  isPaired?: boolean;
}

const ADDRESSES = rangeOfBits(24, false);

export class Ports {
  readonly buffers: Buffer[] = [];
  private readonly reads: { readonly read: Read; readonly slot: Slot }[] = [];
  private readonly writes: Write[] = [];

  constructor(
    private readonly graph: Builder,
    private readonly logic: Logic,
    private readonly choices: Choices,
  ) {}

  /** The entry, or the unsigned bytes of external memory. */
  read(read: Read): Term {
    const { graph, logic } = this;
    const { target, bytes, when } = read;
    const isExternal = target === 'external';
    const data = graph.forward(isExternal ? rangeOfBits(8 * bytes, false) : hull(target.type.range, exactly(0n)));
    const [where, enable] = [
      graph.forward(isExternal ? ADDRESSES : indices(target)),
      graph.forward({ lo: 0n, hi: 1n }),
    ];
    graph.resolve(where, read.where);
    graph.resolve(enable, isExternal ? logic.flag(when) : 1n);
    // Until the slots are settled, this shows what the data depend on.
    data.args = [where, enable];
    this.reads.push({ read, slot: { reads: [read], data, where, enable } });
    return Object.assign(data, { name: read.name });
  }

  write(write: Write): void {
    this.writes.push(write);
  }

  numberOf(buffer: Buffer): number {
    return this.buffers.includes(buffer) ? this.buffers.indexOf(buffer) : this.buffers.push(buffer) - 1;
  }

  /** Makes the reads, and gives the writes in order. */
  close(): (Omit<Write, 'when'> & { readonly enable: Term })[] {
    const slots: Slot[] = [];
    const sharing = new Map<Slot, Slot>();
    for (const { read, slot } of this.reads) {
      const host = slots.find((other) => this.join(other, slot, read));
      sharing.set(slot, host ?? slot);
      if (!host) slots.push(slot);
    }
    const groups = this.groupWrites();
    const places = groups.map((group) => this.placeOf(group, slots));
    const values = new Map(slots.map((slot) => [slot, this.access(slot)]));
    for (const { read, slot } of this.reads) {
      const value = values.get(sharing.get(slot)!)!;
      this.graph.resolve(
        slot.data,
        read.target === 'external' ? this.graph.wrap(value, { bits: 8 * read.bytes, signed: false }) : value,
      );
    }
    return groups.map((group, at) => {
      const { graph, logic, choices } = this;
      graph.at(group[0].span);
      const value = choices.choose(group.map((write) => ({ when: write.when, term: write.value })));
      const ordered = [...new Set(group.flatMap((write) => write.groups))];
      return {
        ...group[0],
        where: places[at],
        value,
        groups: ordered,
        enable: logic.flag(logic.any(group.map(({ when }) => when))),
      };
    });
  }

  private join(host: Slot, guest: Slot, read: Read): boolean {
    const { graph, logic } = this;
    const [{ target }] = host.reads;
    const hasOnePort = target === read.target && (target === 'external' || target.shared);
    if (!hasOnePort || !host.reads.every(({ when }) => logic.excludes(when, read.when))) return false;
    const groups = [...host.reads, read].flatMap((other) => other.ordered?.group ?? []);
    if (new Set(groups).size > 1) return false;
    const before = logic.any(host.reads.map(({ when }) => when));
    graph.at(read.span);
    const where = this.choices.choose([
      { when: read.when, term: read.where },
      { when: before, term: host.where.args[0] },
    ]);
    const enable = target === 'external' ? logic.flag(logic.or(before, read.when)) : 1n;
    if (dependsOn([where, enable], [host.data, guest.data])) return false;
    graph.resolve(host.where, where);
    graph.resolve(host.enable, enable);
    guest.data.args = [host.data];
    host.reads.push(read);
    return true;
  }

  /** A memory cell reads and writes one entry in one cycle, so a write takes a read's index where it can. */
  private placeOf(group: readonly Write[], slots: readonly Slot[]): Term {
    const { graph, logic, choices } = this;
    const [{ target, span }] = group;
    const chosen = (uses: readonly Use[]): Term =>
      choices.choose(uses.map(({ when, where }) => ({ when, term: where })));
    const agrees = (read: Use): boolean =>
      read.target === target &&
      group.every(({ where, when }) => where === read.where || logic.excludes(when, read.when));
    graph.at(span);
    for (const slot of target !== 'external' && target.shared ? slots : []) {
      const where = slot.isPaired || !slot.reads.every(agrees) ? undefined : chosen([...slot.reads, ...group]);
      if (where === undefined || dependsOn([where], [slot.data])) continue;
      graph.resolve(slot.where, where);
      slot.isPaired = true;
      return where;
    }
    return chosen(group);
  }

  private access({ reads, where, enable }: Slot): Term {
    const [{ target, span }] = reads;
    const graph = this.graph.at(span);
    if (target !== 'external') {
      return graph.fresh({ op: 'read', buffer: this.numberOf(target) }, [where], hull(target.type.range, exactly(0n)));
    }
    const bytes = Math.max(...reads.map((read) => read.bytes));
    const [ordered] = reads.flatMap((read) => read.ordered ?? []).sort((a, b) => a.distance - b.distance);
    return graph.fresh(
      { op: 'load', bytes, ...(ordered && { ordered }) },
      [where, enable],
      rangeOfBits(8 * bytes, false),
    );
  }

  /** A write joins the first group that comes after every write that it may follow. */
  private groupWrites(): Write[][] {
    const groups: Write[][] = [];
    for (const write of this.writes) {
      const isPeer = ([{ target }]: Write[]): boolean => target === write.target;
      const after = groups.findLastIndex(
        (group) => isPeer(group) && group.some(({ when }) => !this.logic.excludes(when, write.when)),
      );
      const group = groups.slice(after + 1).find((other) => isPeer(other) && other[0].bytes === write.bytes);
      if (group) group.push(write);
      else groups.push([write]);
    }
    return groups;
  }
}

export function indexBits({ length }: Pick<Buffer, 'length'>): number {
  return Math.max(1, bitLength(BigInt(length - 1)));
}

function indices(buffer: Buffer): Signal['range'] {
  return rangeOfBits(indexBits(buffer), false);
}

function dependsOn(terms: readonly Term[], targets: readonly Term[]): boolean {
  const found = new Set(terms);
  for (const term of found)
    if (typeof term !== 'bigint' && !isRegister(term)) for (const arg of term.args) found.add(arg);
  return targets.some((target) => found.has(target));
}
