import type { Command } from 'commander';
import { compilingCommand, FILE_HELP, integerFrom } from './options.js';
import { withJobFlags } from './run.js';
import type { VerilogFlags } from './verilog/export.js';

export function verilogCommand(): Command {
  const command = compilingCommand('verilog')
    .summary('export the fabric and a program as Verilog')
    .description("export the fabric as Verilog, and with it a program's contexts and a test bench")
    .argument('[FILE]', FILE_HELP)
    .requiredOption('-o, --output <DIR>', 'the folder to write')
    .optionsGroup("The test bench's run (what is not given is random):")
    .option('--data-seed <N>', 'seed the random data (default: 1)', integerFrom(0, 2 ** 32 - 1));
  return withJobFlags(command).action(async (file: string | undefined, flags: VerilogFlags) =>
    (await import('./verilog/export.js')).exportVerilog(file, flags),
  );
}
