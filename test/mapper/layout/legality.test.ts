/** The check must notice every single change to a correct configuration. */
import { describe, expect, it } from 'vitest';
import { opposite, range, type CellConfiguration, type Configuration } from '../../../fabric/index.js';
import { checkLegality, layOut, toConfiguration } from '../../../mapper/layout/index.js';
import { ADD } from './builder.js';
import { datapath } from './datapath.js';
import { ARAM, SMALL } from './judge.js';

const netlist = datapath(SMALL, 1);
const layout = layOut(netlist, ARAM);
const good = toConfiguration(netlist, layout, ARAM);

function faults(change: Partial<Configuration>): string {
  return checkLegality(netlist, layout.placement, { ...good, ...change }, ARAM).join('\n');
}

/** Changes the first cell for which `change` has something to say. */
function cellFaults(change: (cell: CellConfiguration) => Partial<CellConfiguration> | false): string {
  const [slot, cell] = [...good.cells].find(([, candidate]) => change(candidate))!;
  return faults({ cells: new Map(good.cells).set(slot, { ...cell, ...change(cell) }) });
}

describe('checkLegality', () => {
  it('accepts the router’s work', () => {
    expect(faults({})).toBe('');
  });

  it('notices any opened switch, and any cleared flag line', () => {
    expect(Math.min(good.switches.size, good.flags.size)).toBeGreaterThan(10);
    for (const opened of good.switches) {
      expect(faults({ switches: new Set([...good.switches].filter((id) => id !== opened)) })).toMatch(/reads nothing/);
    }
    for (const cleared of good.flags.keys()) {
      expect(faults({ flags: new Map([...good.flags].filter(([line]) => line !== cleared)) })).toMatch(/reads nothing/);
    }
  });

  it('notices a short between two nets, and a stray switch', () => {
    const owners = new Map(
      layout.routes.flatMap(({ steps }, net) =>
        netlist.nets[net].kind === 'word' ? steps.map(({ line }) => [line, net]) : [],
      ),
    );
    const close = (wanted: (a?: number, b?: number) => boolean): string => {
      const ends = (id: number): (number | undefined)[] =>
        [0, 1].map((end) => owners.get(ARAM.switchLines[2 * id + end]));
      return faults({
        switches: new Set(good.switches).add(range(ARAM.switchCount).find((id) => wanted(...ends(id)))!),
      });
    };
    expect(close((a, b) => a !== undefined && b !== undefined && a !== b)).toMatch(/both drive/);
    expect(close((a, b) => a === undefined && b === undefined)).toMatch(/nothing drives it/);
  });

  it('notices a wrong function, link, operand or polarity', () => {
    expect(cellFaults(({ fn }) => fn.kind === 'basic' && { fn: { ...ADD, shift: 3 } })).toMatch(/its function/);
    expect(cellFaults(({ upper }) => upper !== undefined && { upper: opposite(upper) })).toMatch(/wrong upper link/);
    expect(
      cellFaults(({ wordIn: { a, b } }) => a !== undefined && b !== undefined && a !== b && { wordIn: { a: b, b: a } }),
    ).toMatch(/pin a of `c\d+` reads `.*`, not `/);
    expect(faults({ done: { ...good.done, invert: !good.done.invert } })).toBe('done has the wrong polarity');
  });

  it('notices a port that is missing or off its edge', () => {
    expect(faults({ outputs: [] })).toMatch(/ports differ/);
    const bytes = good.reads[0].address.slice(0, 2);
    expect(faults({ outputs: [{ ...good.outputs[0], bytes }] })).toMatch(/out\[0\] cannot reach/);
  });

  it('notices any pin of any cell that has lost its line or its polarity', () => {
    for (const [slot, cell] of good.cells) {
      const changed = (change: Partial<CellConfiguration>) =>
        faults({ cells: new Map(good.cells).set(slot, { ...cell, ...change }) });
      for (const pin of Object.keys(cell.wordIn)) {
        expect(changed({ wordIn: { ...cell.wordIn, [pin]: undefined } })).toMatch(`pin ${pin} of`);
      }
      for (const pin of Object.keys(cell.wordOut)) {
        expect(changed({ wordOut: { ...cell.wordOut, [pin]: undefined } })).toMatch(/reads nothing/);
      }
      for (const [pin, tap] of Object.entries(cell.flagIn)) {
        expect(changed({ flagIn: { ...cell.flagIn, [pin]: { ...tap, invert: !tap.invert } } })).toMatch(
          /wrong polarity/,
        );
      }
      for (const side of ['lower', 'upper'] as const) {
        if (cell[side] !== undefined) expect(changed({ [side]: undefined })).toMatch(`wrong ${side} link`);
      }
    }
  });

  it('notices the same of every port', () => {
    for (const kind of ['inputs', 'outputs', 'reads', 'writes'] as const) {
      expect(good[kind].length).toBeGreaterThan(0);
      const [port, ...others] = good[kind];
      for (const [field, value] of Object.entries(port)) {
        const broken = Array.isArray(value) ? value.map(() => undefined) : { ...value, invert: !value.invert };
        expect(faults({ [kind]: [{ ...port, [field]: broken }, ...others] }), `${kind} ${field}`).not.toBe('');
      }
    }
  });

  it('notices two cells in one place, a cell too many, and pins that reach too far or are not wanted', () => {
    const twice = layout.placement.with(1, layout.placement[0]);
    expect(checkLegality(netlist, twice, good, ARAM).join()).toMatch(/a place of its own/);
    const idle = ARAM.cells.findIndex(({ kind }, slot) => kind === 'basic' && !good.cells.has(slot));
    const [, some] = [...good.cells].find(([, { fn }]) => fn.kind === 'basic')!;
    expect(faults({ cells: new Map(good.cells).set(idle, some) })).toMatch(/cells are set, not/);
    const far = ARAM.cells[idle];
    const [slot, cell] = [...good.cells].find(([, { fn }]) => fn.kind === 'memory')!;
    const changed = (change: Partial<CellConfiguration>) =>
      faults({ cells: new Map(good.cells).set(slot, { ...cell, ...change }) });
    expect(changed({ wordIn: { ...cell.wordIn, page: cell.wordIn.address } })).toMatch(/pin page of .* not nothing/);
    const line = [...far.flagInputs].find((other) => other >= 0 && !ARAM.cells[slot].flagInputs.includes(other));
    expect(changed({ flagIn: { readEnable: { line, invert: false } } })).toMatch(/cannot reach flag line/);
  });
});
