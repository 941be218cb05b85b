/** Runs a procedure on the reference interpreter: for its results, or on copies of its data to find its faults. */
import type { InputBytes, OutputBytes } from '../../../fabric/engine.js';
import { allocate, getEntry } from '../../../frontend/flow/interpreter/entries.js';
import { evaluateOnParams, interpretProcedure } from '../../../frontend/flow/interpreter/run.js';
import type { ProcedureOutcome, ProcedureRunner } from '../../../frontend/flow/interpreter/run.js';
import { entryBytes, MEMORY_BYTES } from '../../../frontend/flow/operations.js';
import type { FlowArray, Procedure } from '../../../frontend/flow/procedure.js';
import { arrayUseOf, type ArrayUse } from '../../../frontend/flow/walk.js';
import { packItems, StepLimitError, unpackItems } from '../../../frontend/interpreter/streams.js';
import { CycleLimitError, findNamed, InputError } from '../../errors.js';
import { asValue, type Value } from '../../image/integers.js';
import { interfaceOf, type KernelInterface } from '../../image/program.js';
import { NO_OUTPUT, type BufferStore, type ContextAccount, type ContextRunner } from '../backend.js';
import type { HostArray } from './host-array.js';

/** What a procedure's arrays lie in, between runs. */
export interface Surroundings {
  readonly memory: Uint8Array;
  readonly arrays: readonly HostArray[];
  /** All of the program's, the compiler's own included. */
  readonly buffers: readonly BufferStore[];
}

export class InterpretedProcedure implements ContextRunner {
  readonly declaration: KernelInterface;
  readonly use: ArrayUse;
  private runner?: ProcedureRunner;
  private outcome?: ProcedureOutcome;
  private outputs: readonly Uint8Array[] = [];

  constructor(
    readonly procedure: Procedure,
    readonly around: Surroundings,
  ) {
    this.declaration = interfaceOf(procedure);
    this.use = arrayUseOf(procedure);
  }

  run(values: readonly Value[], inputs: readonly InputBytes[], limit: number, account: ContextAccount): void {
    const { procedure, around } = this;
    const params = values.map(BigInt);
    this.sizeArrays(params);
    const views = procedure.arrays.map((array) => this.viewOf(array, params, around.memory));
    [this.outcome, this.outputs] = [undefined, []];
    const outcome = (this.outcome = this.launch(params, views, inputs, around.memory, limit));
    this.outputs = procedure.outputs.map((stream, index) => packItems(stream, outcome.outputs[index]));
    account.activeCycles += outcome.steps;
    for (const id of this.use.written) {
      const { scope, name, type, length = 0 } = procedure.arrays[id];
      if (scope !== 'buffer') continue;
      const entries = Array.from({ length }, (_, index) => asValue(getEntry(views[id], type, index), type));
      this.buffer(name).write(0, entries);
    }
  }

  /** Throws what `run` would, and changes nothing. */
  check(params: readonly bigint[], inputs: readonly InputBytes[], limit: number): void {
    const memory = this.use.changesMemory ? this.around.memory.slice() : this.around.memory;
    const views = this.procedure.arrays.map((array, id) => {
      const view = this.viewOf(array, params, memory);
      return array.scope === 'host' && this.use.written.has(id) ? new DataView(view.buffer.slice(0)) : view;
    });
    this.launch(params, views, inputs, memory, limit);
  }

  output(index: number): OutputBytes {
    const bytes = this.outputs.at(index);
    return bytes ? { bytes, length: bytes.length } : NO_OUTPUT;
  }

  taken(index: number): number {
    return this.outcome?.taken[index] ?? 0;
  }

  result(index: number): Value {
    const { type } = this.declaration.results[index];
    return asValue((type.signed ? BigInt.asIntN : BigInt.asUintN)(type.bits, this.outcome?.results[index] ?? 0n), type);
  }

  /** Gives its default length to each array that the host has left without one. */
  sizeArrays(params: readonly bigint[]): void {
    const { procedure, use } = this;
    procedure.arrays.forEach(({ name, scope, defaultLength }, id) => {
      if (scope !== 'host' || this.array(name).isSized) return;
      if (defaultLength) {
        this.array(name).reallocate(Math.max(0, Number(evaluateOnParams(procedure, defaultLength, params))));
      } else if (use.read.has(id) || use.written.has(id)) {
        throw new InputError(`array \`${name}\` of \`${procedure.name}\` has no length; give it contents or a length`);
      }
    });
  }

  array(name: string): HostArray {
    return findNamed(this.around.arrays, (array) => array.declaration.name, name, 'the program has no array');
  }

  buffer(name: string): BufferStore {
    return findNamed(this.around.buffers, (buffer) => buffer.declaration.name, name, 'the program has no buffer');
  }

  /** Of a `placed` array, which must lie wholly in external memory. */
  addressOf({ name, address, type, length = 0 }: FlowArray, params: readonly bigint[]): number {
    const start = Number(evaluateOnParams(this.procedure, address!, params));
    if (start >= 0 && start + length * entryBytes(type) <= MEMORY_BYTES) return start;
    throw new InputError(`array \`${name}\`, at address ${start}, does not lie within the 16 MB of external memory`);
  }

  private viewOf(array: FlowArray, params: readonly bigint[], memory: Uint8Array): DataView {
    const { name, scope, type, length, initial } = array;
    if (scope === 'host') return this.array(name).view;
    if (scope === 'local') return allocate(type, length!, initial);
    if (scope === 'placed') {
      const start = this.addressOf(array, params);
      const bytes = length === undefined ? MEMORY_BYTES - start : length * entryBytes(type);
      return new DataView(memory.buffer, memory.byteOffset + start, bytes);
    }
    const entries = new Array<Value>(length!);
    this.buffer(name).read(0, entries);
    return allocate(type, length!, entries.map(BigInt));
  }

  private launch(
    params: readonly bigint[],
    arrays: readonly DataView[],
    streams: readonly InputBytes[],
    memory: Uint8Array,
    maxSteps: number,
  ): ProcedureOutcome {
    const { procedure } = this;
    const inputs = streams.map(({ bytes, start, end }, at) =>
      unpackItems(procedure.inputs[at], bytes.subarray(start, end)),
    );
    try {
      return (this.runner ??= interpretProcedure(procedure))({ params, arrays, inputs, memory, maxSteps });
    } catch (error) {
      throw error instanceof StepLimitError ? new CycleLimitError(procedure.name, maxSteps) : error;
    }
  }
}
