/** Decides which of a program's memory keys share a memory cell, when there are more keys than cells. */
import { range, type Device } from '../../fabric/device.js';
import { fail } from '../../frontend/diagnostics.js';
import type { Cell, Netlist } from '../netlist.js';
import { plural } from './fit.js';

interface Key {
  readonly name: string;
  readonly isBuffer: boolean;
  /** The contexts that use it, by position in the program, and one cell that does. */
  readonly contexts: number[];
  readonly cell: Cell;
}

/** A displaced buffer must be saved as well as reloaded, and buffers are used far more often than most tables. */
const BUFFER_COST = 100;
const SEARCH_STEPS = 20_000;

/** Groups the keys, one group for each memory cell in use. No context uses two keys of a group. */
export function overlayKeys(
  netlists: readonly Netlist[],
  device: Device,
  cellCount = device.cellsOfKind.memory.length,
): string[][] {
  const keys = listKeys(netlists).sort(
    (a, b) => Number(b.isBuffer) - Number(a.isBuffer) || b.contexts.length - a.contexts.length,
  );
  const groups = range(cellCount).map((): Key[] => []);
  const choices = (key: Key): Key[][] =>
    groups
      .filter((group, index) => group.length > 0 || index === 0 || groups[index - 1].length > 0)
      .map((group) => ({ group, cost: group.reduce((sum, other) => sum + sharingCost(key, other), 0) }))
      .filter(({ cost }) => cost < Infinity)
      .sort((a, b) => a.cost - b.cost)
      .map(({ group }) => group);

  let steps = 0;
  let furthest = 0;
  const assignFrom = (index: number): boolean => {
    furthest = Math.max(furthest, index);
    if (index === keys.length) return true;
    for (const group of choices(keys[index])) {
      if (steps++ > SEARCH_STEPS + keys.length) return false;
      group.push(keys[index]);
      if (assignFrom(index + 1)) return true;
      group.pop();
    }
    return false;
  };
  if (!assignFrom(0)) {
    const { cell } = keys[furthest];
    fail(
      cell.span,
      `no memory cell is left for \`${cell.name}\`: each of the ${plural(groups.length, 'memory cell')} of ` +
        `\`${device.architecture.name}\` holds something that a kernel uses together with it`,
      'share fewer tables and buffers between kernels, or choose a larger array with --arch',
    );
  }
  return groups.filter((group) => group.length > 0).map((group) => group.map(({ name }) => name));
}

function listKeys(netlists: readonly Netlist[]): Key[] {
  const keys = new Map<string, Key>();
  netlists.forEach(({ cells, memories }, context) => {
    for (const cell of cells) {
      const name = cell.memory;
      if (name === undefined) continue;
      if (!keys.has(name)) keys.set(name, { name, isBuffer: memories[name].kind === 'buffer', contexts: [], cell });
      keys.get(name)!.contexts.push(context);
    }
  });
  return [...keys.values()];
}

/** Contexts that are close in the program tend to alternate often. */
function sharingCost(a: Key, b: Key): number {
  const gap = Math.min(...a.contexts.flatMap((first) => b.contexts.map((second) => Math.abs(first - second))));
  return (1 + BUFFER_COST * (Number(a.isBuffer) + Number(b.isBuffer))) * (1 + 1 / gap);
}
