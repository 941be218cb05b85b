import { InvalidArgumentError, Option, type Command } from 'commander';
import { COST_NAMES, type CostPair } from '../explore/costs.js';
import type { Axis, Shard } from '../explore/index.js';
import { SEARCH_NAMES } from '../media/motion/settings.js';
import type { ExploreFlags } from './explore/session.js';
import { assignment, FILE_HELP, integerFrom, meteredCommand, outputNamed, repeated } from './options.js';
import { withJobFlags } from './run.js';

export function exploreCommand(): Command {
  const command = meteredCommand('explore')
    .summary('sweep architectures, systems, constants and seeds')
    .description(
      'sweep architectures, systems, constants and seeds, and find the best trade-offs of area, time and energy',
    )
    .argument('[FILE]', FILE_HELP)
    .option(
      '--vary <KEY=A,B…>',
      'arch, system, size, tile, tracks, delays, clock, seed, step-cycles, max-area, a field such as delays.basic or ' +
        'system.bus.latency, param.NAME, search, range or a constant; keys joined by : vary together',
      repeated(axis),
    )
    .option('-o, --output <OUT.csv>', 'write the points; a sweep that is interrupted then resumes', outputNamed('.csv'))
    .option('--axes <X,Y>', `the costs to trade: two of ${COST_NAMES.join(', ')} (default: area,time)`, costs)
    .option('--plot <OUT.svg>', 'draw one cost against the other (default: beside the CSV file)', outputNamed('.svg'))
    .option('--jobs <N>', 'worker threads (default: one a core)', integerFrom(1, 256))
    .option('--shard <I/N>', 'do only the I-th of N parts, counting from 1', shard)
    .option('--merge <CSV...>', "join the shards' files, in place of a sweep")
    .optionsGroup('The work to time (default: one step):')
    .option('--stream <PATH>', 'decode this video')
    .option('--clip <PATH>', 'search this clip for motion, in place of a FILE')
    .addOption(new Option('--search <NAME>', 'with --clip: the algorithm (default: full)').choices(SEARCH_NAMES))
    .option('--frames <N>', 'with --stream or --clip: stop after this many frames', integerFrom(1));
  return withJobFlags(command).action(async (file: string | undefined, flags: ExploreFlags) =>
    (await import('./explore/session.js')).explore(file, flags),
  );
}

function axis(text: string): Axis {
  const [key, list] = assignment(text);
  const values = list.split(',').flatMap((written) => {
    const [, from, inclusive, to] = /^(\d{1,9})\.\.(=?)(\d{1,9})$/.exec(written.trim()) ?? [];
    if (from === undefined) return written.trim();
    const length = Number(to) - Number(from) + inclusive.length;
    if (length < 1 || length > 10_000) throw new InvalidArgumentError('A range must hold 1 to 10,000 values.');
    return Array.from({ length }, (_, index) => String(Number(from) + index));
  });
  if (values.includes('')) throw new InvalidArgumentError('Expected a value between each two commas.');
  return { key: key.trim(), values: [...new Set(values)] };
}

function costs(text: string): CostPair {
  const [x, y, ...more] = text.split(',').map((word) => COST_NAMES.find((name) => name === word.trim()));
  if (!x || !y || x === y || more.length > 0)
    throw new InvalidArgumentError(`Expected two of ${COST_NAMES.join(', ')}.`);
  return [x, y];
}

function shard(text: string): Shard {
  const [index, count] = (/^(\d{1,6})\/(\d{1,6})$/.exec(text) ?? []).slice(1).map(Number);
  if (!(index >= 1 && index <= count)) throw new InvalidArgumentError('Expected I/N, with I from 1 to N.');
  return { index, count };
}
