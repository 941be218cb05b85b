/** The `arac` command: its subcommands, and how faults become messages and exit codes. */
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { CompileError, isUserFacing } from '../contexts/index.js';
import { OptionError } from '../data/options.js';
import { loadCommands } from './commands.js';
import { UsageError } from './options.js';
import { isClosedPipe } from './output.js';
import { stopProgress } from './terminal.js';

const require = createRequire(import.meta.url);

const EXIT = { success: 0, fault: 1, usage: 2 };

const FIRST_STEPS = `
To begin:
  arac compile builtin:idct
  arac view builtin:idct -o idct.html
  arac run kernel.ara --in x=samples.txt --out y=result.txt
  arac decode clip.mpg -o clip.y4m

The manual starts at ${join(dirname(require.resolve('arac/package.json')), 'docs', 'learn', 'tutorial.md')}`;

/** Gives the exit code. */
export async function runCli(args: readonly string[]): Promise<number> {
  try {
    await createProgram(await loadCommands(args[0])).parseAsync(spreadAssignments(args), { from: 'user' });
    return EXIT.success;
  } catch (error) {
    return reportFault(error);
  } finally {
    stopProgress();
  }
}

function createProgram(commands: readonly Command[]): Command {
  const { version, description } = require('arac/package.json') as Record<string, string>;
  const program = new Command('arac').description(description).version(version).exitOverride();
  program.showHelpAfterError('(arac --help lists the commands)').addHelpText('after', FIRST_STEPS);
  program.configureHelp({ subcommandTerm: (command) => command.name() });
  for (const command of commands) program.addCommand(command);
  for (const command of program.commands) throwInsteadOfExiting(command);
  return program;
}

function throwInsteadOfExiting(command: Command): void {
  command.exitOverride().showHelpAfterError(`(arac ${command.name()} --help lists the options)`);
  command.commands.forEach(throwInsteadOfExiting);
}

/** `--in a=x b=y` means `--in a=x --in b=y`. A variadic option would swallow a FILE that came after it. */
function spreadAssignments(args: readonly string[]): string[] {
  const spread: string[] = [];
  for (const argument of args) {
    const option = spread.at(-2) ?? '';
    const isAssignment = /^[^-=/][^=/]*=/.test(argument);
    if (isAssignment && ['--in', '--out', '--param', '--column', '--channel', '--length'].includes(option))
      spread.push(option);
    spread.push(argument);
  }
  return spread;
}

/** Gives the exit code. */
export function reportFault(error: unknown): number {
  stopProgress();
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.usage;
  if (isClosedPipe(error)) return EXIT.success;
  process.stderr.write(`${describe(error)}\n`);
  return error instanceof UsageError || error instanceof OptionError ? EXIT.usage : EXIT.fault;
}

function describe(error: unknown): string {
  if (error instanceof CompileError) return error.message;
  if (isUserFacing(error)) return `error: ${error.message}`;
  if (error instanceof RangeError && /could not allocate|allocation failed|out of memory/i.test(error.message)) {
    return `error: out of memory (${error.message}); use fewer --jobs, or raise \`ulimit -v\``;
  }
  if (!(error instanceof Error)) return `internal error: ${String(error)}`;
  if (process.env.ARAC_DEBUG) return `internal error: ${error.stack}`;
  return `internal error: ${error.message}\nThis is a fault in arac. ARAC_DEBUG=1 shows where it happened.`;
}
