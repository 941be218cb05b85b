#!/usr/bin/env node
import { isAddressSpaceTight, runAgainWithChecks } from './address-space.js';
import { loadBundled } from './bundled.js';

process.exitCode = await (isAddressSpaceTight() ? runAgainWithChecks() : runHere());

async function runHere(): Promise<number> {
  // A stack trace should name modules and functions.
  const bundled = process.env.ARAC_DEBUG ? undefined : loadBundled();
  const { reportFault, runCli } = bundled?.program ?? (await import('./program.js'));
  // A failed write also reaches the command that made it, which reports it.
  process.stdout.on('error', () => {});
  process.stderr.on('error', () => {});
  process.on('uncaughtException', (error) => process.exit(reportFault(error)));
  return runCli(process.argv.slice(2));
}
