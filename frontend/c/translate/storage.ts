/** Gives each store of integers a variable or an array of the procedure, when it is first used. */
import { typeOfRange } from '../../dataflow/ranges.js';
import type { ArrayNotes, Expression, FlowArray, ProcedureBuilder } from '../../flow/index.js';
import type { Store } from './stores.js';
import type { Survey } from './survey.js';
import { lengthsOf, rangeOf, type Integer } from './types.js';

export class Storage {
  private readonly ids = new Map<Store, number>();
  private readonly names = new Set<string>();
  /** One more than the highest index of each array, which is infinite unless all are constants. */
  private readonly reaches = new Map<Store, number>();

  constructor(
    private readonly flow: ProcedureBuilder,
    private readonly survey: Survey,
  ) {}

  read(store: Store, index: Expression): Expression {
    const { flow } = this;
    const at = index.op === 'const' ? Number(index.value) : -1;
    if (at >= 0 && at < store.length! && this.isConstant(store)) return flow.expression(store.initial[at] ?? 0n);
    const id = this.reach(store, index);
    return store.single ? flow.get(id) : flow.element(id, index);
  }

  write(store: Store, index: Expression, value: Expression): void {
    const id = this.reach(store, index);
    if (store.single) this.flow.assign(id, value);
    else this.flow.write(id, index, value);
  }

  /** The store's variable or array. */
  allocate(store: Store, extras: Pick<FlowArray, 'notes' | 'defaultLength'> = {}): number {
    if (!this.ids.has(store)) this.ids.set(store, store.single ? this.variable(store) : this.array(store, extras));
    return this.ids.get(store)!;
  }

  isParameter(variable: number): boolean {
    return [...this.ids].some(([{ single, origin }, id]) => single && id === variable && origin.kind === 'parameter');
  }

  /** Adds the statements that come before all others. A pointer that only constants index is as long as they need. */
  start(): void {
    const { flow } = this;
    for (const [store, id] of this.ids) {
      const { single, origin, initial, length } = store;
      if (single && origin.kind === 'static' && initial[0]) flow.at(origin.span).assign(id, initial[0]);
      // The host's names come first.
      if (!single && flow.arrays[id].scope === 'local')
        flow.arrays[id] = { ...flow.arrays[id], name: this.unique(store.name) };
      const reach = this.reaches.get(store) ?? 0;
      if (length === undefined && reach < Infinity)
        flow.arrays[id] = { defaultLength: flow.expression(BigInt(reach)), ...flow.arrays[id] };
    }
  }

  private isConstant({ origin }: Store): boolean {
    return origin.kind === 'static' && !this.survey.knows(origin.key, 'written');
  }

  private reach(store: Store, index: Expression): number {
    const { flow } = this;
    const outside = `this index lies outside \`${store.name}\``;
    const at = index.op === 'const' ? Number(index.value) : Infinity;
    if (store.single && at !== 0) flow.check(flow.binary('eq', index, 0n), `${outside}, which is no array`);
    if (store.bound) flow.check(flow.binary('lt', index, flow.get(this.allocate(store.bound))), outside);
    this.reaches.set(store, Math.max(this.reaches.get(store) ?? 0, at + 1));
    return this.allocate(store);
  }

  private variable({ name, element, origin, initial }: Store): number {
    const { flow } = this;
    const type = typeOfRange(rangeOf(element as Integer));
    if (origin.kind === 'parameter') return flow.param({ name: this.unique(name), type });
    if (origin.kind !== 'host') return flow.variable(type, name || undefined);
    const shown = this.unique(name);
    const variable = flow.param({ name: shown, type, fallback: initial[0] ?? 0n });
    return this.survey.knows(origin.key, 'written') ? flow.result(shown, type, variable) : variable;
  }

  private array(store: Store, { notes, defaultLength }: Pick<FlowArray, 'notes' | 'defaultLength'>): number {
    const { name, element, origin, initial, length } = store;
    const isHosts = origin.kind === 'host' || origin.kind === 'parameter';
    return this.flow.array({
      name: isHosts ? this.unique(name) : name,
      type: typeOfRange(rangeOf(element as Integer)),
      scope: isHosts ? 'host' : 'local',
      ...(length !== undefined && { length }),
      ...(defaultLength && { defaultLength }),
      ...((origin.kind === 'static' || initial.length > 0) && { initial }),
      ...((isHosts || shapeOf(store).shape) && { notes: { ...shapeOf(store), ...notes } }),
      span: origin.span,
    });
  }

  /** A function that is inlined twice has two of each of its arrays. */
  private unique(name: string): string {
    let unique = name;
    for (let copy = 2; this.names.has(unique); copy++) unique = `${name}_${copy}`;
    this.names.add(unique);
    return unique;
  }
}

function shapeOf({ type, name, origin }: Store): ArrayNotes {
  const shape = lengthsOf(type).map((length) => (typeof length === 'number' ? length : 0));
  return name === origin.name && shape.length > 1 ? { shape } : {};
}
