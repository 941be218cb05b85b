/** Warns of inputs that a run left unread, or read far past their end. */
import { isUserFacing, openMachine, type Image } from '../../contexts/index.js';
import { formatCount, formatInteger } from '../../frontend/diagnostics.js';
import type { Execution, Intake, Plan } from './execute.js';

/** A kernel may read this far past an input's end to empty its delays. */
const MAX_FLUSH_ITEMS = 64;
/** A longer run is not repeated for the sake of exact counts. */
const MAX_REPEATED_CYCLES = 5_000_000;

/**
 * A pipeline takes items for steps that it then abandons, so the array's counts may be too high by its depth. Where
 * that matters, the dataflow engine counts them again from `image`.
 */
export async function findMisreads(execution: Execution, plan: Plan, image?: Image): Promise<string[]> {
  const { intakes, machine } = execution;
  const { contexts } = machine.report();
  const isDoubtful = (intake: Intake): boolean => {
    const own = contexts.filter(({ name }) => name === intake.kernel);
    const depth = (own.length > 0 ? own : contexts).reduce((sum, { latency }) => sum + latency, 0);
    return (
      depth > 0 &&
      intake.unit === 'item' &&
      (isMisread(intake) || (!intake.isMeasured && intake.taken - depth < intake.items))
    );
  };
  if (!intakes.some(isDoubtful)) return describe(intakes, '');
  const exact = image && machine.cycles <= MAX_REPEATED_CYCLES ? await countExactly(plan, image) : undefined;
  return exact ? describe(exact, '') : describe(intakes, 'about ');
}

async function countExactly(plan: Plan, image: Image): Promise<readonly Intake[] | undefined> {
  try {
    return (await plan(await openMachine(image, { engine: 'dataflow' }))).intakes;
  } catch (error) {
    if (isUserFacing(error)) return undefined;
    throw error;
  }
}

function isMisread({ items, taken, isMeasured }: Intake): boolean {
  return taken < items || taken - items > Math.min(MAX_FLUSH_ITEMS, isMeasured ? Infinity : items / 8);
}

function describe(intakes: readonly Intake[], about: string): string[] {
  const messages = intakes.filter(isMisread).map(({ kernel, input, items, taken, unit }) => {
    const takes = `${kernel === '' ? 'the program' : `kernel \`${kernel}\``} takes ${about}`;
    const has = formatCount(items, unit);
    if (taken < items)
      return `${takes}${formatInteger(taken)} of the ${has} of \`${input}\`, and leaves the rest unread`;
    return `${takes}${formatCount(taken, unit)} of \`${input}\`, which has ${has}; the rest read as 0`;
  });
  return [...new Set(messages)];
}
