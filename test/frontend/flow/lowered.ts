/** Runs the lowered kernels of a program's procedures on the graph interpreter, with no mapper in between. */
import { declarationOf } from '../../../contexts/image/program.js';
import { Accounts } from '../../../contexts/runtime/backend.js';
import { dataflowBackend } from '../../../contexts/runtime/dataflow-backend.js';
import { HostMachine } from '../../../contexts/runtime/machine.js';
import { lowerProcedure, type Target } from '../../../frontend/flow/lower.js';
import type { Kernel } from '../../../frontend/graph.js';
import { loadGraphs, type CompileOptions, type Machine } from '../../../index.js';

/** A context holds `room` operations. A port serves one access a cycle. */
export function targetOf(room: number): Target {
  const map = ({ nodes, effects }: Kernel) => {
    const area = nodes.filter(({ op }) => !['const', 'param', 'wrap'].includes(op)).length;
    const interval = Math.max(
      1,
      nodes.filter(({ op }) => op === 'load').length,
      effects.filter(({ op }) => op === 'store').length,
    );
    return area <= room ? { area: area + 1, interval, latency: 0 } : undefined;
  };
  return {
    map,
    basicCells: room,
    memoryCells: 16,
    depths: { register: 16, memory: 256 },
    launchCycles: 47,
    externalCycles: 75,
  };
}

export async function openLowered(
  source: string,
  name: string,
  room: number,
  options: CompileOptions = {},
): Promise<Machine> {
  const graphs = await loadGraphs({ source, name }, options);
  const lowered = (graphs.routines ?? []).map(({ procedure }) => ({
    procedure,
    ...lowerProcedure(procedure, targetOf(room)),
  }));
  const backend = dataflowBackend({
    ...graphs,
    routines: lowered,
    kernels: [...graphs.kernels, ...lowered.flatMap(({ kernels }) => kernels)],
    buffers: [...graphs.buffers, ...lowered.flatMap(({ buffers }) => buffers.map(declarationOf))],
  });
  return new HostMachine('dataflow', backend, new Accounts(), { maxCycles: 5_000_000 });
}
