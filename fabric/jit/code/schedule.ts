/** Decides which of a cycle's blocks are worth a branch, and orders the stores. */
import type { Condition, Expression } from './expression.js';
import type { Block, Branch, Region, Store } from './program.js';

/** A harmless block is skipped only if that saves this many operations, as a branch may be mispredicted. */
const MIN_SKIPPED_OPERATIONS = 16;

/** Stores, under a branch if they have a guard, or else a branch with two arms. */
interface Work {
  readonly guard?: Condition;
  readonly stores: readonly Store[];
  readonly branch?: Branch;
}

export interface Section extends Work {
  /** What later sections need too, or load from memory that this one writes. */
  readonly computedFirst: readonly Expression[];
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

/** A region, and the arms within it. */
function regionsIn(region: Region): Region[] {
  return [region, ...region.branches.flatMap(armsOf)];
}

const armsOf = ({ ifSet, ifClear }: Branch): Region[] => [ifSet, ifClear].flatMap(regionsIn);

/** The values that decide what a region does, and those that it leaves. */
function controlsOf({ blocks, branches, steps, done }: Region): Expression[] {
  const conditions = [...blocks.map(({ guard }) => guard), ...branches.map(({ condition }) => condition)];
  return [...[...conditions, ...(done ? [done] : [])].map(({ value }) => value), ...steps.values()];
}

const storesOf = ({ blocks }: Region): Store[] => blocks.flatMap(({ stores }) => stores);

/** Every value that a region or its arms use directly. */
export function rootsOf(region: Region): Expression[] {
  return regionsIn(region).flatMap((each) => [...controlsOf(each), ...operandsOf(storesOf(each))]);
}

/** The operations of a region, with those of both arms of each branch. */
export function lengthOf(region: Region): number {
  return cone(rootsOf(region)).size + regionsIn(region).flatMap(storesOf).length;
}

function writesOf({ stores, branch }: Work): Store[] {
  return [...stores, ...(branch ? armsOf(branch).flatMap(storesOf) : [])].filter(isInPlace);
}

function readsOf({ guard, stores, branch }: Work): Expression[] {
  if (branch) return [branch.condition.value, ...rootsOf(branch.ifSet), ...rootsOf(branch.ifClear)];
  return [...operandsOf(stores), ...(guard ? [guard.value] : [])];
}

/** Whatever writes in place comes late. The steps and the done flag are left to the end, but nothing endangers them. */
export function schedule(region: Region): Section[] {
  const { blocks, branches, steps, done } = region;
  const isCertain = ({ guard }: Block): boolean =>
    guard.value.op === 'constant' && !guard.value.value === guard.negated;
  const certain = blocks.filter(isCertain).flatMap(({ stores }) => stores);
  const always = cone([...operandsOf(certain), ...controlsOf(region)]);

  const harmless: Store[] = [];
  const later: Work[] = [];
  for (const block of blocks) {
    const saved = cone(operandsOf(block.stores), always).size + block.stores.length;
    if (isCertain(block) || (saved < MIN_SKIPPED_OPERATIONS && !block.stores.some(isInPlace))) {
      harmless.push(...block.stores.filter((store) => !isInPlace(store)));
      if (block.stores.some(isInPlace)) later.push({ stores: block.stores.filter(isInPlace) });
    } else {
      later.push(block);
    }
  }
  const forked = branches.map((branch): Work => ({ stores: [], branch }));
  const writing = forked.filter((work) => writesOf(work).length > 0);
  const works = [{ stores: harmless }, ...forked.filter((work) => !writing.includes(work)), ...writing, ...later];
  const last = [...steps.values(), ...(done ? [done.value] : [])];
  const reads = works.map((work) => cone(readsOf(work)));
  return works.map((work, index) => {
    const written = new Set(writesOf(work).flatMap(({ access, otherArray }) => [access.offset, otherArray]));
    const isEndangered = ({ access }: Expression): boolean =>
      !!access && access.space !== 'cycle' && written.has(access.offset);
    const isShared = (value: Expression): boolean => work.guard !== undefined && reads[index].has(value);
    const needed = new Set([...reads.slice(index + 1), cone(last)].flatMap((values) => [...values]));
    return { ...work, computedFirst: [...needed].filter((value) => isEndangered(value) || isShared(value)) };
  });
}
