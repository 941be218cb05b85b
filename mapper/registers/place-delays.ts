/** Finds a home for every delay of a retimed circuit: in a register that a cell has anyway, or in a cell of its own. */
import type { CellCounts } from '../../fabric/cell-counts.js';
import {
  inputKey,
  inverted,
  type Circuit,
  type DelayUnit,
  type Signal,
  type Use,
  type Wire,
} from '../circuit/circuit.js';
import { twinOf } from '../circuit/polarity.js';
import { isMovableDelay } from '../circuit/properties.js';
import type { Builder } from '../lower/builder.js';
import { absorb, canJoinReaders, canJoinSource, dutyOf } from './absorb.js';
import {
  canReadSelf,
  canRegisterInput,
  canRegisterOutput,
  plainDuty,
  readSelf,
  takeHiddenY,
  takeRegister,
} from './cell-registers.js';
import { DelayCells, type Slack } from './delay-cells.js';
import { isSignTap, planTaps, type Tap } from './taps.js';

/** Pinned delays go first, as they need an enable or an initial value as well as a register. */
export function placeDelays(newBuilder: () => Builder, available: CellCounts): void {
  const { circuit } = newBuilder();
  const cells = new DelayCells(newBuilder, available);
  const builderAt = (signal: Signal): Builder => Object.assign(newBuilder(), { origin: signal.unit.origin });
  const pinned = circuit.all('delay').filter((delay) => delay.pinned);
  const homeless = pinned.filter((delay) => !absorbWhole(builderAt(delay.outputs.q), delay));
  const placed: Placed[] = [];
  const length = ({ steps }: DelayUnit): number => Math.max(steps, circuit.depths.register);
  for (const delay of homeless.sort((a, b) => length(a) - length(b))) {
    const { q } = delay.outputs;
    const key = [delay.inputs.data, delay.inputs.enable, delay.initial].map(inputKey).join();
    const shorter = delay.steps > circuit.depths.register ? shorterDelay(placed, key, delay.steps) : undefined;
    const from = shorter ?? { output: delay.inputs.data, steps: 0 };
    const args = [builderAt(q), from.output, delay.steps - from.steps, dutyOf(delay)] as const;
    const output = q.kind === 'word' ? cells.word(...args, 'none') : cells.flag(...args);
    placed.push({ key, steps: delay.steps, output });
    circuit.replace(q, output);
    circuit.remove(delay);
  }
  const sources = new Set(circuit.units.filter(isMovableDelay).map((delay) => delay.inputs.data.signal!));
  for (const signal of sources) {
    if (signal.kind === 'word') placeWordTaps(builderAt(signal), cells, signal);
    else placeFlagTaps(builderAt(signal), cells, signal);
  }
}

/** A pinned delay that has been given cells. Those with one `key` differ only in their lengths. */
interface Placed {
  readonly key: string;
  readonly steps: number;
  readonly output: Wire;
}

/** A delay that is too long for one cell goes on from the end of the longest that is shorter. */
function shorterDelay(placed: readonly Placed[], key: string, steps: number): Placed | undefined {
  const shorter = placed.filter((other) => other.key === key && other.steps < steps);
  return shorter.sort((a, b) => b.steps - a.steps)[0];
}

/** A word's delay of two steps fits between a source and its readers. */
function absorbWhole(builder: Builder, delay: DelayUnit): boolean {
  const { circuit } = builder;
  if (delay.steps === 1) return absorb(circuit, delay);
  const readers = circuit.usesOf(delay.outputs.q);
  const isApart = readers.every(({ unit }) => unit !== delay.inputs.data.signal?.unit);
  if (delay.steps > 2 || !isApart || !canJoinSource(circuit, delay) || !canJoinReaders(delay, readers)) return false;
  const first = builder.delay('word', 1);
  first.unit.initial = delay.initial;
  first.unit.inputs.data = delay.inputs.data;
  first.unit.inputs.enable = delay.inputs.enable;
  delay.inputs.data = first.q;
  delay.steps = 1;
  return absorb(circuit, first.unit) && absorb(circuit, delay);
}

