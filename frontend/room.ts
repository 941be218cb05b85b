/** What the array has to hold long delays and arrays in. */

/** The bytes in a register cell and in a memory cell. */
export type Depths = Readonly<Record<'register' | 'memory', number>>;

export interface Room {
  readonly memoryCells: number;
  readonly depths: Depths;
}

/** The paper's. An array whose cells differ gives its own. */
export const DEPTH_CONSTANTS = { ARRAY_REGISTER_DEPTH: 16, ARRAY_MEMORY_DEPTH: 256 };

/** From the constants that describe the array. */
export function roomOf(constants: Readonly<Record<string, number | bigint>> = {}): Room {
  const given = { ARRAY_MEMORY_CELLS: Infinity, ...DEPTH_CONSTANTS, ...constants };
  const depths = { register: Number(given.ARRAY_REGISTER_DEPTH), memory: Number(given.ARRAY_MEMORY_DEPTH) };
  return { memoryCells: Number(given.ARRAY_MEMORY_CELLS), depths };
}
