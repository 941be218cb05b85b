/** `arac silicon`: an estimate from a table, which it first measures if asked. */
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, loadArchitecture, loadImage, loadSystem, type Architecture } from '../../contexts/index.js';
import { fileError, MEGABYTE, readText } from '../../contexts/node/files.js';
import { OSU018, withMeasuredDelays, type SiliconTable } from '../../fabric/silicon/index.js';
import { compileOptionsOf, type CompileFlags } from '../options.js';
import { checkOutputs, writeOutputs } from '../output.js';
import { formatJson, print, showProgress, warn } from '../terminal.js';
import { checkFolder } from '../verilog/folder.js';
import { clocksOf, estimateOf, formatClocks, formatEstimate, formatSynthesis, synthesisOf } from './describe.js';
import { Library } from './library.js';
import { measureArchitecture, measureTable, type MeasuredArchitecture } from './measure.js';
import { retime } from './retime.js';
import { inWorkshop } from './workshop.js';

export interface SiliconFlags extends CompileFlags {
  readonly system?: string;
  readonly output?: string;
  readonly liberty?: string;
  readonly delaysOnly?: boolean;
  readonly wirePitch?: number;
  readonly wireCapacitance?: number;
}

export const DEBIAN_LIBERTY = '/usr/share/qflow/tech/osu018/osu018_stdcells.lib';
const LIBERTY_LIMIT = 256 * MEGABYTE;

interface Measured extends MeasuredArchitecture {
  readonly table: SiliconTable;
}

export async function runSilicon(file: string | undefined, flags: SiliconFlags): Promise<void> {
  const { output } = flags;
  const system = flags.system === undefined ? undefined : loadSystem(flags.system);
  const image = file === undefined ? undefined : await loadImage(file, compileOptionsOf(flags));
  const architecture = image?.architecture ?? loadArchitecture(flags.arch);
  const made = output === undefined ? undefined : await measureInto(output, architecture, flags);
  const table = made?.table ?? flags.silicon ?? OSU018;

  const estimate = estimateOf(architecture, table, system);
  const synthesis = made && synthesisOf(architecture, table, made, made.files);
  const contexts = image && retime(image, made?.architecture ?? withMeasuredDelays(architecture, table));
  const clocks = contexts && clocksOf(contexts, made ? architecture.name : 'aram');
  if (flags.json) return print(formatJson({ ...estimate, ...synthesis, ...clocks }));
  const sections = [formatEstimate(estimate), synthesis && formatSynthesis(synthesis), clocks && formatClocks(clocks)];
  return print(sections.filter(Boolean).join('\n\n'));
}

async function measureInto(
  folder: string,
  architecture: Architecture,
  flags: SiliconFlags,
): Promise<Measured & { files: string[] }> {
  checkFolder(folder);
  const files = ['architecture.json', ...(flags.delaysOnly ? [] : ['silicon.json'])].map((name) => join(folder, name));
  const inputs = [flags.arch, flags.system, flags.liberty].filter((path) => path !== undefined);
  await inFolder(folder, { keep: false }, async () => checkOutputs(files, inputs));
  const measured = await synthesise(architecture, flags);
  const contents = [measured.architecture, measured.table].map((value) => `${formatJson(value)}\n`);
  await inFolder(folder, { keep: true }, () => writeOutputs(files.map((path, index) => [path, contents[index]])));
  return { ...measured, files };
}

async function synthesise(architecture: Architecture, flags: SiliconFlags): Promise<Measured> {
  const {
    delaysOnly,
    silicon = OSU018,
    wirePitch = OSU018.wires.pitchUm,
    wireCapacitance = OSU018.wires.fFPerUm,
  } = flags;
  const library = readLibrary(flags.liberty);
  if (delaysOnly && library.name !== silicon.process) {
    const help = 'name the right one with --silicon, or leave out --delays-only';
    throw new InputError(`${library.file} is ${library.name}, but the table is for ${silicon.process}; ${help}`);
  }
  if (!delaysOnly && !library.hasInternalPower) {
    warn(`${library.file} has no \`internal_power\` tables, so its energies count only the charging of pins and wires`);
  }
  return inWorkshop(library, async (workshop) => {
    workshop.onProgress = (done, total) => showProgress('synthesising', done, total, 'parts');
    const table = delaysOnly ? silicon : await measureTable(workshop, { pitchUm: wirePitch, fFPerUm: wireCapacitance });
    return { table, ...(await measureArchitecture(workshop, architecture, table)) };
  });
}

function readLibrary(path?: string): Library {
  if (path === undefined && !existsSync(DEBIAN_LIBERTY)) {
    throw new InputError("there is no cell library: name one with --liberty, or install Debian's qflow-tech-osu018");
  }
  const file = path ?? DEBIAN_LIBERTY;
  if (/\.(gz|db)$/i.test(file)) throw new InputError(`${file}: a Liberty file must be plain text`);
  return new Library(readText(file, LIBERTY_LIMIT), file);
}

/** The folders that this makes stay only if the work succeeds, and they are to be kept. */
async function inFolder(folder: string, { keep }: { keep: boolean }, work: () => Promise<void>): Promise<void> {
  let made: string | undefined;
  try {
    made = mkdirSync(folder, { recursive: true });
    await work();
    if (keep) made = undefined;
  } catch (error) {
    throw fileError('write', folder, error);
  } finally {
    if (made !== undefined) rmSync(made, { recursive: true, force: true });
  }
}
