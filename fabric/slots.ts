/** Parameter slots: the fields of a configuration that each launch sets. */
import type { ParameterField } from './cells.js';
import type { CellConfiguration, Configuration, Slot } from './configuration.js';
import type { Device } from './device.js';
import { FabricError } from './errors.js';

export function isFlagField(field: ParameterField): field is 'select' | 'carryIn' {
  return field === 'select' || field === 'carryIn';
}

/** The configuration that a launch with these values runs. Every slot's cell must be configured. */
export function withSlotValues(
  configuration: Configuration,
  slots: readonly Slot[],
  values: ArrayLike<number>,
): Configuration {
  const cells = new Map(configuration.cells);
  slots.forEach(({ cell, field }, index) => cells.set(cell, withField(cells.get(cell)!, field, values[index])));
  return { ...configuration, cells };
}

function withField(cell: CellConfiguration, field: ParameterField, value: number): CellConfiguration {
  if (isFlagField(field)) return { ...cell, flagIn: { ...cell.flagIn, [field]: { invert: (value & 1) === 1 } } };
  const register = (cell.fn as Partial<Record<ParameterField, object>>)[field];
  return { ...cell, fn: { ...cell.fn, [field]: { ...register, value: value & 0xff } } };
}

/** Refuses slots that the cells have no bits for. */
export function checkSlots(device: Device, configuration: Configuration, slots: readonly Slot[]): void {
  const fieldsOf = new Map<number, ParameterField[]>();
  for (const { cell, field } of slots) {
    const configured = configuration.cells.get(cell);
    if (!configured) throw new FabricError(`a parameter names cell ${cell}, which ${device.architecture.name} lacks`);
    const earlier = fieldsOf.get(cell) ?? [];
    const fault = slotFault(configured, field, earlier);
    if (fault) throw new FabricError(`${device.cellName(cell)}: \`${field}\` cannot be a parameter, as ${fault}`);
    fieldsOf.set(cell, [...earlier, field]);
  }
}

function slotFault(
  { fn, flagIn }: CellConfiguration,
  field: ParameterField,
  earlier: readonly ParameterField[],
): string | undefined {
  if (earlier.includes(field)) return 'it already is one';
  if (fn.kind === 'multiplier' && (field === 'a' || field === 'b')) return undefined;
  if (fn.kind !== 'basic') return 'the cell has no such field';
  if (isFlagField(field)) return flagIn[field]?.line === undefined ? undefined : 'it reads a flag line';
  const valued = (['a', 'b', 'y'] as const).filter((r) => r === field || earlier.includes(r) || fn[r].value !== 0);
  return valued.length > 2 ? 'the other two registers take both initial values' : undefined;
}
