/**
 * Replaces a branch between two banks of a buffer, which follows the data and is seldom predicted, by an address.
 *
 *     if (c) first[i] = x;  if (!c) second[i] = x   →   first[i + (c ? 0 : second - first)] = x
 */
import type { Expressions } from './expression.js';
import type { Block, Store } from './program.js';

export function mergeBanks(make: Expressions, blocks: readonly Block[]): Block[] {
  const merged = new Set<Store>();
  const certain: Store[] = [];
  for (const { guard, stores } of blocks) {
    const opposites = blocks.filter(
      (other) => other.guard.value === guard.value && other.guard.negated !== guard.negated,
    );
    for (const store of stores) {
      const isTwin = (other: Store): boolean =>
        !merged.has(other) && isSameButForBank(store, other) && other.access.offset > store.access.offset;
      const twin = opposites.flatMap((block) => block.stores).find(isTwin);
      if (!twin || merged.has(store)) continue;
      merged.add(store).add(twin);
      const bank = make.select(guard, make.constant(0), make.constant(twin.access.offset - store.access.offset));
      certain.push({ ...store, address: make.binary('add', store.address, bank), otherArray: twin.access.offset });
    }
  }
  const rest = blocks.map(({ guard, stores }) => ({ guard, stores: stores.filter((store) => !merged.has(store)) }));
  return [...rest, { guard: { value: make.constant(1), negated: false }, stores: certain }].filter(
    ({ stores }) => stores.length > 0,
  );
}

function isSameButForBank(first: Store, second: Store): boolean {
  const areArrays = first.access.space === 'array' && second.access.space === 'array';
  const isSameWidth = first.access.bytes === second.access.bytes;
  return areArrays && isSameWidth && first.address === second.address && first.value === second.value;
}
