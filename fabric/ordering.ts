/**
 * Which inputs reach which outputs within a cycle, and so the order in which cells are evaluated.
 *
 * A basic cell has two stages, since bits shifted in over a link reach Y but not the ALU. Registers break paths, and
 * nothing on the write side of a register or memory cell reaches its read data.
 */
import type { BasicFunction, CellFunction, FlagInPin, FlagOutPin, WordInPin, WordOutPin } from './cells.js';
import { NONE, type Device } from './device.js';
import { FabricError } from './errors.js';
import { isArithmetic } from './semantics.js';
import type { CircuitCell, Signal } from './signals.js';

/** `core` is a basic cell's ALU, a multiplier, or the read side of a register or memory cell. */
export type Part = 'core' | 'shifter';

export interface Stage {
  readonly cell: CircuitCell;
  readonly part: Part;
}

/** What one part of a cell reads within a cycle. A shifter also reads its own cell's core. */
export interface PartInputs {
  readonly words: readonly WordInPin[];
  readonly flags: readonly FlagInPin[];
  /** The cores of these neighbours. */
  readonly links: readonly ('lower' | 'upper')[];
}

function those<Name extends string>(conditions: Partial<Record<Name, boolean>>): Name[] {
  return (Object.keys(conditions) as Name[]).filter((name) => conditions[name]);
}

function shifterInputs({ fill, shift }: BasicFunction): PartInputs {
  const [left, right] = shift === 'b' ? [true, true] : [shift > 0, shift < 0];
  return {
    words: [],
    flags: those({ select: fill === 'select' && (left || right) }),
    links: fill === 'link' ? those({ lower: left, upper: right }) : [],
  };
}

export function partInputs(fn: CellFunction, part: Part): PartInputs {
  if (fn.kind === 'register' || fn.kind === 'memory') {
    const { mode } = fn.read;
    const words =
      fn.kind === 'register'
        ? those({ readAddress: mode === 'match' || (mode !== 'never' && !fn.readAtCounter) })
        : those({ address: mode !== 'never', page: mode === 'match' || (mode !== 'never' && fn.isDeep) });
    return { words, flags: those({ readEnable: mode === 'flag' }), links: [] };
  }
  const words = those({ a: fn.a.mode === 'bypass', b: fn.b.mode === 'bypass' });
  if (fn.kind === 'multiplier') return { words, flags: [], links: [] };
  if (part === 'shifter') return shifterInputs(fn);
  const carryIn = isArithmetic(fn) ? fn.carryIn : 'zero';
  const select = fn.clearA || fn.op === 'addsub' || fn.op === 'mux' || carryIn === 'select';
  return { words, flags: those({ select, carryIn: carryIn === 'flag' }), links: those({ lower: carryIn === 'link' }) };
}

/** The part that drives an output within a cycle, or none if the output shows a register. */
export function drivingPart(fn: CellFunction, pin: WordOutPin | FlagOutPin): Part | undefined {
  if (fn.kind === 'register' || fn.kind === 'memory') return 'core';
  const register = fn.kind === 'basic' ? fn[pin as 'y' | 'carry' | 'sign' | 'shiftOut'] : fn[pin as 'lo' | 'hi'];
  if (register.registered) return undefined;
  return pin === 'y' ? 'shifter' : 'core';
}

/** Refuses a combinational loop, and names its cells in the direction of the data. */
export function orderStages(device: Device, cells: ReadonlyMap<number, CircuitCell>): Stage[] {
  const needs = stageNeeds(cells);
  const ordered = new Set<Stage>();
  for (const root of needs.keys()) {
    const path = ordered.has(root) ? [] : [root];
    const onPath = new Set(path);
    while (path.length > 0) {
      const next = needs.get(path.at(-1)!)!.find((stage) => !ordered.has(stage));
      if (!next) {
        ordered.add(path.pop()!);
      } else if (onPath.has(next)) {
        throw loopError(device, path.slice(path.indexOf(next)).reverse());
      } else {
        path.push(next);
        onPath.add(next);
      }
    }
  }
  return [...ordered];
}

function stageNeeds(cells: ReadonlyMap<number, CircuitCell>): Map<Stage, Stage[]> {
  const stages: Stage[] = [];
  const cores = new Map<number, Stage>();
  const drivers = new Map<Signal, Stage>();
  for (const cell of cells.values()) {
    const parts = { core: { cell, part: 'core' }, shifter: { cell, part: 'shifter' } } as const;
    stages.push(...(cell.fn.kind === 'basic' ? [parts.core, parts.shifter] : [parts.core]));
    cores.set(cell.id, parts.core);
    for (const [pin, signal] of Object.entries(cell.outputs)) {
      const part = drivingPart(cell.fn, pin as WordOutPin | FlagOutPin);
      if (part) drivers.set(signal, parts[part]);
    }
  }
  const needsOf = ({ cell, part }: Stage): Stage[] => {
    const { words, flags, links } = partInputs(cell.fn, part);
    return [
      ...words.map((pin) => drivers.get(cell.wordIn[pin])),
      ...flags.map((pin) => drivers.get(cell.flagIn[pin].signal)),
      ...links.map((end) => cores.get(cell[end])),
      cores.get(part === 'shifter' ? cell.id : NONE),
    ].filter((stage) => stage !== undefined);
  };
  return new Map(stages.map((stage) => [stage, needsOf(stage)]));
}

function loopError(device: Device, loop: readonly Stage[]): FabricError {
  const ids = loop.map(({ cell }) => cell.id).filter((id, index, all) => id !== all[index - 1]);
  if (ids.length === 1 || ids.at(-1) !== ids[0]) ids.push(ids[0]);
  return new FabricError(`combinational loop: ${ids.map((id) => device.cellName(id)).join(' → ')}`);
}
