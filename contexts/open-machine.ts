import { InputError } from './errors.js';
import type { Machine } from './host-api.js';
import type { CompileOptions, MachineOptions } from './options.js';

/** Compiles or loads `file` (`.ara`, `.dot`, `.arx` or `builtin:NAME`), and puts it on a machine. */
export async function openMachine(file: string, options: CompileOptions & MachineOptions = {}): Promise<Machine> {
  throw new InputError(`cannot run ${file}: the ${options.engine ?? 'jit'} engine is not built yet`);
}
