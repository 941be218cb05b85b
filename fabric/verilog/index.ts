/**
 * Verilog for the configurable fabric, and for a program on it.
 *
 *     rtl/         aram_fabric and all beneath it, one module a file
 *     contexts/    each context's bits, and a module of just its configured cells
 *     tb/          the test bench, and the script of launches that it checks
 */
import { CELL_KINDS } from '../cell-counts.js';
import type { Device } from '../device.js';
import { arrayModule, switchBoxName } from './array.js';
import { contextModules } from './context-module.js';
import { cellLibrary, fixedModules, fixedText, type Files } from './library.js';
import { portsModule } from './ports.js';
import type { ExportedContext } from './program.js';
import type { RecordedLaunch } from './recorder.js';
import { bitsPath, bitsText, scriptOf } from './script.js';
import { sizesHeader } from './sizes.js';
import { contextsModule, signatureHeader } from './test-bench.js';
import { tileModule } from './tiles.js';
import { fabricModule } from './top.js';

export type { Files } from './library.js';
export type { ExportedContext } from './program.js';
export { Recorder, type RecordedLaunch } from './recorder.js';

const WIRING = ['aram_cut', 'aram_reader', 'aram_driver', 'aram_flag_reader', 'aram_flag_box'];

export function exportFabric(device: Device): Files {
  const kinds = CELL_KINDS.filter((kind) => device.cellsOfKind[kind].length > 0);
  const files = {
    'rtl/aram_sizes.vh': sizesHeader(device),
    ...cellLibrary(device.architecture),
    ...fixedModules('rtl', [...WIRING, switchBoxName(device), 'aram_memory_bus', 'aram_sequencer']),
    ...Object.fromEntries(kinds.map((kind) => [`rtl/aram_${kind}_tile.v`, tileModule(device, kind)])),
    'rtl/aram_array.v': arrayModule(device),
    'rtl/aram_ports.v': portsModule(device),
    'rtl/aram_fabric.v': fabricModule(device),
  };
  return Object.fromEntries(
    Object.entries(files).map(([path, text]) => [path, path.endsWith('.v') ? waived(text) : text]),
  );
}

/** The waiver stands in each file, so that it needs no flag and reaches no other design. */
function waived(module: string): string {
  const reason = '// A configurable array has structural loops, which every legal configuration breaks.';
  return `${reason}\n/* verilator lint_off UNOPTFLAT */\n\n${module}/* verilator lint_on UNOPTFLAT */\n`;
}

/** The fabric too. `launches` come from a `Recorder` with `signLines`. */
export function exportProgram(
  device: Device,
  contexts: readonly ExportedContext[],
  launches: readonly RecordedLaunch[],
): Files {
  const modules = contextModules(device, contexts);
  return {
    ...exportFabric(device),
    ...Object.fromEntries(modules.map((module) => [`contexts/${module.name}.v`, module.text])),
    ...Object.fromEntries(modules.map((module) => [bitsPath(module), bitsText(module)])),
    ...fixedModules('tb', ['aram_tb', 'aram_cut']),
    'tb/fabric.vlt': fixedText('tb/fabric.vlt'),
    'tb/aram_signature.vh': signatureHeader(device),
    'tb/aram_contexts.v': contextsModule(device, modules),
    'tb/script.txt': scriptOf(device, modules, launches),
    Makefile: fixedText('tb/Makefile'),
  };
}
