/**
 * The shipped programs with their hosts, which take care of channels, strips, borders and iterations.
 *
 *     const canny = await openProgram('builtin:canny');
 *     const { y } = canny.apply({ x: readPgm(bytes) });
 */
import { InputError, openMachine } from '../../contexts/index.js';
import type { CompileOptions, Image, Machine, MachineOptions, ProgramSource } from '../../contexts/index.js';
import { HOSTED, hostOf } from './catalogue.js';
import type { HostRun, Outputs, Progress } from './host.js';
import type { Signal } from './signals.js';
import { applyHost, startHost } from './start-host.js';

export type { HostRun } from './host.js';
export { isPicture, type Picture, type Plane, type Samples, type Signal, type Text } from './signals.js';

type Params = Readonly<Record<string, number>>;

/** Parameters that are left out take their defaults. */
export interface OpenProgram {
  /** Its report covers every run so far. */
  readonly machine: Machine;
  /** Runs on one picture, one table, or one sound from its start. */
  apply(inputs: Readonly<Record<string, Signal>>, params?: Params): Outputs;
  /** Begins a run that takes a frame at a time, and that has results. */
  start(params?: Params, onProgress?: Progress): Required<HostRun>;
}

export type OpenFilter = OpenProgram;

/** `program` is `builtin:NAME`, or an image that was compiled from that. */
export async function openProgram(
  program: ProgramSource | Image,
  options?: CompileOptions & MachineOptions,
): Promise<OpenProgram> {
  const machine = await openMachine(program, options);
  const host = await hostOf(machine);
  if (!host) throw new InputError(`\`${machine.report().program}\` has no host; launch its kernels with openMachine`);
  return {
    machine,
    apply: (inputs, params) => applyHost(host, machine, inputs, params),
    start: (params, onProgress) => startHost(host, machine, params, onProgress),
  };
}

export async function openFilter(name: string, options?: CompileOptions & MachineOptions): Promise<OpenFilter> {
  if (!HOSTED.includes(name)) throw new InputError(`there is no filter \`${name}\`; choose from ${HOSTED.join(', ')}`);
  return openProgram(`builtin:${name}`, options);
}
