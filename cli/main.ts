#!/usr/bin/env node
import { reportFault, runCli } from './program.js';

// A failed write also reaches the command that made it, which reports it.
process.stdout.on('error', () => {});
process.stderr.on('error', () => {});
process.on('uncaughtException', (error) => process.exit(reportFault(error)));

process.exitCode = await runCli(process.argv.slice(2));
