/** What a configured cell does, in a few characters and in full. */
import type { BasicFunction, CellFunction, Operand, RegisterFunction } from '../../fabric/cells.js';
import type { Cell, Netlist } from '../../mapper/netlist.js';
import { sourceLine } from '../text.js';

const OPERATORS: Readonly<Record<BasicFunction['op'], string>> = {
  add: '+',
  sub: '−',
  addsub: '±',
  and: '&',
  or: '|',
  mux: '⁄',
};

function operandText(operand: Operand, pin: 'a' | 'b', isParameter: boolean): string {
  if (operand.mode === 'constant') return isParameter ? 'p' : String(operand.value);
  return operand.mode === 'self' ? 'y' : pin;
}

function basicText(fn: BasicFunction, a: string, b: string): string {
  const passes = (fn.op === 'or' || (fn.op === 'add' && fn.carryIn === 'zero')) && (a === '0' || b === '0');
  const result = passes ? (a === '0' ? b : a) : fn.op === 'mux' ? `mux ${a},${b}` : `${a} ${OPERATORS[fn.op]} ${b}`;
  if (fn.shift === 0) return result;
  return fn.shift === 'b' ? `${result} «b` : `${result} ${fn.shift > 0 ? '«' : '»'}${Math.abs(fn.shift)}`;
}

function registerText({ write, readAtCounter, writeAtCounter, length }: RegisterFunction): string {
  if (readAtCounter && writeAtCounter && write.mode !== 'never') return `delay ${length}`;
  if (readAtCounter) return `cycle ${length}`;
  return write.mode === 'never' ? 'table' : 'registers';
}

/** Operands are `a` and `b`, `y` for the cell's own register, `p` for a parameter, or a constant. */
export function operationText({ cells, parameters, memories }: Netlist, id: number): string {
  const { fn, memory = '' } = cells[id];
  if (fn.kind === 'register') return registerText(fn);
  if (fn.kind === 'memory') return memories[memory]?.kind === 'table' ? 'table' : 'buffer';
  const [a, b] = (['a', 'b'] as const).map((pin) => {
    const isParameter = parameters.some(({ cell, field }) => cell === id && field === pin);
    return operandText(fn[pin], pin, isParameter);
  });
  return fn.kind === 'multiplier' ? `${a} × ${b}` : basicText(fn, a, b);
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
