import type { Circuit } from '../circuit/circuit.js';
import { fuseClears } from './fuse-clears.js';
import { fuseEnables } from './fuse-enables.js';
import { fuseGates } from './fuse-gates.js';
import { fuseShifts } from './fuse-shifts.js';
import { removeDead } from './remove-dead.js';
import { settleDelays } from './settle-delays.js';
import { shareCells } from './share-cells.js';

/** Each fusion counts a signal's readers, so dead ones go before it. */
const PASSES: readonly ((circuit: Circuit) => void)[] = [
  settleDelays,
  removeDead,
  fuseShifts, // first, as a shifter that has joined its source no longer stands between that and a clear
  removeDead,
  shareCells, // after shifts have moved, as a shifter that shows a flag too can no longer always move
  fuseClears,
  removeDead,
  fuseEnables, // before other gates are fused, as it takes no select input
  fuseGates, // last, as it takes the select inputs that are left
  removeDead,
];

/** Moves work into the parts of cells that are idle. */
export function optimise(circuit: Circuit): void {
  for (const pass of PASSES) pass(circuit);
}
