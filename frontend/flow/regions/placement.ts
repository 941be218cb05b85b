/** Where each array lies: in register cells, memory cells or external memory, by its size and its use. */
import { bitLength, typeOfRange } from '../../dataflow/ranges.js';
import type { Buffer } from '../../graph.js';
import type { Depths, Room } from '../../room.js';
import { frequencyOf } from '../analyses/frequency.js';
import { patternsOf } from '../builder.js';
import { entryBytes, longest, MEMORY_BYTES } from '../operations.js';
import { arrayBuffer } from '../plan.js';
import type { ArrayId } from '../procedure.js';
import { is, isAccess, type Access, type Block, type FlowGraph } from '../ssa/graph.js';

/** An array in register cells is at most this many cells deep. */
export const REGISTER_PAGES = 2;

/** Which of the host's arrays move to memory cells, if they fit. Local ones always do. */
export const APPETITES = ['none', 'changed', 'reused'] as const;
export type Appetite = (typeof APPETITES)[number];

export interface Placement {
  readonly tables: ReadonlyMap<ArrayId, readonly bigint[]>;
  /** In memory cells. */
  readonly buffers: ReadonlyMap<ArrayId, Buffer>;
  /** Those that lie in register cells instead, if a single launch makes all their accesses. */
  readonly small: ReadonlyMap<ArrayId, { readonly buffer: Buffer; readonly users: readonly Block[] }>;
  /** In external memory. The host chooses a page for the others there. */
  readonly addresses: ReadonlyMap<ArrayId, number>;
  readonly external: ReadonlySet<ArrayId>;
  /** What the host's copying to and from memory cells takes in a run. */
  readonly cycles: number;
}

interface Candidate {
  readonly array: ArrayId;
  readonly accesses: readonly Access[];
  readonly buffer: Buffer;
  readonly cells: number;
  readonly traffic: number;
  readonly copying: number;
}

/** Of the array's memory cells: for all arrays together, and for one. */
const SHARES = { all: 0.75, one: 0.5 };
const MOST_REGISTER_CELLS = 8;
/** Arrays at fixed addresses take a power of two of bytes each, and no more than this in all. */
const FIXED_BYTES = MEMORY_BYTES / 4;

export function placeArrays(graph: FlowGraph, appetite: Appetite, { memoryCells, depths }: Room): Placement {
  const { arrays } = graph.procedure;
  const values = graph.values();
  const tables = new Map(
    values
      .flatMap((value) => (is(value, 'lookup') ? [[value.operation.array, []] as const] : []))
      .map(([array]) => [array, entriesOf(graph, array)]),
  );
  const accesses = values.filter(isAccess);
  const candidates = arrays.flatMap((_, array) => {
    const own = accesses.filter(({ operation }) => operation.array === array);
    return own.length > 0 ? [candidateOf(graph, array, own, depths)] : [];
  });
  const buffers = new Map<ArrayId, Buffer>();
  const small: Map<ArrayId, { buffer: Buffer; users: Block[] }> = new Map();
  let [left, cycles] = [SHARES.all * memoryCells, 0];
  const isBuffer = ({ array }: Candidate): number => Number(arrays[array].scope === 'buffer');
  for (const candidate of candidates.toSorted(
    (a, b) => isBuffer(b) - isBuffer(a) || b.traffic / b.cells - a.traffic / a.cells,
  )) {
    const { array, accesses: own, buffer, cells, copying } = candidate;
    if (arrays[array].scope === 'local' && !arrays[array].external && suitsRegisters(candidate, depths)) {
      small.set(array, {
        buffer: { ...buffer, name: arrays[array].name, shared: false },
        users: own.map(({ block }) => block),
      });
    }
    const fits = cells <= Math.min(left, SHARES.one * memoryCells);
    if (!isBuffer(candidate) && !(fits && wantsCells(graph, candidate, appetite))) continue;
    buffers.set(array, buffer);
    [left, cycles] = [left - cells, cycles + copying];
  }
  const external = candidates.flatMap(({ array }) => (buffers.has(array) ? [] : [array]));
  return { tables, buffers, small, external: new Set(external), addresses: addressesOf(graph, external), cycles };
}

