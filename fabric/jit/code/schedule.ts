/** Decides which of a cycle's blocks are worth a branch, and orders the stores. */
import type { Condition, Expression } from './expression.js';
import type { Block, Cycle, Store } from './program.js';

/** A harmless block is skipped only if that saves this many operations, as a branch may be mispredicted. */
const MIN_SKIPPED_OPERATIONS = 16;

/** Stores, under a branch if they have a guard. */
export interface Section {
  readonly guard?: Condition;
  readonly stores: readonly Store[];
  /** Loads that later sections need, of memory that this one writes. */
  readonly loadsFirst: readonly Expression[];
}

export const operandsOf = (stores: readonly Store[]): Expression[] => stores.flatMap((s) => [s.address, s.value]);
export const isInPlace = ({ access }: Store): boolean => access.space !== 'cycle';

/** The expressions that some others need, those included, but for any in `known`. */
export function cone(roots: readonly Expression[], known?: ReadonlySet<Expression>): Set<Expression> {
  const isWork = (expression: Expression): boolean => !expression.invariant && !known?.has(expression);
  const needed = new Set(roots.filter(isWork));
  for (const { args } of needed) for (const arg of args) if (isWork(arg)) needed.add(arg);
  return needed;
}

/** The steps and the done flag are computed before the first section that has a guard or writes in place. */
export function schedule({ blocks, steps, done }: Cycle): Section[] {
  const isCertain = ({ guard }: Block): boolean =>
    guard.value.op === 'constant' && !guard.value.value === guard.negated;
  const certain = blocks.filter(isCertain).flatMap(({ stores }) => stores);
  const always = cone([...operandsOf(certain), ...steps, done.value, ...blocks.map(({ guard }) => guard.value)]);

  const harmless: Store[] = [];
  const later: Omit<Section, 'loadsFirst'>[] = [];
  for (const block of blocks) {
    const saved = cone(operandsOf(block.stores), always).size + block.stores.length;
    if (isCertain(block) || (saved < MIN_SKIPPED_OPERATIONS && !block.stores.some(isInPlace))) {
      harmless.push(...block.stores.filter((store) => !isInPlace(store)));
      if (block.stores.some(isInPlace)) later.push({ stores: block.stores.filter(isInPlace) });
    } else {
      later.push(block);
    }
  }
  return [
    { stores: harmless, loadsFirst: [] },
    ...later.map((section, index) => ({
      ...section,
      loadsFirst: endangeredLoads(section.stores, later.slice(index + 1)),
    })),
  ];
}

function endangeredLoads(stores: readonly Store[], sections: readonly Omit<Section, 'loadsFirst'>[]): Expression[] {
  const written = new Set(stores.filter(isInPlace).flatMap(({ access, otherArray }) => [access.offset, otherArray]));
  if (written.size === 0) return [];
  const roots = sections.flatMap(({ guard, stores: later }) => [...operandsOf(later), ...(guard ? [guard.value] : [])]);
  return [...cone(roots)].filter(({ access }) => access && access.space !== 'cycle' && written.has(access.offset));
}
