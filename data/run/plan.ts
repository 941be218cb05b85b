/** Chooses how a program is run, and reads the files for that. */
import type { Machine } from '../../contexts/index.js';
import { hostOf } from '../../media/hosts/catalogue.js';
import { OptionError } from '../options.js';
import { execute, type Plan } from './execute.js';
import { planHost } from './host-plan.js';
import { prepareJob } from './job.js';
import type { RunOptions } from './options.js';

/** A shipped program may have a host, which runs it unless `kernels` asks for bare ones. */
export async function planRun(machine: Machine, options: RunOptions): Promise<Plan> {
  const stray = Object.keys(options.columns ?? {}).find((name) => !Object.hasOwn(options.inputs ?? {}, name));
  if (stray !== undefined) throw new OptionError(`columns are picked for \`${stray}\`, but no --in has that name`);
  const host = await hostOf(machine);
  if (host && !options.kernels) return planHost(host, machine, options);
  const job = await prepareJob(machine, options);
  return async (target) => execute(target, job, options.maxCycles);
}