function entriesOf({ procedure }: FlowGraph, array: ArrayId): bigint[] {
  const { length = 0, initial = [] } = procedure.arrays[array];
  return Array.from({ length: Math.max(1, length) }, (_, index) => initial[index] ?? 0n);
}

function candidateOf(
  { procedure, contents }: FlowGraph,
  array: ArrayId,
  accesses: readonly Access[],
  depths: Depths,
): Candidate {
  const declared = procedure.arrays[array];
  const { scope, span, initial = [], banks = 1 } = declared;
  const reached = accesses.reduce((most, { argRanges }) => Math.max(most, Number(argRanges![0].hi) + 1), 1);
  const length = scope === 'buffer' ? declared.length! : Math.max(1, Math.min(reached, longest(declared)));
  const { bits, signed } = scope === 'local' ? typeOfRange(contents[array]) : declared.type;
  const type = { bits, signed, range: patternsOf({ bits, signed }) };
  const twins = procedure.arrays.slice(0, array).filter(({ name }) => name === declared.name).length;
  const name =
    scope === 'buffer' ? declared.name : arrayBuffer(procedure.name, declared.name + (twins ? `#${twins}` : ''));
  const buffer = {
    name,
    type,
    length,
    banks,
    shared: true,
    initial: scope === 'host' ? [] : initial.slice(0, length),
    span,
  };
  const bytes = Math.ceil(bits / 8);
  const copies = scope === 'host' && accesses.some(({ operation }) => operation.op === 'write') ? 2 : 1;
  return {
    array,
    accesses,
    buffer,
    cells: bytes * banks * Math.ceil(length / banks / depths.memory),
    traffic: accesses.reduce((sum, { block }) => sum + frequencyOf(block), 0),
    copying: (copies * bytes * length) / 4,
  };
}

/** Each read has a copy of its own. */
function suitsRegisters({ buffer: { length, type }, accesses }: Candidate, depths: Depths): boolean {
  const reads = accesses.filter(({ operation }) => operation.op === 'read').length;
  const pages = Math.ceil(length / depths.register);
  return pages <= REGISTER_PAGES && reads * Math.ceil(type.bits / 8) * pages <= MOST_REGISTER_CELLS;
}

function wantsCells(
  { procedure }: FlowGraph,
  { array, accesses, traffic, buffer }: Candidate,
  appetite: Appetite,
): boolean {
  const { scope, external } = procedure.arrays[array];
  if (external || scope === 'placed') return false;
  if (scope === 'local' || appetite === 'none') return scope === 'local';
  const isChanged = new Set(accesses.map(({ operation }) => operation.op)).size > 1;
  return isChanged ? traffic > buffer.length / 2 : appetite === 'reused' && traffic > 1.5 * buffer.length;
}

/** From the top of memory down, the largest first, so that each is aligned to its size. */
function addressesOf({ procedure }: FlowGraph, external: readonly ArrayId[]): Map<ArrayId, number> {
  const sized = external.flatMap((array) => {
    const { scope, length, type } = procedure.arrays[array];
    const isFixed = scope !== 'placed' && length !== undefined;
    return isFixed ? [{ array, bytes: 2 ** Math.max(2, bitLength(BigInt(length * entryBytes(type)) - 1n)) }] : [];
  });
  const addresses = new Map<ArrayId, number>();
  let used = 0;
  for (const { array, bytes } of sized.sort((a, b) => b.bytes - a.bytes)) {
    if (used + bytes <= FIXED_BYTES) addresses.set(array, MEMORY_BYTES - (used += bytes));
  }
  return addresses;
}
