/** What differs between the tools that write graphs: the width and sign of a word, and the order of a store's operands. */
import { rangeOfBits } from '../dataflow/ranges.js';
import { fail, wholeFile } from '../diagnostics.js';
import type { IntType } from '../graph.js';
import { LIMITS } from '../limits.js';
import type { Assumptions } from './assumptions.js';
import { integerOf } from './constants.js';
import type { DotNode } from './read.js';
import type { Step } from './types.js';

/** CGRA-ME gives constants a `constVal`, and operands words. */
function isCgraMe({ node }: Step): boolean {
  return (
    node.attributes.has('constval') ||
    node.incoming.some(({ attributes }) => /\D/.test(attributes.get('operand') ?? ''))
  );
}

/** Its first version and Pillars leave constants without a value. */
function isFromC(step: Step): boolean {
  return isCgraMe(step) || step.node.attributes.has('sram') || (step.opcode.kind === 'const' && !step.constant);
}

export function bitwidthOf({ attributes, span }: DotNode): number | undefined {
  const written = attributes.get('bitwidth');
  const bits = written === undefined ? undefined : Number(integerOf(written, '`bitwidth`', span));
  if (bits !== undefined && (bits < 1 || bits > LIMITS.typeBits))
    fail(span, `\`bitwidth\` is from 1 to ${LIMITS.typeBits}`);
  return bits;
}

export function wordOf(steps: readonly Step[], width: number | undefined): IntType {
  const isGenMaps = ({ node }: Step): boolean => node.attributes.has('type') || node.attributes.has('op');
  const stated = steps.map(({ node }) => bitwidthOf(node));
  const usual = steps.some((step, index) => isGenMaps(step) || isFromC(step) || stated[index]) ? 32 : 16;
  const bits = width ?? stated.reduce<number>((widest, own = usual) => Math.max(widest, own), 1);
  if (!Number.isInteger(bits) || bits < 1 || bits > LIMITS.typeBits) {
    fail(wholeFile(steps[0].node.span.file), `the width must be from 1 to ${LIMITS.typeBits} bits, but it is ${bits}`);
  }
  const signed = steps.some(suggestsSigned);
  return { bits, signed, range: rangeOfBits(bits, signed) };
}

function suggestsSigned({ node, opcode, constant }: Step): boolean {
  if (!node.attributes.has('type') || opcode.kind === 'sel') return true;
  return opcode.kind === 'arithmetic' ? opcode.signed : constant !== undefined && constant.value < 0n;
}

/**
 * Puts each store's address before its data. Pillars numbers them so, and CGRA-ME the other way, in files that look
 * alike. So the stores vote: data come from loads or inputs more often than addresses do.
 */
export function orderStores(steps: readonly Step[], assumptions: Assumptions): void {
  const stores = steps.filter(
    ({ opcode, operands }) => opcode.kind === 'store' && !operands.some((one) => one?.isNamed),
  );
  const [loaded, given] = [fedBy('load', steps), fedBy('input', steps)];
  const rank = (from?: Step): number => (!from ? 0 : loaded.has(from) ? 2 : Number(given.has(from)));
  const votes = stores.reduce((sum, { operands: [a, b] }) => sum + Math.sign(rank(a?.from) - rank(b?.from)), 0);
  const mayDiffer = steps.some(isFromC) && !steps.some(({ node }) => node.attributes.has('sram'));
  const isDataFirst = mayDiffer && (votes > 0 || (votes === 0 && steps.some(isCgraMe)));
  for (const store of stores) {
    assumptions.add(isDataFirst ? 'dataFirst' : 'addressFirst');
    if (isDataFirst) store.operands.reverse();
  }
}

/** The steps of a kind, and all that are computed from them. */
function fedBy(kind: 'load' | 'input', steps: readonly Step[]): Set<Step> {
  const users = usersOf(steps);
  const fed = new Set(steps.filter(({ opcode }) => opcode.kind === kind));
  for (const step of fed) for (const user of users.get(step)!) fed.add(user);
  return fed;
}

export function usersOf(steps: readonly Step[]): Map<Step, Step[]> {
  const users = new Map(steps.map((step) => [step, [] as Step[]]));
  for (const step of steps)
    for (const operand of [...step.operands, step.predicate]) if (operand) users.get(operand.from)!.push(step);
  return users;
}
