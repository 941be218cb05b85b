import { Command } from 'commander';
import { loadArchitecture } from '../contexts/index.js';
import { byKind } from '../fabric/cell-counts.js';
import { bitLayout, deviceOf, PRESETS, type Architecture } from '../fabric/index.js';
import { siliconReport, type SiliconReport } from '../fabric/silicon/index.js';
import type { CellCounts } from '../contexts/index.js';
import { CELL_HEADINGS, cellColumns } from './report-text.js';
import { formatTable } from './table.js';
import { formatJson, print } from './terminal.js';

interface Summary extends SiliconReport {
  readonly name: string;
  readonly width: number;
  readonly height: number;
  readonly cells: CellCounts;
  readonly tracks: Architecture['tracks'];
  readonly configurationBits: number;
}

export function archCommand(): Command {
  return new Command('arch')
    .description('list the preset architectures, or print one as JSON to edit')
    .argument('[NAME]', 'a preset, or an architecture file to check')
    .option('--json', 'list as JSON')
    .action(async (name: string | undefined, { json }: { json?: boolean }) => {
      if (name !== undefined) return print(formatJson(loadArchitecture(name)));
      const summaries = Object.values(PRESETS).map(summarize);
      return print(json ? formatJson(summaries) : formatSummaries(summaries));
    });
}

function summarize(architecture: Architecture): Summary {
  const device = deviceOf(architecture);
  return {
    name: architecture.name,
    width: device.width,
    height: device.height,
    cells: byKind((kind) => device.cellsOfKind[kind].length),
    tracks: architecture.tracks,
    configurationBits: bitLayout(device).size,
    ...siliconReport(architecture),
  };
}

function formatSummaries(summaries: readonly Summary[]): string {
  const rows = summaries.map(({ name, width, height, cells, tracks, configurationBits }) => {
    return [name, `${width} × ${height}`, ...cellColumns(cells), tracks.word, tracks.flag, configurationBits];
  });
  return formatTable(['preset', 'sites', ...CELL_HEADINGS, 'word tracks', 'flag tracks', 'bits a context'], rows);
}
