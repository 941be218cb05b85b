/** A rough count of cells, to cut blocks into pieces and to spare the mapper what can never fit. */
import type { Shapes } from '../analyses/shapes.js';
import { isDivision } from '../operations.js';
import { partialProducts } from '../passes/products.js';
import { isValue, type Block, type FlowGraph, type Value } from '../ssa/graph.js';
import { splitBlock, survey } from '../ssa/survey.js';
import { isAct } from '../steps/region.js';

const HEAVIEST_BLOCK = 12;
/** Cells for each byte. */
const WEIGHTS: Readonly<Record<string, number>> = {
  wrap: 0,
  given: 0,
  end: 0,
  xor: 2,
  eq: 1.5,
  min: 2,
  max: 2,
  abs: 2,
  clamp: 3,
};

export function weightOf(value: Value, shapes: Shapes): number {
  const { operation, args } = value;
  if (operation.op === 'mul') return 2 * partialProducts(shapes, value);
  const bytes = Math.ceil(
    (operation.op === 'lt' || operation.op === 'eq' ? shapes.atUse(value, 0) : shapes.of(value)).bits / 8,
  );
  if (operation.op === 'shl' || operation.op === 'shr') return bytes * (isValue(args[1]) ? 4 : 0.5);
  return bytes * (isDivision(operation) ? 8 : (WEIGHTS[operation.op] ?? 1));
}

/** Afterwards a context or a step can begin at any access, and no block is heavy unless one operation is. */
export function divideBlocks(graph: FlowGraph, shapes: Shapes): void {
  const blocks: Block[] = [];
  for (let block of graph.blocks) {
    blocks.push(block);
    let [weight, acts] = [block.phis.reduce((sum, phi) => sum + weightOf(phi, shapes), 0), false];
    for (let at = 0; at < block.code.length; at++) {
      const value = block.code[at];
      const more = weightOf(value, shapes);
      if ((weight > 0 && weight + more > HEAVIEST_BLOCK) || (acts && isAct(value))) {
        blocks.push((block = splitBlock(block, at)));
        [weight, acts, at] = [0, false, 0];
      }
      [weight, acts] = [weight + more, acts || isAct(value)];
    }
  }
  graph.blocks = blocks;
  survey(graph);
}