type Reader = Use & Tap & { readonly invert: boolean };

/** Takes the movable delays off a signal, and returns everything that read it or them. */
function takeReaders(circuit: Circuit, signal: Signal): Reader[] {
  const reader = (use: Use, depth: number): Reader => ({
    ...use,
    depth,
    flexible: canRegisterInput(use, plainDuty('word')),
    invert: (use.unit.inputs[use.pin] as Wire).invert,
  });
  return circuit.usesOf(signal).flatMap((use) => {
    const { unit } = use;
    if (!isMovableDelay(unit)) return [reader(use, 0)];
    circuit.remove(unit);
    return circuit.usesOf(unit.outputs.q).map((later) => reader(later, unit.steps));
  });
}

function registerOutput(circuit: Circuit, signal: Signal): void {
  takeRegister(signal.unit, signal.pin, plainDuty(signal.kind));
  for (const bit of circuit.probesOn(signal)) bit.cycle++;
}

function placeWordTaps(builder: Builder, cells: DelayCells, signal: Signal): void {
  const { circuit } = builder;
  const { unit: source } = signal;
  const duty = plainDuty('word');
  const canRegister = canRegisterOutput(signal, duty);
  const all = takeReaders(circuit, signal);
  const own = all.filter((reader) => canRegister && reader.depth === 1 && canReadSelf(reader, signal));
  const readers = all.filter((reader) => !own.includes(reader));
  const { registered, points } = planTaps(readers, canRegister);
  if (registered) registerOutput(circuit, signal);
  else if (own.length > 0) takeHiddenY(source, duty);
  own.forEach(readSelf);

  const depths = [+registered, ...points];
  const pointOf = ({ depth }: Reader): number => depths.findLast((point) => point <= depth)!;
  let wire: Wire = { signal, invert: false };
  depths.forEach((point, index) => {
    const served = readers.filter((reader) => pointOf(reader) === point);
    const startsEarly =
      index > 1 || (source.registers[signal.pin] !== undefined && !source.bypassY) || source.kind === 'take';
    const endsSoon = served.every(({ depth, unit }) => depth > point || Object.keys(unit.outputs).length === 0);
    const slack: Slack = endsSoon ? 'after' : startsEarly ? 'before' : 'none';
    if (index > 0) wire = cells.word(builder, wire, point - depths[index - 1], duty, slack);
    for (const { unit, pin, depth } of served) {
      unit.inputs[pin] = wire;
      if (depth > point) takeRegister(unit, pin, duty);
    }
  });
}

function placeFlagTaps(builder: Builder, cells: DelayCells, signal: Signal): void {
  const { circuit } = builder;
  const duty = plainDuty('flag');
  const connect = (readers: readonly Reader[], depth: number, wire: Wire): void => {
    for (const reader of readers) {
      if (reader.depth === depth) reader.unit.inputs[reader.pin] = inverted(wire, reader.invert);
    }
  };
  let readers = takeReaders(circuit, signal);
  const twin = twinOf(signal);
  if (twin && readers.some(({ depth }) => depth === 0)) {
    connect(readers, 0, inverted(circuit.output(signal.unit, twin.pin, 'flag'), twin.invert));
    readers = readers.filter(({ depth }) => depth > 0);
  }
  const { registered, points } = planTaps(readers, canRegisterOutput(signal, duty));
  if (registered) registerOutput(circuit, signal);
  let wire: Wire = { signal, invert: false };
  connect(readers, +registered, wire);
  for (let index = 0, from = +registered; index < points.length; from = points[index++]) {
    const early = isSignTap(points, index, from) ? points[index++] : undefined;
    wire = cells.flag(builder, wire, points[index] - from, duty);
    connect(readers, points[index], wire);
    if (early === undefined) continue;
    const { unit } = wire.signal;
    if (early - from > 1) takeRegister(unit, 'sign', duty);
    connect(readers, early, builder.flag(unit, 'sign'));
  }
}
