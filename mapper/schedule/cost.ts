/** What a schedule costs in cells, as a sum of terms that each depend on a few variables. */
import { fixedValue, inputKey, TRUE, type Circuit, type Signal, type Unit } from '../circuit/circuit.js';
import { twinOf } from '../circuit/polarity.js';
import { FLAGS_A_CELL, hasInputRegister, hasOutputRegister, isStateful, undelayed } from '../circuit/properties.js';
import { groupBy } from '../collections.js';
import { modulo } from '../numbers.js';
import { flagCells, planTaps, wordCells } from '../registers/taps.js';
import { possibleHomes } from './holds.js';
import { END, type Edge, type Variables } from './variables.js';

export interface Term {
  readonly variables: readonly number[];
  cost(times: Int32Array): number;
}

/** In cells. A flag's delay takes a basic cell, which is scarcer than the register cell that a word's takes. */
const FLAG_DELAY = 1.15;
const CYCLE_OF_LATENCY = 0.06;
/** State that starts late may need `valid` as its enable, or a gate between that and its own enable. */
const LATE_STATE = 0.15;
const LATE_ENABLED_STATE = 0.45;

/** A load and a store in one cycle stall the array. */
const STALL = 3;

const HASH_FACTOR = 0x01000193;
const HASH_MASK = 0x3fffffff;

/** Counts small integers, treating those 32 apart as equal. */
function countDistinct(items: readonly number[], valueOf: (item: number, index: number) => number): number {
  let [seen, count] = [0, 0];
  for (let index = 0; index < items.length; index++) {
    const bit = 1 << valueOf(items[index], index);
    if (!(seen & bit)) count++;
    seen |= bit;
  }
  return count;
}

export function costTerms(circuit: Circuit, variables: Variables): Term[] {
  const bySignal = groupBy(variables.edges, (edge) => edge.signal);
  return [
    { variables: [END], cost: (times) => CYCLE_OF_LATENCY * times[END] },
    ...[...bySignal].map(([signal, edges]) =>
      variables.outputs.has(signal.unit)
        ? tapTerm(circuit, variables, signal, edges)
        : ringTerm(variables, signal, edges),
    ),
    ...holdTerms(circuit, variables, bySignal),
    ...columnTerms(variables),
    ...lateStateTerms(variables),
    ...busTerms(variables),
  ];
}

function depthOf(
  { inputs, outputs, interval }: Variables,
  { signal, reader, steps }: Edge,
): (times: Int32Array) => number {
  const [from, to] = [outputs.get(signal.unit)!, inputs.get(reader)!];
  return (times) => times[to] - times[from] + steps * interval;
}

function tapTerm({ depths }: Circuit, variables: Variables, signal: Signal, edges: readonly Edge[]): Term {
  const readers = edges.map((edge) => ({
    depth: depthOf(variables, edge),
    flexible: hasInputRegister(edge.reader, edge.pin) || edge.reader.kind === 'result',
    isSelf: edge.reader === signal.unit && edge.reader.kind === 'basic' && signal.kind === 'word',
    isResult: edge.reader.kind === 'result',
  }));
  const canRegister = hasOutputRegister(signal);
  const hasTwin = twinOf(signal) !== undefined;
  const price = (times: Int32Array): number => {
    const all = readers.map((reader) => ({ ...reader, depth: reader.depth(times) }));
    const taps = all.filter(({ depth, isSelf }) => !(isSelf && depth === 1) && !(hasTwin && depth === 0));
    const plan = planTaps(taps, canRegister);
    const resultCells = all.filter(({ depth, isResult }) => isResult && depth > 0).length;
    return signal.kind === 'word' ? resultCells + wordCells(plan, depths.register) : FLAG_DELAY * flagCells(plan);
  };
  // Annealing meets the same depths again and again, so prices are kept by a hash of them.
  const prices = new Map<number, number>();
  const cost = (times: Int32Array): number => {
    let hash = 0;
    for (const { depth } of readers) hash = (Math.imul(hash, HASH_FACTOR) + depth(times)) & HASH_MASK;
    let found = prices.get(hash);
    if (found === undefined) prices.set(hash, (found = price(times)));
    return found;
  };
  return {
    variables: [variables.outputs.get(signal.unit)!, ...edges.map(({ reader }) => variables.inputs.get(reader)!)],
    cost,
  };
}

