/** Tests each implementation of a macrocell against its behaviour. */
import { shake128 } from '@noble/hashes/sha3';
import { CompileError, evaluateFragment } from '../frontend/core.js';
import type { Diagnostic, Fragment, Macrocell, Range, Span } from '../frontend/core.js';
import { sampleOperands, typeName } from './operands.js';
import { runCells } from './run-cells.js';

export interface Counterexample {
  /** The value that the faulty implementation returns. */
  readonly span: Span;
  readonly operands: readonly Range[];
  /** The arguments of each step up to the one that goes wrong; just that one where there is no state. */
  readonly steps: readonly (readonly bigint[])[];
  readonly expected: bigint;
  readonly actual: bigint;
}

export interface CheckResult {
  readonly name: string;
  /** The mixes of operand types that some implementation accepted. None means that nothing was tested. */
  readonly mixes: number;
  /** How many of those were tried on every value. */
  readonly exhaustive: number;
  readonly cases: number;
  readonly counterexample?: Counterexample;
}

export interface CheckOptions {
  readonly seed: number;
  /** The cases to spend on one macrocell's exhaustive tests. Mixes that do not fit get seeded ones. */
  readonly exhaustiveCases: number;
  readonly seededCases: number;
}

export const THOROUGH: CheckOptions = { seed: 1, exhaustiveCases: 70_000, seededCases: 100 };

/** One byte says whether a value is a corner, and eight say which value. */
const DRAW_BYTES = 9;

/** A macrocell on one mix of operands. */
interface Subject {
  readonly operands: readonly Range[];
  readonly behaviour: Fragment;
  readonly implementations: readonly Fragment[];
}

/** Gives each subject every case, for as long as the allowance lasts, and otherwise seeded ones. */
export class Trials {
  private allowance: bigint;

  constructor(private readonly options: CheckOptions) {
    this.allowance = BigInt(options.exhaustiveCases);
  }

  stepsFor(subject: Subject, label: string): { steps: bigint[][]; isExhaustive: boolean } {
    const { operands } = subject;
    const size = operands.reduce((product, { lo, hi }) => product * (hi - lo + 1n), 1n);
    const isExhaustive = !isStateful(subject) && size <= this.allowance;
    if (isExhaustive) this.allowance -= size;
    return { steps: isExhaustive ? everyCase(operands) : seededCases(operands, this.options, label), isExhaustive };
  }
}

export function checkMacrocell(macrocell: Macrocell, options: CheckOptions = THOROUGH): CheckResult {
  const result = { name: macrocell.name, mixes: 0, exhaustive: 0, cases: 0 };
  const trials = new Trials(options);
  for (const operands of sampleOperands(macrocell)) {
    const behaviour = behaviourFor(macrocell, operands);
    const implementations = behaviour ? macrocell.implementations(operands) : [];
    if (!behaviour || implementations.length === 0) continue;
    const subject = { operands, behaviour, implementations };
    const { steps, isExhaustive } = trials.stepsFor(subject, `${macrocell.name} ${result.mixes}`);
    result.mixes++;
    if (isExhaustive) result.exhaustive++;
    result.cases += steps.length;
    const counterexample = counterexampleOf(subject, steps);
    if (counterexample) return { ...result, counterexample };
  }
  return result;
}

export function counterexampleOf(subject: Subject, steps: readonly bigint[][]): Counterexample | undefined {
  const expected = evaluateFragment(subject.behaviour, steps);
  for (const implementation of subject.implementations) {
    const actual = runCells(implementation, steps);
    const step = actual.findIndex((value, at) => value !== expected[at]);
    if (step < 0) continue;
    const { span } = implementation.nodes[implementation.result];
    const shown = steps.slice(isStateful(subject) ? 0 : step, step + 1);
    return { span, operands: subject.operands, steps: shown, expected: expected[step], actual: actual[step] };
  }
  return undefined;
}

export function describeFault({ name, inputs }: Macrocell, counterexample: Counterexample): Diagnostic {
  const { span, operands, steps, expected, actual } = counterexample;
  const call = steps.at(-1)!.map((arg, at) => `${inputs[at].name} = ${arg}`);
  const earlier = steps.slice(0, -1).map((args) => `(${args.join(', ')})`);
  const notes = [{ message: `the operands are ${operands.map(typeName).join(', ')}` }];
  if (earlier.length > 0) {
    notes.push({ message: `after ${earlier.length} step${earlier.length > 1 ? 's' : ''}: ${earlier.join(' ')}` });
  }
  const fault = `\`${name}\` should give ${expected}, but these cells give ${actual}`;
  return { span, message: `for ${call.join(', ')}, ${fault}`, notes };
}

function isStateful({ behaviour, implementations }: Subject): boolean {
  return [behaviour, ...implementations].some(hasState);
}

/** Sample operands may make no sense to a behaviour, such as bounds in the wrong order. */
function behaviourFor(macrocell: Macrocell, operands: readonly Range[]): Fragment | undefined {
  try {
    return macrocell.behaviour(operands);
  } catch (error) {
    if (error instanceof CompileError) return undefined;
    throw error;
  }
}

function hasState({ nodes }: Fragment): boolean {
  return nodes.some(
    (node) => node.op === 'delay' || (node.op === 'cell' && node.kind === 'register' && !node.pins.includes('address')),
  );
}

function everyCase(operands: readonly Range[]): bigint[][] {
  return operands.reduce<bigint[][]>(
    (cases, { lo, hi }) =>
      cases.flatMap((args) => Array.from({ length: Number(hi - lo) + 1 }, (_, at) => [...args, lo + BigInt(at)])),
    [[]],
  );
}

/** A quarter of the values lie at an end of their range or next to 0. */
function seededCases(
  operands: readonly Range[],
  { seed, seededCases: count }: CheckOptions,
  label: string,
): bigint[][] {
  const noise = shake128(`${seed} ${label}`, { dkLen: DRAW_BYTES * count * operands.length });
  const words = new DataView(noise.buffer);
  const draw = ({ lo, hi }: Range, at: number): bigint => {
    const corners = [lo, hi, -1n, 0n, 1n].filter((value) => value >= lo && value <= hi);
    return noise[at] % 4 === 0
      ? corners[noise[at + 1] % corners.length]
      : lo + (words.getBigUint64(at + 1, true) % (hi - lo + 1n));
  };
  return Array.from({ length: count }, (_, step) =>
    operands.map((range, index) => draw(range, DRAW_BYTES * (step * operands.length + index))),
  );
}
