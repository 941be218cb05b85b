/** What the passes need to know about each kind of unit. */
import type { CellCounts } from '../../fabric/cell-counts.js';
import { fixedValue, inverted } from './circuit.js';
import type { BasicUnit, Circuit, DelayUnit, Signal, Unit, UnitKind, Wire } from './circuit.js';

/** A register cell's site has four outgoing flag lines. */
export const FLAGS_A_CELL = 4;

const EFFECTS: ReadonlySet<UnitKind> = new Set(['take', 'emit', 'store', 'result', 'done']);

/** Whether a unit acts on the world outside the circuit, and so is kept although nothing reads it. */
export function isEffect(unit: Unit): boolean {
  if (unit.kind === 'write' || unit.kind === 'storage') return unit.store.cell === 'memory' && 'data' in unit.inputs;
  return EFFECTS.has(unit.kind);
}

/** Whether a unit depends on the step's number alone, so that each reader can have it in whichever cycle it likes. */
export function isTimeless(unit: Unit): boolean {
  return unit.kind === 'valid' || (unit.kind === 'ring' && fixedValue(unit.inputs.enable) === 1);
}

/** Whether a unit's outputs show what earlier steps gave it, rather than its present inputs. */
export function isStateful(unit: Unit): boolean {
  return unit.kind === 'delay' || unit.kind === 'ring' || unit.kind === 'line' || unit.kind === 'take';
}

export function isMovableDelay(unit: Unit): unit is DelayUnit {
  return unit.kind === 'delay' && !unit.pinned;
}

/** Names the port that a unit needs to itself for one cycle of each step. */
export function portOf(unit: Unit): string | undefined {
  switch (unit.kind) {
    case 'read':
      return unit.store.cell === 'memory' ? unit.store.key : undefined;
    case 'write':
      return unit.store.key;
    case 'emit':
      return `emit ${unit.stream}`;
    case 'load':
      return `load ${unit.port}`;
    case 'store':
      return 'store';
    default:
      return undefined;
  }
}

/** The units of each port, in the order in which a step serves them: reads, then writes in program order. */
export function portsOf(circuit: Circuit): Unit[][] {
  const ports = new Map<string, Unit[]>();
  for (const unit of circuit.units) {
    const port = portOf(unit);
    if (port !== undefined) ports.set(port, [...(ports.get(port) ?? []), unit]);
  }
  return [...ports.values()];
}

/** The cycles of a port that a step needs, each with the units that it serves. */
export function slotsOf(port: readonly Unit[]): Unit[][] {
  const partnerOf = (unit: Unit): Unit | undefined => (unit.kind === 'write' ? unit.partner : undefined);
  const partners = new Set(port.map(partnerOf));
  return port
    .filter((unit) => !partners.has(unit))
    .map((unit) => [...port.filter((other) => other === partnerOf(unit)), unit]);
}

/** Follows a wire back through movable delays, to the signal that they delay. */
export function undelayed(wire: Wire): Wire & { readonly steps: number } {
  let steps = 0;
  let source = wire;
  while (isMovableDelay(source.signal.unit)) {
    steps += source.signal.unit.steps;
    source = inverted(source.signal.unit.inputs.data as Wire, source.invert);
  }
  return { ...source, steps };
}

/** With signed operands, bit 8 of a logic operation's result repeats bit 7. This cell's are so, or may be made so. */
export function canExtendSign({ op, signedA, signedB, fill, outputs }: BasicUnit): boolean {
  const isFree = (signedA && signedB) || (!outputs.sign && fill !== 'sign');
  return isFree && (op === 'and' || op === 'or' || op === 'mux');
}

export function usesSelect(unit: BasicUnit): boolean {
  return (
    unit.clearA || unit.op === 'mux' || unit.op === 'addsub' || unit.carryIn === 'select' || unit.fill === 'select'
  );
}

/** Whether a word input of a unit can be a register. */
export function hasInputRegister(unit: Unit, pin: string): boolean {
  return (unit.kind === 'basic' || unit.kind === 'multiplier') && (pin === 'a' || pin === 'b');
}

export function hasOutputRegister({ unit }: Signal): boolean {
  return unit.kind === 'basic' || unit.kind === 'multiplier';
}

/** How many cells of each kind the circuit holds, leaving out delays that have no cell yet. */
export function cellsIn(circuit: Circuit): CellCounts {
  const counts = { basic: 0, multiplier: 0, register: 0, memory: 0 };
  const stores = new Set<string>();
  for (const unit of circuit.units) {
    if (unit.kind === 'basic' || unit.kind === 'multiplier') counts[unit.kind]++;
    else if (unit.kind === 'table' || unit.kind === 'ring' || unit.kind === 'line') counts.register++;
    else if ('store' in unit && !stores.has(unit.store.key)) {
      stores.add(unit.store.key);
      counts[unit.store.cell]++;
    }
  }
  return counts;
}
