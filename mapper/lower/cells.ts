/** Makes the units of the cells that a macrocell's implementation names. */
import { fail } from '../../frontend/diagnostics.js';
import { settingsOf, type BasicSettings, type CellNode } from '../../macrocells/cell-settings.js';
import { fixedValue, inputKey, link } from '../circuit/circuit.js';
import type { BasicSpec, BasicUnit, Input, Unit } from '../circuit/circuit.js';
import { operandOf, wantedByte, ZERO, type Value } from './bits.js';
import type { Builder } from './builder.js';
import { wordOf } from './bytes.js';
import { atDepths } from './depths.js';
import { flagOf } from './flags.js';

const FLAG_PINS: Readonly<Record<string, string>> = { carry: 'carry', sign: 'sign', shift_out: 'shiftOut' };

export function addCell(builder: Builder, node: CellNode, pins: ReadonlyMap<string, Value>, lower?: Unit): Unit {
  const settings = atDepths(settingsOf(node), builder.library.depths)!;
  const word = (pin: string): Input => wordOf(builder, wantedByte(pins.get(pin) ?? ZERO, 0));
  const flag = (pin: string, otherwise: 0 | 1): Input => flagOf(builder, pins.get(pin)?.[0] ?? otherwise);
  switch (settings.kind) {
    case 'basic': {
      const inputs = { a: word('a'), b: word('b'), select: flag('select', 0) };
      const unit = basicCell(builder, settings, inputs, flag('carry_in', 0));
      if (lower?.kind === 'basic' && !lower.upper) link(lower, unit);
      else if (lower) fail(node.span, '`lower` must be a basic cell that no other cell is linked above');
      return unit;
    }
    case 'multiplier':
      return builder.add(settings, { a: word('a'), b: word('b') });
    case 'table':
      return builder.add(settings, { address: word('address'), enable: flag('enable', 1) });
    case 'line':
      return builder.add(
        { kind: 'line', contents: settings.contents },
        { data: word('data'), enable: flag('enable', 1) },
      );
    case 'ring':
      return builder.add({ kind: 'ring', contents: settings.contents, once: false }, { enable: flag('enable', 1) });
    case 'memory':
      return memoryTable(builder, settings.contents, { address: word('address') });
  }
}

/** The read of a table that lies in a memory cell of its own. */
export function memoryTable(builder: Builder, bytes: readonly number[], inputs: Record<string, Input>): Unit {
  const { name } = builder.origin;
  const contents = { kind: 'table', name, bytes } as const;
  const store = { cell: 'memory', key: `table ${builder.circuit.newId()}`, name, contents } as const;
  return builder.add({ kind: 'read', store }, inputs);
}

export function readPin(builder: Builder, unit: Unit, pin: string): Value {
  if (unit.kind === 'basic' && pin === 'shift_out') unit.shiftOutBit ??= 0;
  return operandOf([pin in FLAG_PINS ? builder.flag(unit, FLAG_PINS[pin]) : builder.word(unit, pin)]).value;
}

/** A carry that is constant, or is the select flag, needs no line. */
function basicCell(builder: Builder, settings: BasicSettings, inputs: Record<string, Input>, carry: Input): BasicUnit {
  let carryIn: BasicSpec['carryIn'] = settings.carryIn;
  if (settings.op === 'or' || settings.op === 'and' || settings.op === 'mux') carryIn = 'zero';
  else if (carryIn === 'flag' && fixedValue(carry) !== undefined) carryIn = fixedValue(carry) ? 'one' : 'zero';
  else if (carryIn === 'flag' && inputKey(inputs.select) === inputKey(carry)) carryIn = 'select';
  return builder.add<BasicSpec>({ ...settings, carryIn }, carryIn === 'flag' ? { ...inputs, carryIn: carry } : inputs);
}
