/** Numbers the blocks, and finds their dominators and loops. Every change to the edges is followed by this. */
import { Block, type FlowGraph, type Loop } from './graph.js';

export function survey(graph: FlowGraph): void {
  const { blocks } = graph;
  blocks.forEach((block, index) => (block.index = index));
  graph.loops = [];
  let loop: Loop | undefined;
  for (const block of blocks) {
    const forward = block.preds.filter(({ index }) => index < block.index);
    block.dominator = forward.length > 0 ? forward.reduce(commonDominator) : undefined;
    while (loop && loop.latch.index < block.index) loop = loop.parent;
    const latch = block.preds.find(({ index }) => index >= block.index);
    if (latch && loop) loop.isInnermost = false;
    if (latch) graph.loops.push((loop = { header: block, latch, parent: loop, inner: [], isInnermost: true }));
    if (latch) loop!.parent?.inner.push(loop!);
    block.loop = loop;
  }
  const sizes = blocks.map(() => 1);
  for (const { dominator, index } of blocks.toReversed()) if (dominator) sizes[dominator.index] += sizes[index];
  for (const block of blocks) {
    const { dominator } = block;
    block.last = block.first = dominator ? dominator.last + 1 : 0;
    if (dominator) dominator.last += sizes[block.index];
  }
}

function commonDominator(a: Block, b: Block): Block {
  while (a !== b) {
    if (a.index > b.index) a = a.dominator!;
    else b = b.dominator!;
  }
  return a;
}

/** Moves a block's code from `at` onwards, and its ways out, to a new block. The caller lists that after it. */
export function splitBlock(block: Block, at: number): Block {
  const rest = new Block(block.code.at(at)?.span ?? block.span);
  rest.code = block.code.splice(at);
  for (const value of rest.code) value.block = rest;
  [rest.succs, rest.condition, rest.preds] = [block.succs, block.condition, [block]];
  for (const next of rest.succs) next.preds[next.preds.indexOf(block)] = rest;
  [block.succs, block.condition] = [[rest], 1n];
  return rest;
}
