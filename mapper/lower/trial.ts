/** Lowers something on its own, to see what it costs. */
import type { CellKind } from '../../fabric/index.js';
import type { Range } from '../../frontend/graph.js';
import { Circuit, TRUE } from '../circuit/circuit.js';
import { cellsIn } from '../circuit/properties.js';
import type { Origin } from '../netlist.js';
import { optimise } from '../optimise/optimise.js';
import { bytesFor, constantOperand, operandOf, sizeOf, widthOf, type Operand, type Value } from './bits.js';
import { Builder, type Macrocells } from './builder.js';
import { wordsOf } from './bytes.js';
import { flagOf } from './flags.js';
import { NoMacrocellError } from './graph-lowering.js';

export type Lowering = (builder: Builder, inputs: readonly Operand[]) => Value;

/** Most delays end up in a register that a cell has anyway. */
const DELAY_COST = 0.25;

/** What `lower` makes on its own, from operands that come in whole bytes and flags. */
export function trialCircuit(library: Macrocells, origin: Origin, ranges: readonly Range[], lower: Lowering): Circuit {
  const builder = new Builder(new Circuit(library.depths), library, origin);
  const operands = ranges.map((range) => freshOperand(builder, range));
  const value = lower(builder, operands);
  const outputs = sizeOf(value) === 1 ? [flagOf(builder, value[0])] : wordsOf(builder, value, sizeOf(value));
  builder.add({ kind: 'emit', stream: 0 }, Object.fromEntries(outputs.entries()));
  optimise(builder.circuit);
  return builder.circuit;
}

/** The price of what `lower` makes on its own; Infinity if it cannot be built. */
export function trialCost(library: Macrocells, origin: Origin, ranges: readonly Range[], lower: Lowering): number {
  try {
    const circuit = trialCircuit(library, origin, ranges, lower);
    const counts = Object.entries(cellsIn(circuit)) as [CellKind, number][];
    const cells = counts.reduce((cost, [kind, count]) => (count > 0 ? cost + count * library.prices[kind] : cost), 0);
    return cells + DELAY_COST * circuit.all('delay').length;
  } catch (error) {
    if (error instanceof NoMacrocellError) return Infinity;
    throw error;
  }
}

function freshOperand(builder: Builder, range: Range): Operand {
  if (range.lo === range.hi) return constantOperand(range.lo);
  const source = builder.add({ kind: 'take', stream: 0 }, { enable: TRUE });
  const width = widthOf(range);
  const words = Array.from({ length: bytesFor(width) }, (_, index) => builder.word(source, `byte${index}`));
  const { value } = operandOf(width === 1 ? [builder.flag(source, 'flag')] : words, range.lo < 0n);
  return { value: builder.known.narrow(value, range), range };
}
