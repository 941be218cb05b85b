/** What `arac macrocells` says of one macrocell. */
import type { CellCounts } from '../../fabric/cell-counts.js';
import { CompileError, type Kernel, type Macrocell, type Range } from '../../frontend/core.js';
import { sampleOperands, typeName } from '../../macrocells/operands.js';
import { mapKernel, NoMacrocellError, specimenOf } from '../../mapper/index.js';
import type { MapOptions, Netlist } from '../../mapper/index.js';

export interface Summary {
  readonly name: string;
  readonly doc: string;
  readonly file: string;
  /** The operand types that the figures are for. Without any that suit it, it has no figures. */
  readonly operands: readonly string[];
  readonly cells?: CellCounts;
  /** In cycles. */
  readonly latency?: number;
}

export interface Mapped {
  readonly kernel: Kernel;
  readonly netlist: Netlist;
  readonly circuit: string;
}

/** Maps a macrocell on the plainest operands that it has cells for. */
export function summarize(macrocell: Macrocell, options: MapOptions): { summary: Summary; mapped?: Mapped } {
  const { name, doc, span } = macrocell;
  const about = { name, doc, file: span.file };
  const operands = sampleOperands(macrocell).find((ranges) => suits(macrocell, ranges));
  try {
    if (!operands) return { summary: { ...about, operands: [] } };
    const { cells, circuit, kernel } = specimenOf(macrocell, operands, options);
    const netlist = mapKernel(kernel, options);
    return {
      summary: { ...about, operands: operands.map(typeName), cells, latency: netlist.latency },
      mapped: { kernel, netlist, circuit },
    };
  } catch (error) {
    if (error instanceof NoMacrocellError) return { summary: { ...about, operands: [] } };
    throw error;
  }
}

/** Operands that make it a constant show nothing. */
function suits(macrocell: Macrocell, operands: readonly Range[]): boolean {
  try {
    const { nodes, result } = macrocell.behaviour(operands);
    return !['const', 'argument'].includes(nodes[result].op) && macrocell.implementations(operands).length > 0;
  } catch (error) {
    if (error instanceof CompileError) return false;
    throw error;
  }
}

/** The declaration as written: from its comment to the next line that closes a block at the margin. */
export function sourceOf({ span }: Macrocell, sources: Readonly<Record<string, string>>): string {
  const lines = sources[span.file].split('\n');
  const start = lines.slice(0, span.line - 1).findLastIndex((line) => !line.startsWith('///')) + 1;
  const end = lines.findIndex((line, index) => index >= span.line - 1 && /^(\}|macrocell.*\}\s*$)/.test(line));
  return lines.slice(start, end < 0 ? undefined : end + 1).join('\n');
}
