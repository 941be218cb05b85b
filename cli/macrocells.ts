import type { Command } from 'commander';
import { compilingCommand, outputNamed, UsageError } from './options.js';
import type { CompileFlags } from './options.js';

export interface MacrocellFlags extends CompileFlags {
  readonly output?: string;
}

export function macrocellsCommand(): Command {
  return compilingCommand('macrocells', ['--define', '--width', '--silicon'])
    .summary('list, show or check the macrocells')
    .description("list the macrocells, show one's cost and cells, or check implementations against behaviours")
    .argument('[ACTION]', 'list (the default), show or check')
    .argument('[NAME...]', 'the macrocell to show, or those to list or check (default: all)')
    .option('-o, --output <OUT.svg>', 'with show: draw it placed and routed', outputNamed('.svg'))
    .action(macrocells);
}

async function macrocells(action: string = 'list', names: string[], flags: MacrocellFlags): Promise<void> {
  if (action !== 'list' && action !== 'show' && action !== 'check') {
    throw new UsageError(`unknown action '${action}'; expected list, show NAME or check`);
  }
  if (action === 'show' && names.length !== 1) throw new UsageError('show takes the name of one macrocell');
  if (action !== 'show' && flags.output !== undefined) throw new UsageError('only show draws; leave out --output');
  const { runAction } = await import('./macrocells/actions.js');
  await runAction(action, names, flags);
}
