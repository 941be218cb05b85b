import { fixedValue, inputKey, inverted, kindOf, type Input, type Unit, type Wire } from '../circuit/circuit.js';
import { hasInputRegister } from '../circuit/properties.js';
import type { Builder } from '../lower/builder.js';

/** Only operands hold a byte other than 0, and only a basic cell's select and carry hold a parameter's flag. */
function canHold(unit: Unit, pin: string, constant: Input): boolean {
  if (kindOf(constant) === 'word') return fixedValue(constant) === 0 || hasInputRegister(unit, pin);
  return fixedValue(constant) !== undefined || pin === 'select' || pin === 'carryIn';
}

/** Gives each constant that its reader cannot hold a cell that drives it. */
export function driveConstants(builder: Builder): void {
  const drivers = new Map<string, Wire>();
  for (const unit of [...builder.circuit.units]) {
    for (const [pin, input] of Object.entries(unit.inputs)) {
      if (input.signal || canHold(unit, pin, input)) continue;
      const invert = kindOf(input) === 'flag' && drivers.has(inputKey(inverted(input)));
      const key = inputKey(inverted(input, invert));
      const driver = drivers.get(key) ?? builder.at(unit.origin, () => builder.repeated(input));
      drivers.set(key, driver);
      unit.inputs[pin] = inverted(driver, invert);
    }
  }
}
