/** Writes the sequence of a kernel that runs in order as a procedure, once the ranges of its terms are settled. */
import { hull, typeOfRange } from '../../dataflow/ranges.js';
import { argsOf, rangeOfTerm, type Signal, type Term } from '../../dataflow/terms.js';
import { fail } from '../../diagnostics.js';
import { entryBytes } from '../../flow/operations.js';
import { ProcedureBuilder } from '../../flow/index.js';
import type { ArrayId, FlowArray, LoopLabels, Operand, Procedure, Queue, VariableId } from '../../flow/index.js';
import type { Buffer, Span } from '../../graph.js';
import type { KernelDraft } from '../kernel-draft.js';
import { ExpressionWriter } from './expression-writer.js';
import type { Recorder } from './recorder.js';
import { entriesIn, type Action, type ArrayDraft, type Entry, type LoopDraft } from './sequence.js';

/** A procedure, and the shared buffers that it names. */
export interface OrderedKernel extends Pick<Procedure, 'name'> {
  readonly procedure: Procedure;
  readonly buffers: readonly Buffer[];
}

/** `settled` gives what has become of each term of the sequence. */
export function toProcedure(
  span: Span,
  draft: KernelDraft,
  recorder: Recorder,
  settled: (term: Term) => Term,
): OrderedKernel {
  const { name } = draft;
  const flow = new ProcedureBuilder(name, span);
  const writer = new ProcedureWriter(flow, draft, settled);
  writer.declare(recorder);
  writer.write(recorder.entries);
  return { name, procedure: flow.finish(), buffers: writer.buffers };
}

/** It could meet an array that has an address, and would keep no order with it. */
function refuseRawAccess(entry: Entry): void {
  const load = entry.kind === 'value' && argsOf(entry.term, 'load') ? (entry.term as Signal) : undefined;
  const access = entry.kind === 'action' && entry.op === 'store' ? entry : load;
  if (access)
    fail(access.span, 'a kernel with an array at an address cannot also `load` or `store`', 'make this an array too');
}

class ProcedureWriter {
  private readonly values: ExpressionWriter;
  private readonly results: readonly VariableId[][];
  private readonly arrays = new Map<Buffer | ArrayDraft, ArrayId>();
  private readonly written = new Set<Buffer | ArrayDraft>();
  private readonly queues = new Map<Term, Queue>();

  constructor(
    private readonly flow: ProcedureBuilder,
    draft: KernelDraft,
    private readonly settled: (term: Term) => Term,
  ) {
    flow.inputs.push(...draft.inputs.map(({ stream }) => stream));
    flow.outputs.push(...draft.outputs);
    this.values = new ExpressionWriter(
      flow,
      draft.params.map(({ param }) => flow.param(param)),
    );
    this.results = draft.results.map(({ leaves }) => leaves.map(({ path, type }) => flow.result(path, type.int)));
  }

  get buffers(): Buffer[] {
    return [...this.arrays.keys()].filter((source): source is Buffer => 'shared' in source && source.shared);
  }

  /** Arrays, even those that nothing uses, and delays, which last for the whole launch. */
  declare({ arrays, entries }: Recorder): void {
    for (const array of arrays) this.array(array);
    for (const entry of entriesIn(entries)) {
      if (entry.kind === 'action' && entry.op === 'write') this.written.add(entry.target);
      if (arrays.some(({ address }) => address !== undefined)) refuseRawAccess(entry);
      const delay = entry.kind === 'push' ? this.settled(entry.delay) : 0n;
      if (typeof delay === 'bigint' || delay.operation.op !== 'delay' || this.queues.has(delay)) continue;
      const initial = this.values.inline(delay.args[2]);
      this.queues.set(
        delay,
        this.flow.at(delay.span).queue(typeOfRange(delay.range), delay.operation.steps, initial, delay.name),
      );
    }
  }

  write(entries: readonly Entry[]): void {
    for (const entry of entries) {
      if (entry.kind === 'loop') this.loop(entry);
      else if (entry.kind === 'action') this.action(entry);
      else if (entry.kind === 'push') this.push(this.settled(entry.delay));
      else if (entry.kind === 'length')
        this.values.bind(this.settled(entry.term), this.flow.length(this.array(entry.array)));
      else this.value(this.settled(entry.term), entry.source);
    }
  }

  private operand(term: Term): Operand {
    return this.values.operand(this.settled(term));
  }

  private array(source: Buffer | ArrayDraft): ArrayId {
    if (!this.arrays.has(source)) this.arrays.set(source, this.flow.array(this.describe(source)));
    return this.arrays.get(source)!;
  }

  /** An array with an address ends where the next begins, unless both are only read. */
  private reach(source: Buffer | ArrayDraft, index: Operand): ArrayId {
    const { flow } = this;
    const [id, own] = [this.array(source), flow.arrays[this.array(source)]];
    for (const [other, otherId] of own.address ? this.arrays : []) {
      const { address, name } = flow.arrays[otherId];
      if (!address || other === source || !(this.written.has(source) || this.written.has(other))) continue;
      const size = flow.binary('mul', flow.binary('add', index, 1n), BigInt(entryBytes(own.type)));
      const end = flow.binary('add', own.address!, size);
      const isApart = flow.binary(
        'or',
        flow.binary('lt', address, own.address!),
        flow.not(flow.binary('lt', address, end)),
      );
      flow.check(isApart, `this entry of \`${own.name}\` lies in \`${name}\`, but arrays may not overlap`);
    }
    return id;
  }