/** A timeless signal is made once for each different cycle in which it is read. */
function ringTerm({ inputs }: Variables, { kind, unit }: Signal, edges: readonly Edge[]): Term {
  const readers = edges.map(({ reader }) => inputs.get(reader)!);
  const period = unit.kind === 'ring' ? unit.contents.length : Infinity;
  const turn = (time: number): number => (period === Infinity ? time : modulo(time, period));
  const each = kind === 'word' ? 1 : 1 / FLAGS_A_CELL;
  return {
    variables: readers,
    cost: (times) => each * countDistinct(readers, (at, index) => turn(times[at] - edges[index].steps)),
  };
}

/** A pinned delay is free in a neighbour's register, which it loses if a pipeline register comes between. */
function holdTerms(circuit: Circuit, variables: Variables, bySignal: ReadonlyMap<Signal, readonly Edge[]>): Term[] {
  const uses = circuit.uses();
  return circuit.all('delay').flatMap((delay) => {
    const homes = delay.pinned ? possibleHomes(delay, uses) : [];
    const sides = homes.map((home) =>
      home === 'source'
        ? variables.edges.filter(({ reader, pin }) => reader === delay && pin === 'data')
        : bySignal.get(delay.outputs.q)!,
    );
    if (sides.length === 0) return [];
    const depths = sides.map((edges) => edges.map((edge) => depthOf(variables, edge)));
    return {
      variables: sides
        .flat()
        .flatMap(({ signal, reader }) => [variables.outputs.get(signal.unit)!, variables.inputs.get(reader)!]),
      cost: (times: Int32Array) => (depths.some((side) => side.every((depth) => depth(times) === 0)) ? 0 : 1),
    };
  });
}

/** Flags that come from tables with one address share a register cell if they are read in one cycle. */
function columnTerms({ inputs }: Variables): Term[] {
  const columns = [...inputs.keys()].filter(
    (unit) => (unit.kind === 'table' || unit.kind === 'ring') && !unit.outputs.q,
  );
  const keyOf = (unit: Unit): string =>
    Object.values(unit.inputs)
      .map((input) => inputKey(input.signal ? undelayed(input) : input))
      .join() + (unit.kind === 'table' ? `/${unit.page}` : '');
  return [...groupBy(columns, keyOf).values()].map((units) => {
    const members = units.map((unit) => inputs.get(unit)!);
    return { variables: members, cost: (times) => countDistinct(members, (member) => times[member]) };
  });
}

function lateStateTerms({ inputs, interval }: Variables): Term[] {
  if (interval > 1) return [];
  return [...inputs].flatMap(([unit, variable]) => {
    const feedsItself = Object.values(unit.inputs).some(
      (input) => input.signal && undelayed(input).signal.unit === unit,
    );
    if (!isStateful(unit) && !feedsItself) return [];
    const late = fixedValue(unit.inputs.enable ?? TRUE) === 1 ? LATE_STATE : LATE_ENABLED_STATE;
    const penalty = unit.kind === 'take' ? late : late / 2;
    return { variables: [variable], cost: (times: Int32Array) => (times[variable] > 0 ? penalty : 0) };
  });
}

function busTerms({ inputs, interval }: Variables): Term[] {
  const [loads, stores] = ['load', 'store'].map((kind) =>
    [...inputs].flatMap(([unit, at]) => (unit.kind === kind ? at : [])),
  );
  if (loads.length + stores.length > interval) return [];
  return loads.flatMap((load) =>
    stores.map((store) => ({
      variables: [load, store],
      cost: (times: Int32Array) => ((times[load] - times[store]) % interval === 0 ? STALL : 0),
    })),
  );
}
