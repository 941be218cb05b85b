/**
 * An architecture's added operations, as wires of the basic cell. Each term is in two's complement.
 *
 *     a ^ b   →   wire [8:0] op_xor_2 = op_xor_0 ^ op_xor_1;
 */
import type { AddedOperation } from '../cells.js';
import { behaviourOf } from '../operations/added.js';
import { signedWidth, type Term } from '../operations/behaviour.js';
import * as v from './text.js';

const RESULT_BITS = 9;
const OPERATORS = { add: '+', sub: '-', mul: '*', and: '&', or: '|', xor: '^' };

interface Net {
  readonly name: string;
  readonly width: number;
}

/** The lines that give the ALU's `result`, from that of its `standard` operations. */
export function resultLines(operations: readonly AddedOperation[]): string[] {
  const described = operations.map((operation) => ({ ...operation, ...describe(operation) }));
  const choices = described.map(({ name, result }) => `op == OP_${name.toUpperCase()} ? ${result} : `);
  return [
    '/* verilator lint_off UNUSED */',
    ...described.flatMap(({ name, behaviour, wires }) => [
      `// The operation ${name}: ${v.quoted(behaviour)}`,
      ...wires,
    ]),
    '/* verilator lint_on UNUSED */',
    v.wire(RESULT_BITS, 'result', `${choices.join('')}standard`),
  ];
}

function describe(operation: AddedOperation): { wires: string[]; result: string } {
  const nets: Net[] = [];
  const wires = behaviourOf(operation).terms.map((term, index) => {
    const args = term.args.map((arg) => nets[arg]);
    const width = term.op === 'shr' ? args[0].width : Math.max(2, signedWidth(term));
    const name = `op_${operation.name}_${index}`;
    nets.push({ name, width });
    return v.wire(width, name, expressionOf(term, args, width));
  });
  return { wires, result: resized(nets.at(-1)!, RESULT_BITS) };
}

function expressionOf({ op, lo }: Term, args: readonly Net[], width: number): string {
  const [x, y, z] = args;
  switch (op) {
    case 'a':
      return 'left';
    case 'b':
      return 'b_operand';
    case 'const':
      return v.literal(width, lo & (2 ** width - 1));
    case 'shl':
      return `${resized(x, width)} << ${y.name}`;
    case 'shr':
      return `$signed(${x.name}) >>> ${y.name}`;
    case 'lt':
    case 'eq': {
      const [left, right] = args.map((net) => `$signed(${resized(net, Math.max(x.width, y.width))})`);
      return `{1'b0, ${left} ${op === 'lt' ? '<' : '=='} ${right}}`;
    }
    case 'select':
      return `${x.name}[0] ? ${resized(y, width)} : ${resized(z, width)}`;
    default:
      return `${resized(x, width)} ${OPERATORS[op]} ${resized(y, width)}`;
  }
}

function resized({ name, width }: Net, to: number): string {
  if (to <= width) return to === width ? name : v.slice(name, 0, to);
  return `{{${to - width}{${v.slice(name, width - 1)}}}, ${name}}`;
}
