/** The four cells as macrocells write them: checks their settings, and makes their units. */
import { MEMORY_CELL_BYTES, REGISTER_CELL_BYTES } from '../../fabric/index.js';
import { fail, suggest } from '../../frontend/diagnostics.js';
import type { GraphNode } from '../../frontend/graph.js';
import { constantByte, fixedValue, inputKey, link, TRUE } from '../circuit/circuit.js';
import type { BasicSpec, Input, Unit } from '../circuit/circuit.js';
import { operandOf, wantedByte } from './bits.js';
import type { Value } from './bits.js';
import type { Builder } from './builder.js';
import { wordOf } from './bytes.js';
import { flagOf } from './flags.js';
import { MAX_LEFT, MAX_RIGHT } from './shifter.js';

type CellNode = Extract<GraphNode, { op: 'cell' }>;

const SETTINGS = {
  basic: ['op', 'clear_a', 'signed_a', 'signed_b', 'shift', 'fill', 'shift_out'],
  multiplier: ['signed_a', 'signed_b'],
  register: ['contents', 'page'],
  memory: ['contents'],
};

const FLAG_PINS: Readonly<Record<string, string>> = { carry: 'carry', sign: 'sign', shift_out: 'shiftOut' };

/** Reads one cell's pins and settings. */
class CellReader {
  constructor(
    readonly builder: Builder,
    readonly node: CellNode,
    private readonly pins: ReadonlyMap<string, Value>,
  ) {
    const known = SETTINGS[node.kind];
    const stray = Object.keys(node.settings).find((name) => !known.includes(name));
    if (stray) this.fail(`a ${node.kind} cell has no setting \`${stray}\``, suggest(stray, known));
  }

  fail(message: string, help?: string): never {
    return fail(this.node.span, message, help);
  }

  has(pin: string): boolean {
    return this.pins.has(pin);
  }

  word(pin: string): Input {
    return this.has(pin) ? wordOf(this.builder, wantedByte(this.pins.get(pin)!, 0)) : constantByte(0);
  }

  flag(pin: string, otherwise: 0 | 1): Input {
    return flagOf(this.builder, this.pins.get(pin)?.[0] ?? otherwise);
  }

  /** One of some words; the first by default. */
  choice<T extends string>(name: string, options: readonly T[]): T {
    const setting = this.node.settings[name] ?? options[0];
    return (
      options.find((option) => option === setting) ?? this.fail(`\`${name}\` must be one of "${options.join('", "')}"`)
    );
  }

  integer(name: string, lowest: number, highest: number): number | undefined {
    const setting = this.node.settings[name];
    if (setting === undefined) return undefined;
    if (typeof setting === 'bigint' && setting >= lowest && setting <= highest) return Number(setting);
    return this.fail(`\`${name}\` must be an integer from ${lowest} to ${highest}`);
  }

  boolean(name: string): boolean {
    return this.integer(name, 0, 1) === 1;
  }

  contents(most: number): number[] {
    const { contents } = this.node.settings;
    const fits = typeof contents === 'object' && contents.length >= 1 && contents.length <= most;
    if (fits && contents.every((entry) => entry >= 0n && entry <= 255n)) return contents.map(Number);
    return this.fail(`\`contents\` must be a list of 1 to ${most} integers from 0 to 255`);
  }
}

export function addCell(builder: Builder, node: CellNode, pins: ReadonlyMap<string, Value>, lower?: Unit): Unit {
  const cell = new CellReader(builder, node, pins);
  switch (node.kind) {
    case 'basic':
      return basicCell(cell, lower);
    case 'multiplier': {
      const spec = {
        kind: 'multiplier',
        signedA: cell.boolean('signed_a'),
        signedB: cell.boolean('signed_b'),
      } as const;
      return builder.add(spec, { a: cell.word('a'), b: cell.word('b') });
    }
    case 'register':
      return registerCell(cell);
    case 'memory':
      return memoryCell(cell);
  }
}

export function readPin(builder: Builder, unit: Unit, pin: string): Value {
  if (unit.kind === 'basic' && pin === 'shift_out') unit.shiftOutBit ??= 0;
  return operandOf([pin in FLAG_PINS ? builder.flag(unit, FLAG_PINS[pin]) : builder.word(unit, pin)]).value;
}

function basicCell(cell: CellReader, lower: Unit | undefined): Unit {
  const op = cell.choice('op', ['or', 'and', 'add', 'sub', 'addsub', 'mux'] as const);
  const clearA = cell.boolean('clear_a');
  if (clearA && (op === 'addsub' || op === 'mux'))
    cell.fail(`"${op}" uses \`select\` itself, so it cannot also clear A`);
  const inputs: Record<string, Input> = { a: cell.word('a'), b: cell.word('b') };
  if (cell.has('select')) inputs.select = cell.flag('select', 0);

  const carry = cell.flag('carry_in', 0);
  let carryIn: BasicSpec['carryIn'] = 'flag';
  if (op === 'or' || op === 'and' || op === 'mux') carryIn = 'zero';
  else if (lower && !cell.has('carry_in')) carryIn = 'link';
  else if (fixedValue(carry) !== undefined) carryIn = fixedValue(carry) ? 'one' : 'zero';
  else if (inputs.select && inputKey(inputs.select) === inputKey(carry)) carryIn = 'select';
  else inputs.carryIn = carry;

  const spec: BasicSpec = {
    kind: 'basic',
    ...{ op, clearA, carryIn },
    shift: cell.node.settings.shift === 'b' ? 'b' : (cell.integer('shift', -MAX_RIGHT, MAX_LEFT) ?? 0),
    fill: cell.choice('fill', ['zero', 'sign', 'select', 'link'] as const),
    shiftOutBit: cell.integer('shift_out', 0, 7),
    signedA: cell.boolean('signed_a'),
    signedB: cell.boolean('signed_b'),
  };
  const unit = cell.builder.add(spec, inputs);
  if (lower?.kind === 'basic' && !lower.upper) link(lower, unit);
  else if (lower) cell.fail('`lower` must be a basic cell that no other cell is linked above');
  return unit;
}

/** With an address it is a table, with data a delay line, and with neither it shows its contents in turn. */
function registerCell(cell: CellReader): Unit {
  const contents = cell.contents(REGISTER_CELL_BYTES);
  const enable = cell.flag('enable', 1);
  const page = cell.integer('page', 0, 15);
  if (cell.has('address') && cell.has('data')) cell.fail('a register cell takes `address` or `data`, not both');
  if (cell.has('data')) return cell.builder.add({ kind: 'line', contents }, { data: cell.word('data'), enable });
  if (!cell.has('address')) return cell.builder.add({ kind: 'ring', contents, once: false }, { enable });
  if (page !== undefined && cell.has('enable')) cell.fail('a register cell takes `page` or `enable`, not both');
  const padded = Array.from({ length: REGISTER_CELL_BYTES }, (_, address) => contents[address] ?? 0);
  return cell.builder.add(
    { kind: 'table', contents: padded, page },
    { address: cell.word('address'), enable: page === undefined ? enable : TRUE },
  );
}

function memoryCell(cell: CellReader): Unit {
  if (cell.has('data') || cell.has('enable'))
    cell.fail('a macrocell’s memory cell is a table: it takes only `address`');
  const { builder } = cell;
  const { name } = builder.origin;
  const contents = { kind: 'table', name, bytes: cell.contents(MEMORY_CELL_BYTES) } as const;
  const store = { cell: 'memory', key: `table ${builder.circuit.newId()}`, name, contents } as const;
  return builder.add({ kind: 'read', store }, { address: cell.word('address') });
}
