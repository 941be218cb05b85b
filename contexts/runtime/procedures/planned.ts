/** Runs a lowered procedure: launches its contexts as their results direct. Each context keeps its own account. */
import type { InputBytes, OutputBytes } from '../../../fabric/engine.js';
import { EXIT, takenFrom, type Jump, type Plan, type Source, type Stage } from '../../../frontend/flow/plan.js';
import type { IntType } from '../../../frontend/graph.js';
import { CycleLimitError } from '../../errors.js';
import { damagedImage } from '../../image/image-file.js';
import { asValue, type Value } from '../../image/integers.js';
import type { KernelInterface } from '../../image/program.js';
import { NO_OUTPUT, type Accounts, type ContextRunner } from '../backend.js';
import type { Handle } from '../kernel-handle.js';
import type { Surroundings } from '../system/surroundings.js';
import { Homes } from './homes.js';
import type { InterpretedProcedure } from './interpreted.js';
import { withRegions } from './regions.js';

function lowBits(value: bigint, { bits, signed }: IntType): bigint {
  return signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

export class PlannedProcedure implements ContextRunner {
  readonly declaration: KernelInterface;
  private readonly slots = new Map<number, bigint>();
  /** By the streams' names. */
  private readonly emitted = new Map<string, Uint8Array[]>();
  private readonly positions = new Map<string, number>();
  private outputs: readonly Uint8Array[] = [];
  private results: readonly bigint[] = [];

  /** `contexts` has one handle for each stage. */
  constructor(
    private readonly source: InterpretedProcedure,
    private readonly plan: Plan,
    private readonly contexts: readonly Handle[],
    private readonly accounts: Accounts,
    private readonly surroundings?: Surroundings,
  ) {
    this.declaration = source.declaration;
  }

  run(values: readonly Value[], inputs: readonly InputBytes[], limit: number): void {
    const { source, plan, accounts } = this;
    const params = values.map(BigInt);
    [this.outputs, this.results] = [[], []];
    for (const kept of [this.slots, this.emitted, this.positions]) kept.clear();
    source.sizeArrays(params);
    if (plan.mayFault) source.check(params, inputs, limit);

    const homes = new Homes(source, plan.homes, params, accounts);
    for (const given of plan.given) this.slots.set(given.slot, homes.valueOf(given));
    homes.moveIn();
    withRegions(
      this.surroundings,
      () => homes.regions(),
      () => this.runStages(inputs, limit),
    );
    homes.moveOut((from) => this.valueOf(from));
    this.results = plan.results.map((from) => this.valueOf(from));
    this.outputs = this.declaration.outputs.map(({ name }) => joined(this.emitted.get(name) ?? []));
  }

  output(index: number): OutputBytes {
    const bytes = this.outputs.at(index);
    return bytes ? { bytes, length: bytes.length } : NO_OUTPUT;
  }

  taken(index: number): number {
    return this.positions.get(this.declaration.inputs[index].name) ?? 0;
  }

  result(index: number): Value {
    const { type } = this.declaration.results[index];
    return asValue(lowBits(this.results[index] ?? 0n, type), type);
  }

  private runStages(inputs: readonly InputBytes[], limit: number): void {
    const { plan } = this;
    let left = limit;
    for (let at = this.jump(plan.start); at !== undefined;) {
      const [stage, context] = [plan.stages[at], this.contexts[at]];
      try {
        left -= this.launch(stage, context, inputs, left);
      } catch (error) {
        throw error instanceof CycleLimitError ? new CycleLimitError(this.declaration.name, limit) : error;
      }
      const exit = stage.exits.at(stage.exits.length > 1 ? context.result(EXIT).get() : 0);
      if (!exit) throw damagedImage('the image', `context \`${stage.context}\` took an exit that it does not have`);
      at = this.jump(exit);
      if (at !== undefined && left < 1) throw new CycleLimitError(this.declaration.name, limit);
    }
  }

  private valueOf(source: Source): bigint {
    return typeof source === 'bigint' ? source : (this.slots.get(source) ?? 0n);
  }

  private jump({ stage, moves }: Jump): number | undefined {
    const values = moves.map(({ from }) => this.valueOf(from));
    moves.forEach(({ to }, index) => this.slots.set(to, values[index]));
    return stage;
  }

  private launch(stage: Stage, context: Handle, inputs: readonly InputBytes[], limit: number): number {
    context.params.forEach((port, at) => port.set(lowBits(this.valueOf(stage.params[at]), port.declaration.type)));
    for (const port of context.inputs) {
      const { name, bytes: size } = port.layout;
      const { bytes, start, end } = inputs[this.declaration.inputs.findIndex((stream) => stream.name === name)];
      port.bind(bytes, Math.min(end, start + size * (this.positions.get(name) ?? 0)), end);
    }
    const cycles = context.run(limit);
    stage.results.forEach((slot, at) => this.slots.set(slot, context.results[at].getBigInt()));
    for (const port of context.inputs) {
      const { name } = port.layout;
      const count = context.results.find(({ declaration }) => declaration.name === takenFrom(name));
      this.positions.set(name, (this.positions.get(name) ?? 0) + (count?.get() ?? port.taken));
    }
    for (const port of context.outputs) {
      if (!this.emitted.has(port.layout.name)) this.emitted.set(port.layout.name, []);
      this.emitted.get(port.layout.name)!.push(port.copy());
    }
    return cycles;
  }
}

function joined(pieces: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  pieces.reduce((at, piece) => (whole.set(piece, at), at + piece.length), 0);
  return whole;
}
