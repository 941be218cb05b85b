/** Turns laid-out contexts into an image, checking each configuration on the way. */
import { areaOf, countCells } from '../../fabric/cell-counts.js';
import { deviceOf, encode, type Device } from '../../fabric/index.js';
import { addedOperations } from '../../fabric/operations/added.js';
import { checkLegality, toConfiguration } from '../../mapper/layout/index.js';
import type { MemoryContents } from '../../mapper/netlist.js';
import type { SplitKernel } from './partition/split.js';
import { copyName, declarationOf, headOf } from '../image/program.js';
import type { BufferDeclaration, DebugContext, Graphs, Image, ImageContext } from '../image/program.js';

/** One configuration of a context. A program that lies side by side may have others, its twins. */
export interface LaidOut extends DebugContext {
  readonly sites?: readonly number[];
  readonly isTwin?: boolean;
  readonly copy?: number;
}

export function assemble(program: Graphs, laidOut: readonly LaidOut[], splits: readonly SplitKernel[]): Image {
  const device = deviceOf(program.architecture);
  const memories = new Map<string, MemoryContents>(laidOut.flatMap(({ netlist }) => Object.entries(netlist.memories)));
  const keys = [...memories.keys()];
  const wholes = program.kernels.filter(({ name }) => splits.some(({ split }) => split.name === name));
  const buffers = [...program.buffers, ...splits.flatMap((split) => split.buffers.map(declarationOf))];
  const copies = buffers.map((buffer) => ({ ...buffer, name: copyName(buffer.name) }));
  const isUsed = ({ name }: BufferDeclaration): boolean =>
    [...memories.values()].some((contents) => contents.name === name);
  const [firsts, twins] = [false, true].map((second) => laidOut.filter(({ isTwin = false }) => isTwin === second));
  const assembled = (context: LaidOut): ImageContext => ({
    ...assembleContext(context, device, keys),
    sites: context.sites,
    copy: context.copy,
  });
  const contexts = firsts.map(({ kernel, netlist, layout }) => ({ kernel, netlist, layout }));
  return {
    ...headOf(program),
    buffers: [...buffers, ...copies.filter(isUsed)],
    memories: [...memories.values()],
    contexts: firsts.map(assembled),
    splits: splits.map(({ split }) => split),
    twins: twins.map(assembled),
    debug: {
      sources: sourcesUsed(program, contexts),
      contexts,
      ...(twins.length > 0 && { twins: twins.map(({ netlist, layout }) => ({ netlist, layout })) }),
      ...(wholes.length > 0 && { wholes }),
    },
  };
}

function assembleContext(context: DebugContext, device: Device, memoryKeys: readonly string[]): ImageContext {
  const { kernel, netlist, layout } = context;
  const { placement } = layout;
  const configuration = toConfiguration(netlist, layout, device);
  const faults = checkLegality(netlist, placement, configuration, device);
  if (faults.length > 0) throw new Error(`the layout of \`${kernel.name}\` is illegal: ${faults.join('; ')}`);
  const resultCells = (name: string): number[] =>
    netlist.results.find((result) => result.name === name)!.cells.map((cell) => placement[cell]);
  return {
    name: kernel.name,
    inputs: kernel.inputs,
    outputs: kernel.outputs,
    params: kernel.params,
    results: kernel.results.map(({ name, type }) => ({ name, type })),
    bits: encode(device, configuration),
    slots: netlist.parameters.map((slot) => ({ ...slot, cell: placement[slot.cell] })),
    resultCells: kernel.results.map(({ name }) => resultCells(name)),
    memoryCells: netlist.cells.flatMap(({ memory }, cell) =>
      memory === undefined ? [] : [{ cell: placement[cell], contents: memoryKeys.indexOf(memory) }],
    ),
    report: measure(context, device),
  };
}

function measure({ netlist, layout }: DebugContext, device: Device): ImageContext['report'] {
  const cells = countCells(netlist.cells);
  const area = areaOf(cells);
  const fromMacrocells = netlist.cells.filter((cell) => cell.macrocell);
  const instances = new Map<string, Set<number>>();
  for (const { macrocell } of netlist.cells) {
    if (macrocell) instances.set(macrocell.name, (instances.get(macrocell.name) ?? new Set()).add(macrocell.instance));
  }
  const operations = addedOperations(device.architecture).map(({ name }) => [
    name,
    netlist.cells.filter(({ fn }) => fn.kind === 'basic' && fn.added?.name === name).length,
  ]);
  return {
    cells,
    area,
    utilization: area / device.siteCount,
    wiringOnly: layout.wiringOnly.length,
    macrocells: Object.fromEntries([...instances.keys()].sort().map((name) => [name, instances.get(name)!.size])),
    ...(operations.length > 0 && { operations: Object.fromEntries(operations) }),
    macrocellShare: area === 0 ? 0 : areaOf(countCells(fromMacrocells)) / area,
    fmaxMHz: Math.floor(layout.fmaxMHz * 100 + 1e-6) / 100,
    interval: netlist.interval,
    latency: netlist.latency,
    limitedBy: netlist.limitedBy,
  };
}

/** Library files that gave the program nothing are left out. */
function sourcesUsed({ sources }: Graphs, contexts: readonly DebugContext[]): Record<string, string> {
  const origins = contexts.flatMap(({ kernel, netlist }) => [
    kernel,
    ...kernel.nodes,
    ...kernel.effects,
    ...kernel.buffers,
    ...netlist.cells,
    ...netlist.nets,
  ]);
  const used = new Set(origins.map(({ span }) => span.file));
  return Object.fromEntries(Object.entries(sources).filter(([name]) => used.has(name)));
}
