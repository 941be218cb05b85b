/**
 * Each pin of each kind of cell, behind a slow neighbour. What the cell adds to the path is worked out from the table
 * of delays: 1.2 ns for a basic cell, 0.4 for a link, 3 for a multiplier, 1.5 and 2.5 for the two kinds of read.
 */
import { describe, expect, it } from 'vitest';
import type { BasicFunction, CellFunction, FlagInPin, MemoryFunction, WordInPin } from '../../../fabric/cells.js';
import { layOut } from '../../../mapper/layout/index.js';
import {
  ADD,
  Builder,
  BY_FLAG,
  CONSTANT,
  DELAY_LINE,
  LATCHED,
  LOOKUP,
  MULTIPLY,
  NEVER,
  REGISTERED,
} from './builder.js';
import { floor } from './judge.js';

const BY_PAGE = { mode: 'match', value: 3 } as const;
const MEMORY = LOOKUP as MemoryFunction;
const TABLE = { ...DELAY_LINE, write: NEVER, readAtCounter: false };
const FLAGS = ['select', 'carryIn', 'enable', 'readEnable', 'writeEnable'];
/** With no delay in the switches, the placement does not matter. */
const DELAYS = { register: 0.3, basic: 1.2, link: 0.4, multiplier: 3, registerRead: 1.5, memoryRead: 2.5, switch: 0 };
const DEVICE = floor(['XBBBMM', 'XBBRMM'], { delays: DELAYS });

function period(builder: Builder): number {
  return layOut(builder.finish(), DEVICE, { clockMHz: 1, effort: 0.05 }).periodNs;
}

/** A word and a flag that are both there after 0.3 + 3 + 1.2 ns. */
function late(builder: Builder) {
  const cell = builder.cell(ADD, { a: builder.output(builder.cell(MULTIPLY), 'lo') });
  return { word: () => builder.output(cell), flag: () => builder.output(cell, 'sign') };
}

function added(fn: CellFunction, pin: WordInPin | FlagInPin): number {
  const builder = new Builder();
  const { word, flag } = late(builder);
  const cell = FLAGS.includes(pin) ? builder.cell(fn, {}, { [pin]: flag() }) : builder.cell(fn, { [pin]: word() });
  if (fn.kind === 'memory') builder.holds(cell, 'table');
  return period(builder) - 4.5;
}

describe('the delay from a pin', () => {
  it.each<[string, CellFunction, WordInPin | FlagInPin, number]>([
    ['a memory cell’s address', LOOKUP, 'address', 2.5],
    ['its page, if reads match it', { ...MEMORY, read: BY_PAGE }, 'page', 2.5],
    ['its page, if only writes do', { ...MEMORY, write: BY_PAGE }, 'page', 0],
    ['its read enable', { ...MEMORY, read: BY_FLAG }, 'readEnable', 2.5],
    ['its read enable, if it always reads', LOOKUP, 'readEnable', 0],
    ['its write enable', { ...MEMORY, write: BY_FLAG }, 'writeEnable', 0],
    ['its address, if it never reads', { ...MEMORY, read: NEVER }, 'address', 0],
    ['a register cell’s read address', TABLE, 'readAddress', 1.5],
    ['its read address, if it reads at its counter', DELAY_LINE, 'readAddress', 0],
    ['its read address, if that only enables it', { ...DELAY_LINE, read: BY_PAGE }, 'readAddress', 1.5],
    ['its read address, if it never reads', { ...TABLE, read: NEVER }, 'readAddress', 0],
    ['its read enable', { ...TABLE, read: BY_FLAG }, 'readEnable', 1.5],
    ['its write address', { ...DELAY_LINE, writeAtCounter: false }, 'writeAddress', 0],
    ['a multiplier’s A', MULTIPLY, 'a', 3],
    ['its B', MULTIPLY, 'b', 3],
    ['its registered B', { ...MULTIPLY, b: LATCHED }, 'b', 0],
    ['a basic cell’s B', ADD, 'b', 1.2],
    ['its B, if that is a constant', { ...ADD, b: CONSTANT }, 'b', 0],
    ['its A, up to a registered Y', { ...ADD, y: { ...REGISTERED, value: 0 } }, 'a', 1.2],
    ['its select, unused', ADD, 'select', 0],
    ['its select, steering the multiplexer', { ...ADD, op: 'mux' }, 'select', 1.2],
    ['its select, switching add and subtract', { ...ADD, op: 'addsub' }, 'select', 1.2],
    ['its select, clearing A', { ...ADD, clearA: true }, 'select', 1.2],
    ['its select, as the carry', { ...ADD, carryIn: 'select' }, 'select', 1.2],
    ['its select, shifted in from below', { ...ADD, shift: 1, fill: 'select' }, 'select', 1.2],
    ['its select, shifted in from above', { ...ADD, shift: -1, fill: 'select' }, 'select', 1.2],
    ['its select, with no shift to fill', { ...ADD, fill: 'select' }, 'select', 0],
    ['its carry flag', { ...ADD, carryIn: 'flag' }, 'carryIn', 1.2],
    ['its carry flag, in logic', { ...ADD, op: 'or', carryIn: 'flag' }, 'carryIn', 0],
  ])('%s', (_, fn, pin, ns) => {
    expect(added(fn, pin)).toBeCloseTo(ns);
  });
});

describe('the delay over a link', () => {
  const OR: BasicFunction = { ...ADD, op: 'or', fill: 'link' };

  it.each<[string, BasicFunction, 'lower' | 'upper', number]>([
    ['a carry', { ...ADD, carryIn: 'link' }, 'lower', 0.4],
    ['a left shift, from below', { ...OR, shift: 2 }, 'lower', 0.4],
    ['a left shift, from above', { ...OR, shift: 2 }, 'upper', 0],
    ['a right shift, from above', { ...OR, shift: -2 }, 'upper', 0.4],
    ['a right shift, from below', { ...OR, shift: -2 }, 'lower', 0],
    ['a shift by B, from below', { ...OR, shift: 'b' }, 'lower', 0.4],
    ['a shift by B, from above', { ...OR, shift: 'b' }, 'upper', 0.4],
  ])('%s', (_, fn, side, ns) => {
    const builder = new Builder();
    const slow = builder.cell(ADD, { a: late(builder).word() });
    const cell = builder.cell(fn);
    builder.link(side === 'lower' ? [slow, cell] : [cell, slow]);
    expect(period(builder) - 5.7).toBeCloseTo(ns);
  });
});

describe('the delay from what a cell holds', () => {
  it.each<[string, CellFunction, 'q' | 'q6' | 'carry' | 'shiftOut', number]>([
    ['a memory cell', LOOKUP, 'q', 2.5],
    ['a register cell’s byte', DELAY_LINE, 'q', 1.5],
    ['one of its flags', DELAY_LINE, 'q6', 1.5],
    ['a basic cell’s carry', ADD, 'carry', 1.2],
    ['its registered carry', { ...ADD, carry: REGISTERED }, 'carry', 0],
    ['its shift-out, if only the carry is registered', { ...ADD, carry: REGISTERED }, 'shiftOut', 1.2],
  ])('%s', (_, fn, pin, ns) => {
    const builder = new Builder();
    const source = builder.cell(fn);
    if (fn.kind === 'memory') builder.holds(source, 'table');
    const net = builder.output(source, pin);
    const mux = builder.cell({ ...ADD, op: 'mux' }, pin === 'q' ? { a: net } : {}, pin === 'q' ? {} : { select: net });
    builder.cell(MULTIPLY, { a: builder.output(mux) });
    expect(period(builder) - 4.5).toBeCloseTo(ns);
  });
});
