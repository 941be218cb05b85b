/** Holds the product's caches against the trace simulator. */
import { expect } from 'vitest';
import { loadSystem, type MachineOptions } from '../../../contexts/index.js';
import { MemoryModel, Port, type MemoryEvent, type System } from '../../../fabric/system/index.js';
import { simulate, type Verdict } from './trace-simulator.js';

type CacheChanges = NonNullable<Exclude<MachineOptions['system'], string | undefined>['cache']>;

/** Its bus moves a word a period, so that periods count words. */
export function systemWith(cache: CacheChanges): System {
  return loadSystem({ bus: { kind: 'auto-increment', periodCycles: 1, latency: 3 }, cache });
}

export function outcomesOf(trace: readonly MemoryEvent[]): Verdict['outcomes'] {
  return trace.flatMap((event) => (event.kind === 'word' ? event.outcome : []));
}

/** What the product's model makes of a trace. */
export function replay(trace: readonly MemoryEvent[], system: System): Verdict {
  const seen: MemoryEvent[] = [];
  const model = new MemoryModel(system, (event) => seen.push(event));
  const ports = [new Port(false, 4), new Port(true, 4)];
  let now = 0;
  for (const event of trace) {
    if (event.kind === 'word') now = 1 + model.word(now, event.address, ports[Number(event.isWrite)]);
    else if (event.kind === 'empty') now = model.empty(now, event.regions);
    else if (event.kind === 'end') now = model.end(now);
    else model.begin(ports);
  }
  const { readPeriods, writePeriods, writeBacks } = model.counts;
  return { outcomes: outcomesOf(seen), words: readPeriods + writePeriods, writeBacks };
}

/** Word by word, and then the traffic. */
export function expectSimulated(found: Verdict, trace: readonly MemoryEvent[], { cache }: System): void {
  const { outcomes, ...traffic } = simulate(trace, cache);
  const firstDifference = outcomes.findIndex((outcome, at) => outcome !== found.outcomes[at]);
  expect({ ...found, outcomes: found.outcomes.length, firstDifference }, JSON.stringify(cache)).toEqual({
    ...traffic,
    outcomes: outcomes.length,
    firstDifference: -1,
  });
}
