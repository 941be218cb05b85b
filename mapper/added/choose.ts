/**
 * Leaves out the added operations that would make a kernel dearer as a whole. One that saves a cell may yet be too slow
 * for a recurrence, or keep its neighbours from sharing one.
 */
import { CompileError } from '../../frontend/diagnostics.js';
import type { Kernel } from '../../frontend/graph.js';
import type { Library } from '../lower/library.js';
import { circuitOf, priceOf, type PriceOptions } from '../rewrite/price.js';

/** The library to lower a kernel with. The slowest operations are the first to go. */
export function libraryFor(kernel: Kernel, options: PriceOptions): Library {
  let { library } = options;
  const used = library.operations.length > 0 ? namesUsed(kernel, options) : [];
  if (used.length === 0) return library;
  let price = priceOf(kernel, options);
  for (const operation of library.operations.filter(({ name }) => used.includes(name)).reverse()) {
    const fewer = library.without(operation);
    const other = priceOf(kernel, { ...options, library: fewer }, price + 1);
    if (other <= price && other < Infinity) [library, price] = [fewer, other];
  }
  return library;
}

function namesUsed(kernel: Kernel, options: PriceOptions): string[] {
  try {
    return circuitOf(kernel, options)
      .all('basic')
      .flatMap(({ added }) => added?.name ?? []);
  } catch (error) {
    if (error instanceof CompileError) return [];
    throw error;
  }
}
