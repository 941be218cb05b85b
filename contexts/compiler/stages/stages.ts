/**
 * Seats a program's contexts side by side. A buffer that several of them use gets two copies, and each of its users a
 * second configuration, so that one stage can fill a copy while the next empties the other.
 */
import { countCells } from '../../../fabric/cell-counts.js';
import type { Device } from '../../../fabric/index.js';
import type { MemoryAssignment } from '../../../mapper/layout/index.js';
import { Random } from '../../../mapper/layout/random.js';
import type { MemoryContents, Netlist } from '../../../mapper/netlist.js';
import { copyName } from '../../image/program.js';
import { blocksOf, type Block } from './blocks.js';
import { COPIES, planFloor, type FloorPlan, type StageNeeds } from './floor-plan.js';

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

/** Annealing may end with a need unmet though there is room, and costs far less than the layouts that follow. */
const MAX_TRIES = 3;

/** A buffer that several contexts use. */
interface DoubledBuffer {
  readonly name: string;
  /** Of its memory cells. */
  readonly keys: readonly string[];
}

interface Stage extends StageNeeds {
  /** Of the memory cells that no other stage uses. */
  readonly ownKeys: readonly string[];
}

/** The seats of each context: one for each copy of its buffers. Undefined if this seed finds too little room. */
export function seatStages(netlists: readonly Netlist[], device: Device, seed: number): Seat[][] | undefined {
  const doubled = doubledBuffers(netlists);
  const stages = netlists.map((netlist) => stageOf(netlist, doubled));
  const needs = { stages, buffers: doubled.map(({ keys }) => keys.length) };
  const [blocks, random] = [blocksOf(device), new Random(seed)];
  let plan = planFloor(blocks, needs, random);
  for (let tries = 1; tries < MAX_TRIES && !plan.isComplete; tries++) plan = planFloor(blocks, needs, random);
  if (!plan.isComplete) return undefined;
  return stages.map((stage, index) => {
    const copies = stage.buffers.length > 0 ? COPIES : COPIES.slice(0, 1);
    return copies.map((copy) => seatOf(stage, index, copy, doubled, plan));
  });
}

function bufferName(contents: MemoryContents): string | undefined {
  return contents.kind === 'buffer' ? contents.name : undefined;
}

function buffersOf({ memories }: Netlist): string[] {
  return Object.values(memories).flatMap((contents) => bufferName(contents) ?? []);
}

function isDoubled(contents: MemoryContents, doubled: readonly DoubledBuffer[]): boolean {
  return doubled.some(({ name }) => name === bufferName(contents));
}

function keysWhere(netlists: readonly Netlist[], test: (contents: MemoryContents) => boolean): string[] {
  const keys = netlists.flatMap(({ memories }) => Object.keys(memories).filter((key) => test(memories[key])));
  return [...new Set(keys)].sort();
}

function doubledBuffers(netlists: readonly Netlist[]): DoubledBuffer[] {
  const isShared = (name: string): boolean =>
    netlists.filter((netlist) => buffersOf(netlist).includes(name)).length > 1;
  const names = [...new Set(netlists.flatMap(buffersOf))].filter(isShared);
  return names.map((name) => ({ name, keys: keysWhere(netlists, (contents) => bufferName(contents) === name) }));
}

function stageOf(netlist: Netlist, doubled: readonly DoubledBuffer[]): Stage {
  const ownKeys = keysWhere([netlist], (contents) => !isDoubled(contents, doubled));
  return {
    ownKeys,
    cells: { ...countCells(netlist.cells), memory: ownKeys.length },
    buffers: doubled.flatMap(({ name }, buffer) => (buffersOf(netlist).includes(name) ? buffer : [])),
    hostEdge: edgeFor([...netlist.inputs, ...netlist.outputs].flatMap(({ bytes }) => bytes)),
    memoryEdge: edgeFor([...netlist.reads, ...netlist.writes].flatMap(({ address, data }) => [...address, ...data])),
  };
}

function seatOf(stage: Stage, index: number, copy: number, doubled: readonly DoubledBuffer[], plan: FloorPlan): Seat {
  const zones = [
    { keys: stage.ownKeys, blocks: plan.stages[index] },
    ...stage.buffers.map((buffer) => ({ keys: doubled[buffer].keys, blocks: plan.buffers[buffer][copy] })),
  ];
  const region = zones.flatMap(({ blocks }) => blocks).flatMap(({ sites }) => sites);
  const pinned = zones.flatMap(({ keys, blocks }) => pin(keys, blocks));
  const keyOf = (key: string): string =>
    doubled.some(({ keys }) => keys.includes(key)) ? `${key} copy ${copy}` : `${key} of ${index}`;
  const contentsOf = (contents: MemoryContents): MemoryContents =>
    copy > 0 && isDoubled(contents, doubled) ? { ...contents, name: copyName(contents.name) } : contents;
  return {
    region: region.sort((a, b) => a - b),
    memories: Object.fromEntries(pinned.map(([key, cell]) => [keyOf(key), cell])),
    rename: (netlist) => ({
      ...netlist,
      cells: netlist.cells.map((cell) => (cell.memory === undefined ? cell : { ...cell, memory: keyOf(cell.memory) })),
      memories: Object.fromEntries(
        Object.entries(netlist.memories).map(([key, contents]) => [keyOf(key), contentsOf(contents)]),
      ),
    }),
  };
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
