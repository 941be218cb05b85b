import { Accounts } from './runtime/backend.js';
import { InputError, unknownName } from './errors.js';
import type { Machine } from './runtime/host-api.js';
import { graphsOf, loadGraphs, loadImage, optionsOf, type WithOptions } from './load.js';
import { HostMachine } from './runtime/machine.js';
import { ENGINES, type CompileOptions, type MachineOptions } from './options.js';
import { platform } from './platform/index.js';
import type { Image } from './image/program.js';

/**
 * Puts a program on a new machine. `program` is an image, a file to compile or load, `builtin:NAME`, or `{ source }`.
 * The dataflow engine runs a source without mapping it.
 */
export async function openMachine(
  program: WithOptions<CompileOptions & MachineOptions> | Image,
  given: CompileOptions & MachineOptions = {},
): Promise<Machine> {
  const isImage = typeof program === 'object' && 'contexts' in program;
  const options = isImage ? given : optionsOf(program, given);
  const { engine = 'jit' } = options;
  if (!ENGINES.includes(engine)) throw unknownName('there is no engine', engine, ENGINES);
  if (options.onCycle && engine === 'dataflow') throw new InputError('the dataflow engine has no cycles to trace');
  if (options.seat && engine === 'dataflow') throw new InputError('the dataflow engine cannot share its memory');
  if (options.energy && engine === 'dataflow')
    throw new InputError('the dataflow engine has no cells or wires to take energy');
  const accounts = new Accounts();
  if (engine === 'dataflow') {
    const graphs = isImage ? graphsOf(program) : await loadGraphs(program, options);
    const { dataflowBackend } = await import('./runtime/dataflow-backend.js');
    return new HostMachine(engine, dataflowBackend(graphs, options.silicon), accounts, options);
  }
  const image = isImage ? program : await loadImage(program, options);
  options.onImage?.(image);
  const { arrayBackend } = await import('./runtime/array-backend.js');
  const energy = options.energy ? await import('./runtime/energy/metered-machine.js') : undefined;
  const ledger = energy && new energy.Ledger(image, options);
  const array = arrayBackend(image, engine, accounts, options, platform.openCache(options.cache), ledger);
  const backend = options.checks === false ? array : (await import('./rehearsal.js')).withRehearsals(array, image);
  if (energy && ledger) return new energy.MeteredMachine(ledger, engine, backend, accounts, options);
  return new HostMachine(engine, backend, accounts, options);
}
