/** What a schedule costs in cells, as a sum of terms that each depend on a few variables. */
import { fixedValue, inputKey } from '../circuit/circuit.js';
import type { Circuit, Signal, Unit } from '../circuit/circuit.js';
import { twinOf } from '../circuit/polarity.js';
import { FLAGS_A_CELL, hasInputRegister, hasOutputRegister, isStateful, undelayed } from '../circuit/properties.js';
import { flagCells, planTaps, wordCells } from '../registers/taps.js';
import { staticHomeOf } from './holds.js';
import { END } from './variables.js';
import type { Edge, Variables } from './variables.js';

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

function groupBy<T, K>(items: readonly T[], keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
}

export function costTerms(circuit: Circuit, variables: Variables): Term[] {
  const bySignal = groupBy(variables.edges, (edge) => edge.signal);
  return [
    { variables: [END], cost: (times) => CYCLE_OF_LATENCY * times[END] },
    ...[...bySignal].map(([signal, edges]) =>
      (variables.outputs.has(signal.unit) ? tapTerm : ringTerm)(variables, signal, edges),
    ),
    ...holdTerms(circuit, variables, bySignal),
    ...columnTerms(variables),
    ...lateStateTerms(variables),
  ];
}

function depthOf(
  { inputs, outputs, interval }: Variables,
  { signal, reader, steps }: Edge,
): (times: Int32Array) => number {
  const [from, to] = [outputs.get(signal.unit)!, inputs.get(reader)!];
  return (times) => times[to] - times[from] + steps * interval;
}

function tapTerm(variables: Variables, signal: Signal, edges: readonly Edge[]): Term {
  const readers = edges.map((edge) => ({
    depth: depthOf(variables, edge),
    flexible: hasInputRegister(edge.reader, edge.pin) || edge.reader.kind === 'result',
    isSelf: edge.reader === signal.unit && edge.reader.kind === 'basic' && signal.kind === 'word',
    isResult: edge.reader.kind === 'result',
  }));
  const canRegister = hasOutputRegister(signal);
  const hasTwin = twinOf(signal) !== undefined;
  const cost = (times: Int32Array): number => {
    const taps = [];
    let resultCells = 0;
    for (const { depth: depthAt, flexible, isSelf, isResult } of readers) {
      const depth = depthAt(times);
      if (isResult && depth > 0) resultCells++;
      if (!(isSelf && depth === 1) && !(hasTwin && depth === 0)) taps.push({ depth, flexible });
    }
    if (taps.every(({ depth, flexible }) => depth <= +flexible)) return resultCells;
    const plan = planTaps(taps, canRegister);
    return signal.kind === 'word' ? resultCells + wordCells(plan) : FLAG_DELAY * flagCells(plan);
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
  const turn = (time: number): number => (period === Infinity ? time : ((time % period) + period) % period);
  const each = kind === 'word' ? 1 : 1 / FLAGS_A_CELL;
  return {
    variables: readers,
    cost: (times) => each * new Set(readers.map((at, index) => turn(times[at] - edges[index].steps))).size,
  };
}

/** A pinned delay is free in a neighbour's register, which it loses if a pipeline register comes between. */
function holdTerms(circuit: Circuit, variables: Variables, bySignal: ReadonlyMap<Signal, readonly Edge[]>): Term[] {
  const uses = circuit.uses();
  return circuit.all('delay').flatMap((delay) => {
    const homes = delay.pinned ? staticHomeOf(delay, uses) : [];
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
    return { variables: members, cost: (times) => new Set(members.map((member) => times[member])).size };
  });
}

function lateStateTerms({ inputs, interval }: Variables): Term[] {
  if (interval > 1) return [];
  return [...inputs].flatMap(([unit, variable]) => {
    const feedsItself = Object.values(unit.inputs).some(
      (input) => input.signal && undelayed(input).signal.unit === unit,
    );
    if (!isStateful(unit) && !feedsItself) return [];
    const penalty =
      (fixedValue(unit.inputs.enable ?? { bits: [1] }) === 1 ? LATE_STATE : LATE_ENABLED_STATE) /
      (unit.kind === 'take' ? 1 : 2);
    return { variables: [variable], cost: (times: Int32Array) => (times[variable] > 0 ? penalty : 0) };
  });
}
