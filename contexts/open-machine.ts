import { Accounts } from './runtime/backend.js';
import { cacheFolders } from './image/cache.js';
import { InputError, unknownName } from './errors.js';
import { ENGINES, type Machine } from './runtime/host-api.js';
import { graphsOf, loadGraphs, loadImage } from './load.js';
import { HostMachine } from './runtime/machine.js';
import type { CompileOptions, MachineOptions } from './options.js';
import type { Image } from './image/program.js';

/**
 * Puts a program on a new machine. `program` is an image, or a file to compile or load: `.ara`, `.dot`, `.arx` or
 * `builtin:NAME`. The dataflow engine runs a source without mapping it.
 */
export async function openMachine(
  program: string | Image,
  options: CompileOptions & MachineOptions = {},
): Promise<Machine> {
  const { engine = 'jit' } = options;
  if (!ENGINES.includes(engine)) throw unknownName('there is no engine', engine, ENGINES);
  if (options.onCycle && engine === 'dataflow') throw new InputError('the dataflow engine has no cycles to trace');
  if (options.seat && engine === 'dataflow') throw new InputError('the dataflow engine cannot share its memory');
  const accounts = new Accounts();
  if (engine === 'dataflow') {
    const graphs = typeof program === 'string' ? await loadGraphs(program, options) : graphsOf(program);
    const { dataflowBackend } = await import('./runtime/dataflow-backend.js');
    return new HostMachine(engine, dataflowBackend(graphs), accounts, options);
  }
  const image = typeof program === 'string' ? await loadImage(program, options) : program;
  options.onImage?.(image);
  const { arrayBackend } = await import('./runtime/array-backend.js');
  const backend = arrayBackend(image, engine, accounts, options, cacheFolders(options.cache));
  return new HostMachine(engine, backend, accounts, options);
}
