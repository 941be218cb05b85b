/** What a configured cell does, in a few characters and in full. */
import type { AddedOperation, BasicFunction, CellFunction, Operand, RegisterFunction } from '../../fabric/cells.js';
import { behaviourOf } from '../../fabric/operations/added.js';
import type { Cell, MemoryContents, Netlist } from '../../mapper/netlist.js';
import { sourceLine } from '../text.js';

const OPERATORS: Readonly<Record<Exclude<BasicFunction['op'], 'mux' | 'added'>, string>> = {
  add: '+',
  sub: '−',
  addsub: '±',
  and: '&',
  or: '|',
};

function operandText(operand: Operand, pin: 'a' | 'b', isParameter: boolean): string {
  if (operand.mode === 'constant') return isParameter ? 'p' : String(operand.value);
  return operand.mode === 'self' ? 'y' : pin;
}

/** The operation's name, and the operands that it reads. */
function addedText(added: AddedOperation, operands: Record<'a' | 'b', string>): string {
  const read = behaviourOf(added).terms.flatMap(({ op }) => (op === 'a' || op === 'b' ? operands[op] : []));
  return `${added.name} ${read.join()}`;
}

/** An addition of 0 shows what is left: the other operand, and any carry. */
function aluText({ op, added, carryIn }: BasicFunction, a: string, b: string): string {
  if (op === 'added') return addedText(added!, { a, b });
  if (op === 'mux') return `mux ${a},${b}`;
  if ((op !== 'add' && op !== 'or') || (a !== '0' && b !== '0')) return `${a} ${OPERATORS[op]} ${b}`;
  const other = a === '0' ? b : a;
  return op === 'or' || carryIn === 'zero' ? other : `${other} + ${carryIn === 'one' ? '1' : 'c'}`;
}

function basicText(fn: BasicFunction, a: string, b: string): string {
  const result = aluText(fn, a, b);
  if (fn.shift === 0) return result;
  return fn.shift === 'b' ? `${result} «b` : `${result} ${fn.shift > 0 ? '«' : '»'}${Math.abs(fn.shift)}`;
}

function registerText({ write, readAtCounter, writeAtCounter, length }: RegisterFunction, cell: Cell): string {
  if (write.mode === 'never') return 'table';
  if (!readAtCounter || !writeAtCounter) return 'registers';
  const isRing = cell.outputs.q !== undefined && cell.wordIn.data === cell.outputs.q;
  return `${isRing ? 'ring' : 'delay'} ${length}`;
}

function contentsText(contents: MemoryContents): string {
  if (contents.kind === 'table') return 'table';
  return `bank ${contents.bank}, ${contents.page > 0 ? `page ${contents.page}, ` : ''}byte ${contents.byte}`;
}

/** Operands are `a` and `b`, `y` for the cell's own register, `c` for a carry, `p` for a parameter, or a constant. */
function operationText({ cells, parameters, memories }: Netlist, id: number): string {
  const { fn, memory, outputs } = cells[id];
  if (fn.kind === 'register') return registerText(fn, cells[id]);
  if (fn.kind === 'memory') return contentsText(memories[memory!]);
  const [a, b] = (['a', 'b'] as const).map((pin) => {
    const isParameter = parameters.some(({ cell, field }) => cell === id && field === pin);
    return operandText(fn[pin], pin, isParameter);
  });
  if (fn.kind === 'multiplier') return `${a} × ${b}`;
  return outputs.y === undefined && /^\d+$/.test(a + b) ? 'flag logic' : basicText(fn, a, b);
}

/** The two lines in a cell's box. A memory cell is known by its contents. */
export function cellLabel(netlist: Netlist, id: number): readonly [heading: string, note: string] {
  const { name, memory } = netlist.cells[id];
  const operation = operationText(netlist, id);
  return memory === undefined ? [operation, name] : [netlist.memories[memory].name, operation];
}

/** The pins whose registers are in use. */
export function registeredPins(fn: CellFunction): string[] {
  if (fn.kind !== 'basic' && fn.kind !== 'multiplier') return [];
  const { a, b } = fn;
  const outputs =
    fn.kind === 'basic' ? { y: fn.y, carry: fn.carry, sign: fn.sign, shiftOut: fn.shiftOut } : { lo: fn.lo, hi: fn.hi };
  return [
    ...Object.entries({ a, b }).flatMap(([pin, { mode }]) => (mode === 'register' ? [pin] : [])),
    ...Object.entries(outputs).flatMap(([pin, output]) => (output?.registered ? [pin] : [])),
  ];
}

function pinLines({ wordIn, flagIn, outputs }: Cell, { nets }: Netlist): string[] {
  return [
    ...Object.entries(wordIn).flatMap(([pin, net]) => (net === undefined ? [] : `${pin} ← ${nets[net].name}`)),
    ...Object.entries(flagIn).flatMap(([pin, flag]) =>
      flag?.net === undefined ? [] : `${pin} ← ${flag.invert ? 'not ' : ''}${nets[flag.net].name}`,
    ),
    ...Object.entries(outputs).flatMap(([pin, net]) => (net === undefined ? [] : `${pin} → ${nets[net].name}`)),
  ];
}

/** Several lines, of which the first is the cell's name. */
export function describeCell(netlist: Netlist, id: number, place: string): string {
  const cell = netlist.cells[id];
  const registers = registeredPins(cell.fn);
  return [
    cell.name,
    `${place}: ${operationText(netlist, id)}`,
    `from ${sourceLine(cell.span)}${cell.macrocell ? `, by macrocell ${cell.macrocell.name}` : ''}`,
    ...pinLines(cell, netlist),
    ...(registers.length > 0 ? [`registered: ${registers.join(', ')}`] : []),
  ].join('\n');
}
