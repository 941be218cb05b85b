/** The reference interpreter: it defines what a procedure means, and finds the faults of a run. */
import { formatInteger, formatSpan } from '../../diagnostics.js';
import { LaunchError, StepLimitError } from '../../interpreter/streams.js';
import { evaluatePure, MEMORY_BYTES } from '../operations.js';
import type { Expression, Procedure, PureOperation } from '../procedure.js';
import { getEntry, lengthOf, setEntry } from './entries.js';
import { generateProcedure, SCOPE } from './generate.js';

/** Everything comes in the procedure's own order. Arrays and memory are changed in place. */
export interface ProcedureLaunch {
  readonly params: readonly bigint[];
  readonly arrays: readonly DataView[];
  /** Each stream's items, each item's fields. */
  readonly inputs: readonly (readonly (readonly bigint[])[])[];
  readonly memory: Uint8Array;
  /** A step is an iteration of a loop. */
  readonly maxSteps: number;
}

export interface ProcedureOutcome {
  readonly results: readonly bigint[];
  readonly outputs: readonly (readonly (number | bigint)[])[][];
  readonly taken: readonly number[];
  readonly steps: number;
}

/** Throws a `LaunchError` that names the line of a fault, and a `StepLimitError` past `maxSteps`. */
export type ProcedureRunner = (launch: ProcedureLaunch) => ProcedureOutcome;

type Generated = (...scope: unknown[]) => Pick<ProcedureOutcome, 'results' | 'steps'> | undefined;

const POWERS = Array.from({ length: 257 }, (_, power) => 2 ** power);

export function interpretProcedure(procedure: Procedure): ProcedureRunner {
  const { text, sites } = generateProcedure(procedure);
  const generated = new Function(...SCOPE, text) as Generated;
  const types = procedure.arrays.map(({ type }) => type);
  return (launch) => {
    const lengths = launch.arrays.map((view, id) => lengthOf(view, types[id]));
    const fault = (number: number, index: number | bigint): never => {
      const site = sites[number];
      if ('message' in site) throw new LaunchError(`${formatSpan(site.span)}: ${site.message}`);
      const [{ name }, length] = [procedure.arrays[site.array], lengths[site.array]];
      const entries = `${formatInteger(length)} ${length === 1 ? 'entry' : 'entries'}`;
      const access = `this ${site.access} entry ${formatInteger(index)} of \`${name}\``;
      throw new LaunchError(`${formatSpan(site.span)}: ${access}, outside its ${entries}`);
    };
    const [outputs, taken] = [procedure.outputs.map(() => []), procedure.inputs.map(() => 0)];
    const frame = { ...launch, lengths, outputs, taken };
    const ending = generated(frame, types, fault, getEntry, setEntry, load, store, divide, POWERS);
    if (ending) return { ...ending, outputs, taken };
    throw new StepLimitError(`\`${procedure.name}\` has not ended after ${formatInteger(launch.maxSteps)} steps`);
  };
}

/** The value of an expression that reads parameters only. */
export function evaluateOnParams(procedure: Procedure, expression: Expression, params: readonly bigint[]): bigint {
  if (expression.op === 'variable') {
    return params[procedure.params.findIndex(({ variable }) => variable === expression.variable)];
  }
  const args = expression.args.map((arg) => evaluateOnParams(procedure, arg, params));
  return evaluatePure(expression as PureOperation, args);
}

function load(memory: Uint8Array, address: number, bytes: number): number {
  let value = 0;
  for (let byte = 0; byte < bytes; byte++) value |= memory[(address + byte) % MEMORY_BYTES] << (8 * byte);
  return value >>> 0;
}

function store(memory: Uint8Array, address: number, bytes: number, value: number): void {
  for (let byte = 0; byte < bytes; byte++) memory[(address + byte) % MEMORY_BYTES] = value >>> (8 * byte);
}

function divide(givesQuotient: boolean, floors: boolean, a: bigint, b: bigint): bigint {
  return evaluatePure({ op: givesQuotient ? 'quotient' : 'remainder', rounding: floors ? 'floor' : 'truncate' }, [
    a,
    b,
  ]);
}
