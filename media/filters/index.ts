/**
 * The shipped filters, with their channels, strips, borders and iterations taken care of.
 *
 *     const canny = await openFilter('canny');
 *     const { y } = canny.apply({ x: readPgm(bytes) });
 */
import {
  InputError,
  openMachine,
  type CompileOptions,
  type Machine,
  type MachineOptions,
} from '../../contexts/index.js';
import { FILTERS } from './catalogue.js';
import { applyFilter } from './filter.js';
import type { Signal } from './signals.js';

export { isPicture, type Picture, type Plane, type Samples, type Signal } from './signals.js';

export interface OpenFilter {
  /** Its report covers every `apply` so far. */
  readonly machine: Machine;
  /** Filters one picture, or one sound from its start. Parameters that are left out take their defaults. */
  apply(inputs: Readonly<Record<string, Signal>>, params?: Readonly<Record<string, number>>): Record<string, Signal>;
}

export async function openFilter(name: string, options?: CompileOptions & MachineOptions): Promise<OpenFilter> {
  const filter = FILTERS.get(name);
  if (!filter) throw new InputError(`there is no filter \`${name}\`; choose from ${[...FILTERS.keys()].join(', ')}`);
  const machine = await openMachine(`builtin:${name}`, options);
  return { machine, apply: (inputs, params) => applyFilter(filter, machine, inputs, params) };
}
