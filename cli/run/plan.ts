/** Chooses how a program is run, and reads the files for that. */
import { BUILTIN_PREFIX } from '../../contexts/sources/builtins.js';
import type { Machine } from '../../contexts/index.js';
import { FILTERS } from '../../media/filters/catalogue.js';
import { execute, type Plan } from './execute.js';
import { planFilter } from './filter-plan.js';
import type { RunFlags } from './flags.js';
import { prepareJob } from './job.js';

/** A shipped filter has a host program, unless `--kernel` asks for its bare kernels. */
export async function planRun(file: string, machine: Machine, flags: RunFlags): Promise<Plan> {
  const filter = file.startsWith(BUILTIN_PREFIX) ? FILTERS.get(file.slice(BUILTIN_PREFIX.length)) : undefined;
  if (filter && !flags.kernel) return planFilter(filter, flags);
  const job = await prepareJob(machine, flags);
  return (target) => execute(target, job, flags.maxCycles);
}
