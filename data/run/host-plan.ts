/** Runs a shipped program through its host, a frame at a time. Video is read as it is needed. */
import { InputError, unknownName } from '../../contexts/errors.js';
import type { Machine } from '../../contexts/index.js';
import { formatCount } from '../../frontend/diagnostics.js';
import type { Host } from '../../media/hosts/host.js';
import type { Signal } from '../../media/hosts/signals.js';
import { startHost } from '../../media/hosts/start-host.js';
import { underlyingOf } from '../fixed-point.js';
import { OptionError } from '../options.js';
import { readSignals, type SignalFile, type SignalSource } from '../signals.js';
import type { Intake, Plan } from './execute.js';
import { HostOutputs } from './host-outputs.js';
import { entryOf, type ByName, type RunOptions } from './options.js';

export async function planHost(host: Host, { constants }: Machine, options: RunOptions): Promise<Plan> {
  if (options.load) throw new OptionError("--load fills external memory, which this program's host does itself");
  checkNames(Object.keys(options.inputs ?? {}), Object.keys(host.inputs), 'input');
  checkNames(Object.keys(options.params ?? {}), Object.keys(host.params), 'parameter');
  checkNames(Object.keys(options.lengths ?? {}), [], 'array');
  checkNames(options.outputs?.map(([name]) => name) ?? [], host.outputs, 'output');
  const fractions = host.fractions?.(constants) ?? {};
  const params = paramsOf(host, fractions, options);
  const sources = await readInputs(host, fractions, options);
  const rateFactor = host.rateFactor ? (params[host.rateFactor] ?? host.params[host.rateFactor].fallback) : 1;

  return (machine, sink) =>
    withFeeds([...sources], [], async (feeds) => {
      const leader = feeds.find(({ name }) => host.inputs[name].kind === 'picture');
      const { onProgress } = options;
      const run = startHost(host, machine, params, leader?.file.video ? undefined : onProgress);
      const outputs = new HostOutputs(host.outputs, { input: leader?.file, rateFactor, fractions, sink }, options);
      for (let inputs; (inputs = await nextFrame(feeds, leader));) {
        if (leader?.file.video) onProgress?.(leader.count - 1, undefined, 'frames');
        await outputs.add(run.add(inputs));
        if (!leader) break;
      }
      await outputs.add(run.end());
      const intakes = await intakesOf(feeds, leader);
      return { machine, outputs: outputs.finish(), results: [], figures: run.results(), shape: {}, intakes };
    });
}

function checkNames(given: readonly string[], names: readonly string[], what: string): void {
  const unknown = given.find((name) => !names.includes(name));
  if (unknown !== undefined) throw unknownName(`the program has no ${what}`, unknown, names);
}

function paramsOf(host: Host, fractions: ByName<number>, { params = {}, real }: RunOptions): ByName<number> {
  const values = Object.entries(params).map(([name, given]) => {
    const { lowest, highest } = host.params[name];
    const range = { lo: BigInt(lowest), hi: BigInt(highest) };
    const type = { bits: 53, signed: true, range, fraction: fractions[name] };
    return [name, Number(underlyingOf(given, type, real, () => `parameter \`${name}\``))];
  });
  return Object.fromEntries(values) as ByName<number>;
}

async function readInputs(
  { inputs }: Host,
  fractions: ByName<number>,
  options: RunOptions,
): Promise<Map<string, SignalSource>> {
  const sources = new Map<string, SignalSource>();
  for (const [name, input] of Object.entries(inputs)) {
    const path = entryOf(options.inputs, name);
    if (path !== undefined) {
      const port = { ...input, name, fraction: fractions[name] };
      const own = { ...options, columns: entryOf(options.columns, name) };
      sources.set(name, await readSignals(path, port, own, options.keepsVideo));
    } else if (!input.optional && !('fallback' in input)) {
      throw new OptionError(`the program reads \`${name}\`; give it a file with --in ${name}=PATH`);
    }
  }
  return sources;
}

/** An input while it is being read. */
class Feed {
  count = 0;
  last?: Signal;

  constructor(
    readonly name: string,
    readonly file: SignalFile,
  ) {}

  async advance(): Promise<boolean> {
    const signal = await this.file.next();
    if (!signal) return false;
    this.last = signal;
    this.count++;
    return true;
  }

  async describeLength(): Promise<string> {
    while (await this.advance());
    return `\`${this.name}\` has ${formatCount(this.count, 'frame')}`;
  }
}

/** Each source stays open until `use` is done. */
function withFeeds<T>(
  [first, ...rest]: readonly (readonly [string, SignalSource])[],
  open: readonly Feed[],
  use: (feeds: readonly Feed[]) => Promise<T>,
): Promise<T> {
  if (!first) return use(open);
  const [name, source] = first;
  return source((file) => withFeeds(rest, [...open, new Feed(name, file)], use));
}

/** The first picture sets the length. Each other input has a signal for every frame, or one for them all. */
async function nextFrame(feeds: readonly Feed[], leader?: Feed): Promise<ByName<Signal> | undefined> {
  if (leader && !(await leader.advance())) return undefined;
  for (const feed of feeds) {
    if (feed === leader || (await feed.advance()) || feed.count === 1) continue;
    throw new InputError(`${await feed.describeLength()}, and ${await leader!.describeLength()}`);
  }
  return Object.fromEntries(feeds.map(({ name, last }) => [name, last!]));
}

async function intakesOf(feeds: readonly Feed[], leader?: Feed): Promise<Intake[]> {
  const intakes: Intake[] = [];
  for (const feed of feeds.filter((feed) => feed !== leader)) {
    const taken = feed.count;
    while (await feed.advance());
    intakes.push({ kernel: '', input: feed.name, items: feed.count, taken, unit: 'frame', isMeasured: true });
  }
  return intakes;
}
