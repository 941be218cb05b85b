import type { Device } from '../../fabric/device.js';
import { CompileError, type Diagnostic, type Note, type Sources } from '../../frontend/diagnostics.js';
import type { Netlist } from '../netlist.js';
import { placeName, plural } from './fit.js';
import type { Grid } from './grid.js';
import type { Conflict, Layout } from './types.js';

const CONFLICTS_SHOWN = 6;

/** A context that fits the array's cells but not its lines. `layout` is the nearest miss, with its conflicts. */
export class UnroutableError extends CompileError {
  constructor(
    diagnostics: readonly Diagnostic[],
    readonly layout: Layout,
    sources: Sources = {},
  ) {
    super(diagnostics, sources);
  }

  override withSources(sources: Sources): UnroutableError {
    return new UnroutableError(this.diagnostics, this.layout, { ...sources, ...this.sources });
  }
}

export function unroutable(netlist: Netlist, layout: Layout, grid: Grid, attempts: number): UnroutableError {
  const { conflicts } = layout;
  const notes = conflicts.slice(0, CONFLICTS_SHOWN).map((conflict) => describeConflict(netlist, conflict, grid.device));
  if (conflicts.length > notes.length) notes.push({ message: `and ${conflicts.length - notes.length} more` });
  const diagnostic = {
    span: netlist.nets[conflicts[0].nets[0]].span,
    message:
      `\`${netlist.name}\` does not route on ${placeName(grid)}: after ${plural(attempts, 'attempt')}, ` +
      `signals still compete for ${plural(conflicts.length, 'line')}`,
    notes,
    help:
      'try another --seed or a lower --clock; use fewer lanes or narrower values; split the kernel; ' +
      'or choose an array with more sites or tracks with --arch',
  };
  return new UnroutableError([diagnostic], layout);
}

function describeConflict({ nets }: Netlist, conflict: Conflict, device: Device): Note {
  const line = conflict.kind === 'word' ? device.wordLineName(conflict.line) : device.flagLineName(conflict.line);
  const names = conflict.nets.map((net) => `\`${nets[net].name}\``);
  return { span: nets[conflict.nets.at(-1)!].span, message: `${names.join(' and ')} compete for the ${line}` };
}
