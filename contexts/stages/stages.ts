/**
 * Seats a program's contexts side by side. A buffer that several of them use gets two copies, and each of its users a
 * second configuration, so that one stage can fill a copy while the next empties the other.
 */
import type { Device } from '../../fabric/index.js';
import { Random } from '../../mapper/layout/random.js';
import type { MemoryAssignment } from '../../mapper/layout/index.js';
import type { MemoryContents, Netlist } from '../../mapper/netlist.js';
import { copyName } from '../program.js';
import { countCells } from '../report.js';
import { blocksOf, type Block } from './blocks.js';
import { COPIES, planFloor, type StageNeeds } from './floor-plan.js';

/** Where one configuration of a context goes. */
export interface Seat {
  /** Without one, it has the whole array. */
  readonly region?: readonly number[];
  readonly memories: MemoryAssignment;
  /** The netlist with the names of the contents that it has in this seat. */
  rename(netlist: Netlist): Netlist;
}

/** Nets of ports for each site of edge, leaving lines free to reach them by. */
const NETS_A_SITE = 1.3;

/** The seats of each context: one for each copy of its buffers. Undefined if this seed finds too little room. */
export function seatStages(netlists: readonly Netlist[], device: Device, seed: number): Seat[][] | undefined {
  const buffersOf = ({ memories }: Netlist): string[] => [
    ...new Set(Object.values(memories).flatMap((contents) => (contents.kind === 'buffer' ? contents.name : []))),
  ];
  const doubled = [...new Set(netlists.flatMap(buffersOf))].filter(
    (name) => netlists.filter((netlist) => buffersOf(netlist).includes(name)).length > 1,
  );
  const bufferOf = (contents: MemoryContents): number =>
    contents.kind === 'buffer' ? doubled.indexOf(contents.name) : -1;
  const keysWhere = (from: readonly Netlist[], buffer: number): string[] =>
    [
      ...new Set(
        from.flatMap(({ memories }) => Object.keys(memories).filter((key) => bufferOf(memories[key]) === buffer)),
      ),
    ].sort();
  const bufferKeys = doubled.map((_, buffer) => keysWhere(netlists, buffer));
  const stages = netlists.map((netlist): StageNeeds => ({
    cells: { ...countCells(netlist.cells), memory: keysWhere([netlist], -1).length },
    buffers: doubled.flatMap((name, buffer) => (buffersOf(netlist).includes(name) ? buffer : [])),
    hostEdge: edgeFor([...netlist.inputs, ...netlist.outputs].flatMap(({ bytes }) => bytes)),
    memoryEdge: edgeFor([...netlist.reads, ...netlist.writes].flatMap(({ address, data }) => [...address, ...data])),
  }));
  const plan = planFloor(
    blocksOf(device),
    { stages, buffers: bufferKeys.map((keys) => keys.length) },
    new Random(seed),
  );
  if (!plan.isComplete) return undefined;

  return netlists.map((netlist, stage) =>
    COPIES.slice(0, stages[stage].buffers.length > 0 ? undefined : 1).map((copy): Seat => {
      const zones = stages[stage].buffers.map((buffer) => plan.buffers[buffer][copy]);
      const keyOf = (key: string): string =>
        bufferKeys.flat().includes(key) ? `${key} copy ${copy}` : `${key} of ${stage}`;
      const pinned = [
        ...pin(keysWhere([netlist], -1), plan.stages[stage]),
        ...stages[stage].buffers.flatMap((buffer, at) => pin(bufferKeys[buffer], zones[at])),
      ];
      const contentsOf = (contents: MemoryContents): MemoryContents =>
        copy > 0 && bufferOf(contents) >= 0 ? { ...contents, name: copyName(contents.name) } : contents;
      return {
        region: [plan.stages[stage], ...zones]
          .flat()
          .flatMap(({ sites }) => sites)
          .sort((a, b) => a - b),
        memories: Object.fromEntries(pinned.map(([key, cell]) => [keyOf(key), cell])),
        rename: (original) => ({
          ...original,
          cells: original.cells.map((cell) =>
            cell.memory === undefined ? cell : { ...cell, memory: keyOf(cell.memory) },
          ),
          memories: Object.fromEntries(
            Object.entries(original.memories).map(([key, contents]) => [keyOf(key), contentsOf(contents)]),
          ),
        }),
      };
    }),
  );
}

function edgeFor(nets: readonly (number | undefined)[]): number {
  return Math.ceil(new Set(nets.filter((net) => net !== undefined)).size / NETS_A_SITE);
}

/** Gives keys the memory cells nearest the middle of some blocks. */
function pin(keys: readonly string[], blocks: readonly Block[]): [key: string, cell: number][] {
  const mean = (of: (block: Block) => number): number =>
    blocks.reduce((sum, block) => sum + of(block), 0) / blocks.length;
  const [x, y] = [mean((block) => block.x), mean((block) => block.y)];
  const cells = blocks.flatMap((block) => block.cells).filter(({ kind }) => kind === 'memory');
  cells.sort((a, b) => Math.hypot(a.x + 1 - x, a.y + 1 - y) - Math.hypot(b.x + 1 - x, b.y + 1 - y));
  return keys.map((key, index) => [key, cells[index].id]);
}
