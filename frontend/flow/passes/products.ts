/** Products that would take many multipliers. */
import { hull } from '../../dataflow/ranges.js';
import { linearOf, without, writeLinear } from '../analyses/linear.js';
import { Shapes } from '../analyses/shapes.js';
import { rangeOfPure } from '../operations.js';
import {
  is,
  isCounter,
  isInside,
  isInvariant,
  rangeOfOperand,
  type FlowGraph,
  type Operand,
  type Value,
} from '../ssa/graph.js';
import { Writer } from '../ssa/writer.js';
import type { Replacements } from './simplify.js';

/** A register and its adder cost about as much as this many multipliers and theirs. */
const CHEAP = 2;
/** Any array has this many multipliers to spare for one product. */
const WHOLE = 10;

/** How many products of bytes a multiplication needs. */
export function partialProducts(shapes: Shapes, product: Value): number {
  const [a, b, result] = [shapes.atUse(product, 0), shapes.atUse(product, 1), shapes.of(product)].map(({ bits }) =>
    Math.ceil(bits / 8),
  );
  return Array.from({ length: a }, (_, byte) => Math.max(0, Math.min(b, result - byte))).reduce(
    (sum, count) => sum + count,
    0,
  );
}

function rewrite(
  graph: FlowGraph,
  replace: (product: Value, shapes: Shapes, writer: Writer) => Operand | undefined,
): Replacements {
  const shapes = new Shapes(graph);
  const replaced: Replacements = new Map();
  for (const product of graph.values().filter((value) => is(value, 'mul'))) {
    const { block, span } = product;
    const writer = new Writer(graph, block, span, []);
    const other = replace(product, shapes, writer);
    if (other === undefined) continue;
    block.code.splice(block.code.indexOf(product), 0, ...writer.code!);
    replaced.set(product, other);
  }
  return replaced;
}

/**
 *     loop i { x = a[i * n] }   →   t = 0; loop i { x = a[t]; t = t + n }
 */
export function reduceStrength(graph: FlowGraph): Replacements {
  const made = new Map<string, Value>();
  return rewrite(graph, (product, shapes, writer) => {
    if (partialProducts(shapes, product) <= CHEAP) return undefined;
    for (const [moving, factor] of [product.args, product.args.toReversed()]) {
      const form = linearOf(moving);
      const [counter] = form.terms.keys();
      const loop = form.terms.size === 1 && isCounter(counter) ? counter.block.loop : undefined;
      if (!loop || !isInvariant(factor, loop) || !isInside(product.block, loop)) continue;
      const key = `${counter.id} ${typeof factor === 'bigint' ? factor : `%${factor.id}`}`;
      if (!made.has(key)) {
        const range = hull(rangeOfPure({ op: 'mul' }, [counter.range, rangeOfOperand(factor)]), { lo: 0n, hi: 0n });
        const phi = graph.value(loop.header, { op: 'phi', role: 'induction' }, [0n], range, product.span);
        phi.args.push(new Writer(graph, loop.latch, product.span).binary('add', phi, factor));
        loop.header.phis.push(phi);
        made.set(key, phi);
      }
      const first = writer.binary('mul', factor, writeLinear(writer, without(form, counter)));
      return writer.binary('add', writer.binary('mul', made.get(key)!, form.terms.get(counter)!), first);
    }
    return undefined;
  });
}

/**
 * Halves products that one context might not hold.
 *
 *     a * b   →   (wrap<u32>(a) * b) + ((a >> 32) * b << 32)
 */
export function splitProducts(graph: FlowGraph): Replacements {
  return rewrite(graph, (product, shapes, writer) => {
    if (partialProducts(shapes, product) <= WHOLE) return undefined;
    const wider = Number(shapes.atUse(product, 1).bits > shapes.atUse(product, 0).bits);
    const [a, b] = [product.args[wider], product.args[1 - wider]];
    const bits = 8 * Math.floor(shapes.atUse(product, wider).bits / 16);
    const low = writer.binary('mul', writer.wrap(a, { bits, signed: false }), b);
    const high = writer.binary('mul', writer.binary('shr', a, BigInt(bits)), b);
    return writer.binary('add', low, writer.binary('shl', high, BigInt(bits)));
  });
}
