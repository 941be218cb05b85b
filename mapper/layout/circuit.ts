/**
 * A netlist as the inner loops see it: flat arrays.
 *
 * A block is a cell, or, after the cells, one of the edges on which port pins float. A connection joins a net's
 * driver to one of its sinks.
 */
import { range } from '../../fabric/device.js';
import type { CellId, NetId, Netlist } from '../netlist.js';
import { EDGE_COUNT, edgeOf } from './grid.js';
import { isCellPin, netTerminals, type NetTerminals } from './terminals.js';
import type { Terminal } from './types.js';

export class Circuit {
  readonly cellCount: number;
  readonly blockCount: number;
  readonly netCount: number;
  readonly connectionCount: number;
  readonly terminals: readonly NetTerminals[];

  /** By net. */
  readonly driver: Int32Array;
  readonly isFlag: Uint8Array;
  /** Net `n` has the connections from `firstConnection[n]` up to `firstConnection[n + 1]`. */
  readonly firstConnection: Int32Array;
  /** By connection. */
  readonly sink: Int32Array;

  /** By cell: the nets that it drives or reads, and the cells at their other ends. */
  readonly netsOf: readonly (readonly NetId[])[];
  readonly partnersOf: readonly (readonly CellId[])[];
  /** By net. */
  readonly cellsOf: readonly (readonly CellId[])[];

  /** Linked cells, lowest byte first. A cell without links is a chain of one. */
  readonly chains: readonly (readonly CellId[])[];
  readonly chainOf: Int32Array;

  constructor(readonly netlist: Netlist) {
    this.cellCount = netlist.cells.length;
    this.blockCount = this.cellCount + EDGE_COUNT;
    this.netCount = netlist.nets.length;
    this.terminals = netTerminals(netlist);

    const block = (pin: Terminal): number => (isCellPin(pin) ? pin.cell : this.cellCount + edgeOf(pin));
    this.driver = Int32Array.from(this.terminals, ({ driver }) => block(driver));
    this.isFlag = Uint8Array.from(netlist.nets, ({ kind }) => Number(kind === 'flag'));
    this.sink = Int32Array.from(this.terminals.flatMap(({ sinks }) => sinks.map(block)));
    this.connectionCount = this.sink.length;
    this.firstConnection = new Int32Array(this.netCount + 1);
    this.terminals.forEach(({ sinks }, net) => {
      this.firstConnection[net + 1] = this.firstConnection[net] + sinks.length;
    });

    this.cellsOf = this.terminals.map(({ driver, sinks }) =>
      sinks.length === 0 ? [] : [...new Set([driver, ...sinks].filter(isCellPin).map(({ cell }) => cell))],
    );
    const netsOf = netlist.cells.map((): NetId[] => []);
    this.cellsOf.forEach((cells, net) => cells.forEach((cell) => netsOf[cell].push(net)));
    this.netsOf = netsOf;
    this.partnersOf = netsOf.map((nets, cell) =>
      nets.flatMap((net) => this.cellsOf[net].filter((other) => other !== cell)),
    );

    this.chains = linkChains(netlist);
    this.chainOf = new Int32Array(this.cellCount);
    this.chains.forEach((cells, chain) => cells.forEach((cell) => (this.chainOf[cell] = chain)));
  }
}

function linkChains({ name, cells }: Netlist): CellId[][] {
  const chains = range(cells.length)
    .filter((cell) => cells[cell].lower === undefined)
    .map((lowest) => {
      const chain = [lowest];
      for (let next = cells[lowest].upper; next !== undefined; next = cells[next].upper) {
        if (cells[next].lower !== chain.at(-1)) throw new Error(`the link to \`${cells[next].name}\` is not mutual`);
        chain.push(next);
      }
      return chain;
    });
  if (chains.flat().length !== cells.length) throw new Error(`the links of \`${name}\` do not form chains`);
  return chains;
}
