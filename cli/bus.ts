import { Command, InvalidArgumentError, Option } from 'commander';
import { parseInteger } from '../data/number-text.js';
import { BUS_VARIANTS, type BusVariant } from '../fabric/system/edge-master.js';
import { NOISES, type Noise } from '../fabric/system/edge-noise.js';
import { runTrial, type Trial, type TrialReport } from '../fabric/system/edge-trial.js';
import { BusWaveform } from '../fabric/system/edge-waveform.js';
import { formatInteger } from '../frontend/diagnostics.js';
import { seededRandom } from '../media/hosts/random.js';
import { integerFrom, outputNamed, repeated, UsageError } from './options.js';
import { checkOutputs, writeOutputs } from './output.js';
import { formatPercent, formatTable } from './table.js';
import { formatJson, print } from './terminal.js';

interface Flags {
  readonly variant?: BusVariant;
  readonly glitches: number;
  readonly noise: Noise;
  readonly seed: number;
  readonly vcd?: string;
  readonly json?: boolean;
}

/** Eight slaves of the patent's size. */
const [SLAVE_WORDS, ADDRESSES] = [0x200, 0x1000];
const MAX_WORDS = 16_384;
const DEFAULT_TRANSFERS = ['write:0:16', 'read:0:16'];

export function busCommand(): Command {
  return new Command('bus')
    .description('simulate the burst bus edge by edge, with glitches on its wires')
    .argument(
      '[TRANSFER...]',
      `read:ADDRESS:WORDS or write:ADDRESS:WORDS (default: ${DEFAULT_TRANSFERS.join(' ')})`,
      repeated(transfer),
    )
    .addOption(new Option('--variant <NAME>', 'only this one (default: all)').choices(BUS_VARIANTS))
    .option('--glitches <N>', 'how many periods have a glitch', integerFrom(0), 2)
    .addOption(new Option('--noise <KIND>', 'what a glitch hits').choices(Object.keys(NOISES)).default('strobe'))
    .option('--seed <N>', 'seed the places of the glitches', integerFrom(0, 2 ** 32 - 1), 1)
    .option('--vcd <OUT.vcd>', 'write the waveforms', outputNamed('.vcd'))
    .option('--json', 'report as JSON')
    .action(simulate);
}

async function simulate(
  given: Trial['transfers'],
  { variant, glitches, noise, seed, vcd, json }: Flags,
): Promise<void> {
  const transfers = given.length > 0 ? given : DEFAULT_TRANSFERS.map(transfer);
  const words = transfers.reduce((sum, { words }) => sum + words, 0);
  if (words > MAX_WORDS) {
    throw new UsageError(
      `the transfers have ${formatInteger(words)} words, and the limit is ${formatInteger(MAX_WORDS)}`,
    );
  }
  if (vcd !== undefined) checkOutputs([vcd]);
  const waveform = vcd === undefined ? undefined : new BusWaveform();
  const reports = (variant ? [variant] : BUS_VARIANTS).map((variant) => {
    const trial = { transfers, noise, glitches, random: seededRandom(seed), onStep: waveform?.recorder(variant) };
    return runTrial({ variant, slaveWords: SLAVE_WORDS }, trial);
  });
  if (waveform) await writeOutputs([[vcd!, waveform.finish()]]);
  await print(json ? formatJson(reports) : formatReports(reports), [vcd]);
}

function transfer(text: string): Trial['transfers'][number] {
  const [, direction, ...numbers] = /^(read|write):([^:]+):([^:]+)$/.exec(text) ?? [];
  const [address, words] = numbers.map((number) => Number(parseInteger(number)));
  if (!(address >= 0 && words >= 1)) {
    throw new InvalidArgumentError('Expected read:ADDRESS:WORDS or write:ADDRESS:WORDS, with at least one word.');
  }
  if (address + words > ADDRESSES) {
    throw new InvalidArgumentError(`The slaves' last word is at 0x${(ADDRESSES - 1).toString(16)}.`);
  }
  return { isWrite: direction === 'write', address, words };
}

function formatReports(reports: readonly TrialReport[]): string {
  const rows = reports.map(({ variant, periods, efficiency, glitches, slips, clashes, wrongReads, wrongInMemory }) => {
    return [variant, periods.total, formatPercent(efficiency), glitches, slips, clashes, wrongReads, wrongInMemory];
  });
  const faults = ['slips', 'clashes', 'wrong reads', 'wrong in memory'];
  return formatTable(['variant', 'periods', 'efficiency', 'glitches', ...faults], rows);
}
