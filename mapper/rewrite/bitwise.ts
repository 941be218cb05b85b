/**
 * Finds the shortest formula for bitwise logic on up to three words. The cells have no XOR, but where one word's bits
 * lie within another's, a subtraction takes them out.
 *
 *     (a & b) ^ (a & c) ^ (b & c)   →   (a & b) | (c & (a | b))
 *     (b & c) ^ (~b & d)            →   (b & c) | (d - (b & d))
 */
import { hull, rangeOfBits, typeOfRange } from '../../frontend/dataflow/ranges.js';
import type { Term } from '../../frontend/dataflow/terms.js';
import type { Kernel, NodeId } from '../../frontend/graph.js';
import { adopt, type Judge } from './judge.js';
import type { Rule } from './rebuild.js';
import { Survey } from './survey.js';

type Op = 'and' | 'or' | 'xor' | 'sub';

/** How to make a truth table from two others. */
interface Formula {
  readonly cells: number;
  readonly step?: readonly [Op, number, number];
}

const INPUTS = [0xaa, 0xcc, 0xf0];
const ONES = 0xff;
const XOR_CELLS = 3;
const MAX_OPERATIONS = 12;

let formulas: Formula[] | undefined;

/** For each of the 256 functions of three words. */
function shortestFormulas(): Formula[] {
  const best = Array.from({ length: 256 }, (_, truth): Formula => ({
    cells: truth === 0 || truth === ONES || INPUTS.includes(truth) ? 0 : Infinity,
  }));
  let changed = true;
  const offer = (op: Op, a: number, b: number, truth: number): void => {
    const cells = best[a].cells + best[b].cells + (op === 'xor' ? XOR_CELLS : 1);
    if (cells >= best[truth].cells) return;
    best[truth] = { cells, step: [op, a, b] };
    changed = true;
  };
  while (changed) {
    changed = false;
    for (let pair = 0; pair < 256 * 256; pair++) {
      const [a, b] = [pair >> 8, pair & 255];
      offer('and', a, b, a & b);
      offer('or', a, b, a | b);
      offer((a & b) === b ? 'sub' : 'xor', a, b, a ^ b);
    }
  }
  return best;
}

export function simplifyBitwise(kernel: Kernel, judge: Judge): Kernel {
  const survey = new Survey(kernel);
  const rules = new Map<NodeId, Rule>();
  const covered = new Set<NodeId>();
  for (const id of survey.live.toReversed()) {
    if (covered.has(id) || survey.width(id) < 4 || !isLogic(survey, id)) continue;
    const cone = survey.ownedBy([id], (arg) => isLogic(survey, arg));
    const rule = cone.size > 1 && cone.size <= MAX_OPERATIONS ? shorter(survey, id, cone) : undefined;
    if (!rule) continue;
    rules.set(id, rule);
    cone.forEach((inner) => covered.add(inner));
  }
  return adopt(kernel, judge, [rules]);
}

/** A complement is written `x ^ -1` or `-1 - x`. Other constants are for the lowering's masks. */
function isLogic(survey: Survey, id: NodeId): boolean {
  const { op, args } = survey.nodes[id];
  if (op === 'sub') return survey.constant(args[0]) === -1n;
  return (op === 'and' || op === 'or' || op === 'xor') && (survey.constant(args[1]) ?? -1n) === -1n;
}

function shorter(survey: Survey, root: NodeId, cone: ReadonlySet<NodeId>): Rule | undefined {
  const { nodes } = survey;
  const read = [...cone].flatMap((id) => nodes[id].args);
  const leaves = [...new Set(read.filter((id) => !cone.has(id) && nodes[id].op !== 'const'))];
  if (leaves.length > INPUTS.length) return undefined;
  const truthOf = (id: NodeId): number => {
    if (!cone.has(id)) return INPUTS[leaves.indexOf(id)] ?? ONES;
    const [a, b] = nodes[id].args.map(truthOf);
    return { and: a & b, or: a | b }[nodes[id].op as string] ?? a ^ b;
  };
  const isXor = (id: NodeId): boolean => nodes[id].op === 'xor' && survey.constant(nodes[id].args[1]) === undefined;
  const cells = [...cone].reduce((sum, id) => sum + (isXor(id) ? XOR_CELLS : 1), 0);
  const best = (formulas ??= shortestFormulas());
  if (best[truthOf(root)].cells >= cells) return undefined;
  const { bits, signed } = typeOfRange(leaves.map((id) => nodes[id].range).reduce(hull));
  return (to) => {
    const make = (truth: number): Term => {
      const { step } = best[truth];
      if (!step)
        return INPUTS.includes(truth) ? to.term(leaves[INPUTS.indexOf(truth)] ?? leaves[0]) : -BigInt(truth & 1);
      const [a, b] = [make(step[1]), make(step[2])];
      const term = to.at(root).binary(step[0], a, b);
      // Above unsigned words all inputs are 0, so the first entry of the truth table is the sign.
      return signed || (truth & 1) === 0 ? to.graph.narrow(term, rangeOfBits(bits, signed)) : term;
    };
    return make(truthOf(root));
  };
}
