/** The operations that an architecture adds to its basic cells. */
import { STANDARD_OPS, type AddedOperation } from '../cells.js';
import type { Behaviour } from './behaviour.js';
import { BehaviourFault } from './draft.js';
import { parseBehaviour } from './parse.js';

/** With the six standard ones, their codes fill four bits. */
export const MAX_OPERATIONS = 10;

/** An architecture's `operations`, by name. */
export type OperationFields = Record<string, { behaviour: string; delay: number }>;

const NAME = /^[a-z][a-z\d_]{0,15}$/;
/** A sweep meets few behaviours, but a server may meet any number. */
const MAX_REMEMBERED = 64;
const behaviours = new Map<string, Behaviour>();

/** In the order of their codes, which is that of their names. */
export function addedOperations({ operations = {} }: { operations?: OperationFields }): AddedOperation[] {
  return Object.keys(operations)
    .sort()
    .map((name) => ({ name, ...operations[name] }));
}

export function behaviourOf({ behaviour }: Pick<AddedOperation, 'behaviour'>): Behaviour {
  let parsed = behaviours.get(behaviour);
  if (!parsed) {
    if (behaviours.size >= MAX_REMEMBERED) behaviours.clear();
    behaviours.set(behaviour, (parsed = parseBehaviour(behaviour)));
  }
  return parsed;
}

/** One line for each fault, which starts with its field. */
export function operationProblems(architecture: { operations?: OperationFields }): string[] {
  const operations = addedOperations(architecture);
  if (operations.length > MAX_OPERATIONS) {
    return [`operations: there are ${operations.length}, and the limit is ${MAX_OPERATIONS}`];
  }
  return operations.flatMap((operation) => {
    const { name } = operation;
    if (!NAME.test(name)) {
      const rule = 'a small letter, then up to 15 small letters, digits or _';
      return [`operations: ${JSON.stringify(name.slice(0, 40))} is not a name: ${rule}`];
    }
    if (STANDARD_OPS.some((op) => op === name))
      return [`operations.${name}: the basic cell has that operation already`];
    try {
      behaviourOf(operation);
      return [];
    } catch (error) {
      if (!(error instanceof BehaviourFault)) throw error;
      return [`operations.${name}.behaviour: at character ${error.at + 1}: ${error.message}`];
    }
  });
}
