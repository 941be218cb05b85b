/** Pure operations as JavaScript expressions: on numbers where the ranges allow, and on BigInts otherwise. */
import { contains, rangeOfBits } from '../dataflow/ranges.js';
import type { BinaryOp, GraphNode, Range } from '../graph.js';

/** The text of an expression, and the range of its values. */
export interface Code {
  readonly text: string;
  readonly range: Range;
}

const EXACT_IN_DOUBLE = rangeOfBits(53, true);
const INT32 = rangeOfBits(32, true);
const UINT32 = rangeOfBits(32, false);

/** Whether values of this range are held as BigInts. */
export function isWide(range: Range): boolean {
  return !contains(EXACT_IN_DOUBLE, range);
}

export function constant(value: bigint, wide = isWide({ lo: value, hi: value })): string {
  return `(${value}${wide ? 'n' : ''})`;
}

export function convert(text: string, fromWide: boolean, toWide: boolean): string {
  if (fromWide === toWide) return text;
  return toWide ? `BigInt(${text})` : `Number(${text})`;
}

/** An expression as a BigInt or as a number. */
export function held({ text, range }: Code, wide: boolean): string {
  return range.lo === range.hi ? constant(range.lo, wide) : convert(text, isWide(range), wide);
}

/** The low `bits` bits, at most 32, as an unsigned number. */
export function lowBits(code: Code, bits: number): string {
  if (isWide(code.range)) return `Number(BigInt.asUintN(${bits}, ${code.text}))`;
  return bits === 32 ? `(${code.text} >>> 0)` : `(${code.text} & ${2 ** bits - 1})`;
}

const SYMBOLS: Partial<Record<BinaryOp, string>> = {
  add: '+',
  sub: '-',
  mul: '*',
  and: '&',
  or: '|',
  xor: '^',
  shl: '<<',
  shr: '>>',
};

/** The value of a pure node other than a constant or a lookup. */
export function pureExpression(node: GraphNode, args: readonly Code[]): string {
  const wide = isWide(node.range);
  if (node.op === 'select') return `${args[0].text} ? ${held(args[1], wide)} : ${held(args[2], wide)}`;
  if (node.op === 'macro') return held(args[0], wide);
  const onNumbers = wide || args.some(({ range }) => isWide(range)) ? undefined : numberExpression(node, args);
  if (onNumbers) return onNumbers;
  const texts = args.map((arg) => held(arg, true));
  if (node.op === 'lt' || node.op === 'eq') return commonExpression(node, texts);
  if (node.op !== 'wrap') return convert(commonExpression(node, texts), true, wide);
  return convert(`BigInt.as${node.signed ? 'Int' : 'Uint'}N(${node.bits}, ${texts[0]})`, true, wide);
}

/** Forms that read the same for numbers and BigInts. */
function commonExpression({ op }: GraphNode, [a, b, c]: readonly string[]): string {
  switch (op) {
    case 'lt':
      return `${a} < ${b} ? 1 : 0`;
    case 'eq':
      return `${a} === ${b} ? 1 : 0`;
    case 'min':
      return `${a} < ${b} ? ${a} : ${b}`;
    case 'max':
      return `${a} < ${b} ? ${b} : ${a}`;
    case 'abs':
      return `${a} < 0 ? -${a} : ${a}`;
    case 'clamp':
      return `${a} < ${b} ? ${b} : ${a} > ${c} ? ${c} : ${a}`;
    default:
      return `${a} ${SYMBOLS[op as BinaryOp]} ${b}`;
  }
}

/** JavaScript's 32-bit operators give the low bits of any exact number, so they serve wherever the result fits. */
function numberExpression(node: GraphNode, args: readonly Code[]): string | undefined {
  const [a, b] = args.map(({ text }) => text);
  const plain = (): string =>
    commonExpression(
      node,
      args.map(({ text }) => text),
    );
  const isInt32 = contains(INT32, node.range);
  const hasShortShift = (): boolean => args[1].range.hi < 32n;
  switch (node.op) {
    case 'add':
    case 'sub':
      return isInt32 ? `${plain()} | 0` : plain();
    case 'mul':
      return isInt32 ? `Math.imul(${a}, ${b})` : `${plain()} + 0`;
    case 'and':
    case 'or':
    case 'xor':
      return isInt32 ? plain() : contains(UINT32, node.range) ? `(${plain()}) >>> 0` : undefined;
    case 'shl':
      return isInt32 && hasShortShift() ? plain() : `${a} * POWERS[${b}]`;
    case 'shr':
      return contains(INT32, args[0].range) && hasShortShift() ? plain() : `Math.floor(${a} / POWERS[${b}])`;
    case 'wrap':
      if (node.bits > 32) return undefined;
      return node.signed ? `${a} << ${32 - node.bits} >> ${32 - node.bits}` : lowBits(args[0], node.bits);
    default:
      return plain();
  }
}