  private describe(source: Buffer | ArrayDraft): FlowArray {
    const { name, type, initial, span } = source;
    if ('shared' in source) {
      return {
        name,
        type,
        initial,
        span,
        length: source.length,
        ...(source.shared ? { scope: 'buffer', banks: source.banks } : { scope: 'local' }),
      };
    }
    const { scope, shape, address } = source;
    return {
      ...{ name, type, scope, span },
      ...(initial && { initial }),
      ...(shape[0] > 0 && { length: shape.reduce((count, length) => count * length) }),
      ...(scope === 'host' && { external: true }),
      ...((scope === 'host' || shape.length > 1) && { notes: { shape } }),
      ...(address !== undefined && { address: this.values.inline(this.settled(address)) }),
    };
  }

  private value(term: Term, source?: Buffer | ArrayDraft): void {
    const { flow, values } = this;
    if (values.has(term)) return;
    const { operation, span } = term;
    if (operation.op === 'input') return values.hold(term, flow.at(span).input(operation.stream, operation.field));
    if (this.queues.has(term)) return values.hold(term, this.queues.get(term)!.oldest());
    if (operation.op === 'load') return this.fetch(term, (address) => flow.load(operation.bytes, address));
    if (operation.op === 'read' && source)
      return this.fetch(term, (index) => flow.element(this.reach(source, index), index));
    values.operand(term);
  }

  private fetch(read: Signal, entryAt: (place: Operand) => Operand): void {
    const [place, enable] = read.args.map((arg) => this.values.operand(arg));
    this.values.bind(
      read,
      this.values.guarded(enable, () => entryAt(place), read),
    );
  }

  private push(delay: Term): void {
    if (typeof delay === 'bigint') return;
    const [value, enable] = delay.args.map((arg) => this.values.operand(arg));
    this.flow.at(delay.span).if(enable, () => this.queues.get(delay)!.push(value));
  }

  private action(action: Action): void {
    const { flow } = this;
    if (this.settled(action.enable) === 0n) return;
    const [enable, ...args] = [action.enable, ...action.args].map((term) => this.operand(term));
    flow.at(action.span);
    if (action.op === 'check') return flow.check(flow.not(enable), action.message);
    flow.if(enable, () => this.perform(action, args));
  }

  private perform(action: Action, args: readonly Operand[]): void {
    const { flow } = this;
    switch (action.op) {
      case 'take':
        return flow.take(action.stream);
      case 'emit':
        return flow.emit(action.stream, args);
      case 'write':
        return flow.write(this.reach(action.target, args[0]), args[0], args[1]);
      case 'store':
        return flow.store(action.bytes, args[0], args[1]);
      case 'result':
        return args.forEach((value, leaf) => flow.assign(this.results[action.result][leaf], value));
      case 'fill': {
        const array = this.array(action.target);
        return flow.count(undefined, 0n, flow.length(array), (index) => flow.write(array, index, args[0]));
      }
    }
  }

  private loop(loop: LoopDraft): void {
    const { flow, values, settled } = this;
    const variables = loop.carried.map(({ name, initial, current = initial, exit }) => {
      const range = [initial, current, exit].map((term) => rangeOfTerm(settled(term))).reduce(hull);
      const variable = flow.variable(typeOfRange(range), name);
      flow.assign(variable, this.operand(initial));
      return variable;
    });
    const [guard, from, to] = [loop.guard, loop.counted?.from ?? 0n, loop.counted?.to ?? 0n].map((term) =>
      this.operand(term),
    );
    flow.at(loop.span).if(guard, () =>
      values.inBlock(() => {
        values.assume(settled(loop.guard));
        loop.carried.forEach(({ current }, at) => current && values.bindVariable(settled(current), variables[at]));
        this.repeat(loop, [from, to], (labels) => this.iteration(loop, variables, labels));
      }),
    );
    loop.carried.forEach(({ exit }, at) => values.bindVariable(settled(exit), variables[at]));
  }

  private repeat(
    { counted, test, condition }: LoopDraft,
    [from, to]: readonly Operand[],
    body: (labels: LoopLabels) => void,
  ): void {
    const { flow } = this;
    if (counted) {
      return flow.count(counted.name, from, to, (index, labels) => {
        const term = this.settled(counted.index);
        if (typeof term !== 'bigint') this.values.hold(term, index);
        body(labels);
      });
    }
    const tested = (): Operand => {
      this.write(test);
      return this.operand(condition!);
    };
    flow.loop({ body, ...(condition !== undefined && { test: tested }) });
  }

  private iteration(loop: LoopDraft, variables: readonly VariableId[], labels: LoopLabels): void {
    const { flow } = this;
    if (this.settled(loop.known) === 0n) return;
    this.values.assume(this.settled(loop.known));
    this.write(loop.body);
    const [stops, ...values] = [loop.stops, ...loop.carried.map(({ value }) => value)].map((term) =>
      flow.hold(this.operand(term)),
    );
    flow.at(loop.span);
    variables.forEach((variable, at) => flow.assign(variable, values[at]));
    flow.if(stops, () => flow.exit(labels.break));
  }
}
