import { InvalidArgumentError, Option, type Command } from 'commander';
import { compilingCommand, FILE_HELP, UsageError } from './options.js';
import type { SiliconFlags } from './silicon/session.js';

const SYNTHESIS_FLAGS = ['liberty', 'delaysOnly', 'wirePitch', 'wireCapacitance'] as const;

export function siliconCommand(): Command {
  const ofTable = (flags: string, help: string): Option =>
    new Option(flags, help).argParser(upTo(1000)).conflicts('delaysOnly');
  return compilingCommand('silicon')
    .summary("estimate an architecture's area, or measure it in a cell library")
    .description("estimate an architecture's area; with -o, measure its parts and delays with Yosys and OpenSTA")
    .argument('[FILE]', `a program to time again under measured delays: ${FILE_HELP}`)
    .option('--system <NAME|FILE>', "also price this system's cache")
    .optionsGroup('Synthesis:')
    .option('-o, --output <DIR>', 'write silicon.json, the table, and architecture.json, with measured delays')
    .option('--liberty <FILE>', "the cell library (default: that of Debian's qflow-tech-osu018)")
    .option('--delays-only', 'keep the table in use, and write only architecture.json')
    .addOption(ofTable('--wire-pitch <UM>', 'the pitch of the tracks, in µm (default: 1)'))
    .addOption(ofTable('--wire-capacitance <FF>', 'their capacitance, in fF a µm (default: 0.112)'))
    .action(async (file: string | undefined, flags: SiliconFlags) => {
      checkFlags(flags);
      await (await import('./silicon/session.js')).runSilicon(file, flags);
    });
}

function checkFlags(flags: SiliconFlags): void {
  if (flags.output === undefined && SYNTHESIS_FLAGS.some((flag) => flags[flag] !== undefined)) {
    throw new UsageError('a synthesis writes files; give -o a folder');
  }
  if (flags.output !== undefined && flags.silicon && !flags.delaysOnly) {
    throw new UsageError('-o makes a new table; to keep that of --silicon, add --delays-only');
  }
}

function upTo(most: number): (text: string) => number {
  return (text) => {
    if (text.trim() !== '' && Number(text) >= 0 && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a number from 0 to ${most}.`);
  };
}
