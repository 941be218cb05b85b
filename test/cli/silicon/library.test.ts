import { expect, test } from 'vitest';
import { GateSimulator } from '../../../cli/silicon/gate-simulator.js';
import { Library } from '../../../cli/silicon/library.js';
import { truthTable } from '../../../cli/silicon/truth-table.js';
import { SMALL_LIBRARY } from './small-library.js';

const library = new Library(SMALL_LIBRARY, 'small.lib');
const input = (...bits: number[]) => ({ direction: 'input', bits });

test.each([
  ['!(A B)+C', '11101111'],
  ["A' * B | C & 0", '00100010'],
  ['A^B C', '00000110'],
  ['A + D', undefined],
  ['(A', undefined],
  ['', undefined],
])('reads the function `%s`', (text, rows) => {
  expect(truthTable(text, ['A', 'B', 'C'])?.join('')).toBe(rows);
});

test('prices a toggle by the loads and the tables of its gates', () => {
  const gates = new GateSimulator(
    {
      ports: { x: input(2), pass: input(3) },
      cells: {
        last: { type: 'BUF', connections: { A: [5], Y: [6] } },
        middle: { type: 'NAND', connections: { A: [4], B: [3], Y: [5] } },
        first: { type: 'BUF', connections: { A: [2], Y: [4] } },
      },
    },
    library,
  );
  expect([library.name, gates.um2]).toEqual(['small_cells', 10]);
  expect(gates.nW).toBeCloseTo(3);
  // At 2 V, a fF takes 2 fJ. The first buffer has 10 fF, drives 20, and spends 30 fJ either way.
  expect(gates.run({ random: ['x'] }).togglePJ).toBeCloseTo(0.02 + 0.04 + 0.03, 9);
  // The last has 10 fF, drives none, and spends 10 fJ to rise and 30 to fall.
  expect(gates.run({ held: { pass: 1 }, random: ['x'] }).togglePJ).toBeCloseTo(0.09 + 0.02 + 0.02, 9);
});

test('a flip-flop that feeds itself its inverse toggles in every cycle', () => {
  const cells = { divider: { type: 'FF', connections: { C: [2], D: [3], QN: [3] } } };
  const gates = new GateSimulator({ ports: { clk: input(2) }, cells }, library);
  expect(gates.run({ random: [] }).cyclePJ).toBeCloseTo(0.002, 9);
  expect(gates.clockPJ).toBeCloseTo(2 * (0.01 + 0.007), 9);
});

test.each([
  [/^[^]*$/, 'module top; endmodule', '1: this is no Liberty file'],
  [/^[^]*$/, '', '1: this is no Liberty file'],
  [/}\n$/, '', '2: the file ends inside the `library` that starts here'],
  [/$/, 'library (other) {}', '35: expected the end of the file'],
  ['µm² */', '', '21: a string or a comment is not closed'],
  ['area : 3', 'area = 3', '9: expected `:` or `(` after `area`'],
  ['area : 3', 'area : large', '8: the `area` of `cell (BUF)` is no number'],
  ['"1ps"', '"1 fortnight"', '2: cannot read the unit in `time_unit`'],
  ['capacitive_load_unit (1, ff);', '', '2: the library has no `capacitive_load_unit`'],
  ['nom_voltage : 2;', 'include_file (other.lib);', '6: `include_file` is not supported'],
  ['nom_voltage : 2;', 'a () {'.repeat(40), '6: groups are nested more than 32 deep'],
  ['area : 10;', 'dont_use : true;', '2: the library has no flip-flop'],
  ['cell (BUF)', 'cell ("BUF [exit]")', '2: the library has no buffer with a name of letters, digits and _'],
  ['values ("30")', 'values ("30, 40")', '16: this table has 2 values, and room for 1'],
])('refuses a library with %s replaced', (old, text, message) => {
  expect(() => new Library(SMALL_LIBRARY.replace(old, text), 'small.lib').gate('BUF')).toThrow(`small.lib:${message}`);
});
