import { Command } from 'commander';
import { loadArchitecture } from '../contexts/index.js';

interface Flags {
  readonly arch?: string;
  readonly lib?: string[];
}

export function lspCommand(): Command {
  return new Command('lsp')
    .description('serve an editor with errors, ranges, definitions and costs')
    .option('--stdio', 'talk over standard input and output, which is the only way')
    .option('--arch <NAME|FILE>', 'the array to check and compile for')
    .option('--lib <DIR>', 'a folder of further macrocells', (folder, all: string[] = []) => [...all, folder])
    .action(async ({ arch, lib }: Flags) => {
      const settings = { arch: loadArchitecture(arch), lib };
      const { serve } = await import('../lsp/server.js');
      serve(process.stdin, process.stdout, settings);
    });
}
