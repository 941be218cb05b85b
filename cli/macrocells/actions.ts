/** `arac macrocells list`, `show` and `check`. */
import { openLibrary } from '../../contexts/compiler/library.js';
import { findNamed } from '../../contexts/errors.js';
import { loadArchitecture } from '../../contexts/index.js';
import { deviceOf } from '../../fabric/index.js';
import { CompileError, type Diagnostic, type Macrocell } from '../../frontend/core.js';
import { checkMacrocell, describeFault, THOROUGH, type CheckResult } from '../../macrocells/check.js';
import type { MapOptions } from '../../mapper/index.js';
import { layOut } from '../../mapper/layout/index.js';
import type { MacrocellFlags } from '../macrocells.js';
import { checkOutputs, writeOutputs } from '../output.js';
import { CELL_HEADINGS, cellColumns } from '../report-text.js';
import { formatTable, indent } from '../table.js';
import { formatJson, print, showProgress } from '../terminal.js';
import { sourceOf, summarize, type Summary } from './summary.js';

interface Request {
  readonly chosen: readonly Macrocell[];
  readonly options: MapOptions;
  readonly sources: Readonly<Record<string, string>>;
  readonly flags: MacrocellFlags;
}

export async function runAction(
  action: 'list' | 'show' | 'check',
  names: readonly string[],
  flags: MacrocellFlags,
): Promise<void> {
  const { macrocells, sources } = openLibrary(flags.lib ?? []);
  const architecture = loadArchitecture(flags.arch);
  const visible = [...new Map(macrocells.map((macrocell) => [macrocell.name, macrocell])).values()];
  const chosen = names.map((name) =>
    findNamed(visible, (macrocell) => macrocell.name, name, 'the library has no macrocell'),
  );
  const options = { architecture, macrocells, clockMHz: flags.clock ?? architecture.clockMHz };
  try {
    await { list, show, check }[action]({ chosen: names.length > 0 ? chosen : visible, options, sources, flags });
  } catch (error) {
    throw error instanceof CompileError ? error.withSources(sources) : error;
  }
}

function costTable(summaries: readonly Summary[]): string {
  const rows = summaries.map(({ name, operands, cells, latency }) => [
    name,
    operands.join(', '),
    ...(cells ? [...cellColumns(cells), latency!] : Array<string>(CELL_HEADINGS.length + 1).fill('-')),
  ]);
  return formatTable(['macrocell', 'on', ...CELL_HEADINGS, 'latency'], rows);
}

async function list({ chosen, options, flags }: Request): Promise<void> {
  const summaries = chosen.map((macrocell) => summarize(macrocell, options).summary);
  const note = `Costs are for the operands shown, and latency is in cycles at ${options.clockMHz} MHz.`;
  await print(flags.json ? formatJson(summaries) : `${costTable(summaries)}\n\n${note}`);
}

async function show({ chosen: [macrocell], options, sources, flags }: Request): Promise<void> {
  const { output, seed = 1 } = flags;
  if (output !== undefined) checkOutputs([output], []);
  const { summary, mapped } = summarize(macrocell, options);
  if (!mapped) throw new CompileError([unusable(macrocell)]);
  const { architecture, clockMHz } = options;
  const { kernel, netlist, circuit } = mapped;
  const layout = layOut(netlist, deviceOf(architecture), { seed, clockMHz });
  if (output !== undefined) {
    const { drawContexts } = await import('../../view/index.js');
    const debug = { sources, contexts: [{ kernel, netlist, layout }] };
    await writeOutputs([[output, drawContexts({ name: macrocell.name, architecture, debug })]]);
  }
  const source = sourceOf(macrocell, sources);
  const timing = `Between streams, it runs at up to ${layout.fmaxMHz.toFixed(1)} MHz.`;
  const text = [source, costTable([summary]), `Its cells:\n${indent(circuit.trimEnd())}`, timing].join('\n\n');
  await print(flags.json ? formatJson({ ...summary, fmaxMHz: layout.fmaxMHz, source }) : text, [output]);
}

async function check({ chosen, flags }: Request): Promise<void> {
  const results = chosen.map((macrocell, index) => {
    showProgress('checking', index, chosen.length, 'macrocells');
    return checkMacrocell(macrocell, { ...THOROUGH, seed: flags.seed ?? THOROUGH.seed });
  });
  const verdict = ({ counterexample, mixes }: CheckResult): string =>
    counterexample ? 'WRONG' : mixes > 0 ? 'ok' : 'UNTESTED';
  const rows = results.map((result) => [result.name, result.mixes, result.exhaustive, result.cases, verdict(result)]);
  await print(
    flags.json
      ? formatJson(results)
      : formatTable(['macrocell', 'operand types', 'exhaustive', 'cases', 'result'], rows),
  );
  const faults = results.flatMap((result, index) => faultOf(chosen[index], result) ?? []);
  if (faults.length > 0) throw new CompileError(faults);
}

function unusable({ name, span }: Macrocell): Diagnostic {
  const help = 'give its inputs the types that it is meant for, and check that the array has its cells';
  return { span, message: `no \`cells\` block of \`${name}\` suits any of the sample operands`, help };
}

function faultOf(macrocell: Macrocell, { counterexample, mixes }: CheckResult): Diagnostic | undefined {
  if (!counterexample) return mixes > 0 ? undefined : unusable(macrocell);
  return describeFault(macrocell, counterexample);
}
