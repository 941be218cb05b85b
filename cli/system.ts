import { Command } from 'commander';
import { loadSystem, type System } from '../contexts/index.js';
import { SYSTEMS } from '../fabric/system/index.js';
import { formatTable } from './table.js';
import { formatJson, print } from './terminal.js';

export function systemCommand(): Command {
  return new Command('system')
    .description('list the preset systems (memory and host), or print one as JSON to edit')
    .argument('[NAME]', 'a preset, or a system file to check')
    .option('--json', 'list as JSON')
    .action((name: string | undefined, { json }: { json?: boolean }) => {
      if (name !== undefined) return print(formatJson(loadSystem(name)));
      const systems = Object.values(SYSTEMS);
      return print(json ? formatJson(systems) : formatSystems(systems));
    });
}

function formatSystems(systems: readonly System[]): string {
  const rows = systems.map(({ name, bus, cache, host }) => {
    return [name, bus.kind, bus.latency, cache.kind, host.launch, host.field, host.job];
  });
  return formatTable(['preset', 'bus', 'latency', 'cache', 'host: a launch', 'a field', 'a job'], rows);
}
