/** The text of a circuit, in which each stage of the mapper is printed. */
import { fixedValue, type Circuit, type Input, type Unit } from './circuit.js';

/** The levels at which flag inputs do nothing, and are not shown. */
const IDLE: Readonly<Record<string, number>> = { enable: 1, select: 0 };

function inputText(input: Input): string {
  if (input.signal) return `${input.invert ? '!' : ''}u${input.signal.unit.id}.${input.signal.pin}`;
  return String(fixedValue(input) ?? 'parameter');
}

function settingsText(unit: Unit): string {
  if ('store' in unit) return unit.store.key;
  if ('contents' in unit) return `[${unit.contents.join(' ')}]`;
  if (unit.kind === 'delay') return `${unit.steps}${unit.pinned ? ` pinned from ${inputText(unit.initial)}` : ''}`;
  if (unit.kind !== 'basic') return '';
  return [
    unit.added?.name ?? unit.op,
    unit.clearA && 'clear',
    unit.carryIn !== 'zero' && `carry:${unit.carryIn}`,
    unit.shift !== 0 && `shift:${unit.shift}/${unit.fill}`,
    unit.shiftOutBit !== undefined && `bit:${unit.shiftOutBit}`,
    unit.lower && `above:u${unit.lower.id}`,
  ]
    .filter(Boolean)
    .join(' ');
}

function pinsText(unit: Unit): string {
  const mark = (pin: string): string => (unit.registers[pin] ? `[${pin}]` : pin);
  const shown = Object.entries(unit.inputs).filter(([pin, input]) => !(pin in IDLE) || fixedValue(input) !== IDLE[pin]);
  const inputs = [
    ...shown.map(([pin, input]) => `${mark(pin)}=${inputText(input)}`),
    ...[...unit.readsSelf].map((pin) => `${pin}=self`),
  ];
  return `(${inputs.join(' ')}) -> ${Object.keys(unit.outputs).map(mark).join(' ')}`;
}

/** One line a unit, with its cycle if `timeOf` gives one. Registered pins are in brackets. */
export function printCircuit(circuit: Circuit, timeOf?: (unit: Unit) => number | undefined): string {
  const lines = circuit.units.map((unit) => {
    const time = timeOf?.(unit);
    const { name, span } = unit.origin;
    const what = [`u${unit.id}${time === undefined ? '' : `@${time}`}`, unit.kind, settingsText(unit), pinsText(unit)];
    const source = [name, `line ${span.line}`, ...(unit.macrocell ? [unit.macrocell.name] : [])];
    return `${what.filter(Boolean).join(' ')}  // ${source.join(', ')}`;
  });
  return `${lines.join('\n')}\n`;
}
