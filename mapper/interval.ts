/** The search for the shortest interval at which a kernel works. `passes.ts` says what happens at each. */
import { fail } from '../frontend/diagnostics.js';
import type { Circuit, Unit } from './circuit/circuit.js';
import { portsOf, slotsOf } from './circuit/properties.js';
import type { Netlist } from './netlist.js';
import type { MapOptions } from './options.js';
import { pipeline, timingOf, unpaired, type Lowered } from './passes.js';
import { meetsClock } from './schedule/schedule.js';
import { stallsOf, type Stalls } from './stalls.js';
import { toNetlist } from './to-netlist.js';

const MAX_INTERVAL = 256;

export interface Mapped {
  readonly netlist: Netlist;
  readonly stalls: Stalls;
}

export function atShortestInterval(lowered: Lowered, options: MapOptions): Mapped {
  const { kernel } = lowered;
  const busiest = busiestPort(lowered.circuit);
  const unpairedFrom = hasPairs(lowered.circuit) ? busiestPort(unpaired(lowered.circuit)).length : Infinity;
  let limitedBy =
    busiest.length > 1
      ? `the port of ${portName(busiest[0][0])}, which a step uses ${busiest.length} times`
      : undefined;
  for (let interval = Math.max(1, busiest.length); interval <= MAX_INTERVAL; interval++) {
    for (const pairsAccesses of interval >= unpairedFrom ? [true, false] : [true]) {
      const outcome = pipeline(lowered, { interval, pairsAccesses }, options);
      if ('circuit' in outcome) {
        const { circuit, schedule } = outcome;
        return {
          netlist: toNetlist(circuit, kernel, schedule, limitedBy),
          stalls: stallsOf(kernel, schedule, options.architecture),
        };
      }
      limitedBy = `the recurrence ${describeCycle(outcome.units)}`;
    }
  }
  return fail(
    kernel.span,
    `a step of \`${kernel.name}\` needs more than ${MAX_INTERVAL} cycles, because of ${limitedBy}`,
    'do less in each step, or lower the clock',
  );
}

/** Whether a step fits in one cycle. This is far quicker than pipelining it. */
export function takesOneCycle(lowered: Lowered, options: MapOptions): boolean {
  return busiestPort(lowered.circuit).length <= 1 && meetsClock(lowered.circuit, timingOf(options, 1));
}

/** The slots of the port that needs most cycles of a step. */
function busiestPort(circuit: Circuit): Unit[][] {
  const ports = portsOf(circuit).map(slotsOf);
  return ports.sort((a, b) => b.length - a.length)[0] ?? [];
}

function hasPairs(circuit: Circuit): boolean {
  return circuit.all('write').some((write) => write.partner !== undefined);
}

function portName(unit: Unit): string {
  if (unit.kind === 'load' || unit.kind === 'store') return `external memory’s ${unit.kind}s`;
  return `\`${'store' in unit ? unit.store.name : unit.origin.name}\``;
}

function describeCycle(units: readonly Unit[]): string {
  const names = units.map(({ origin }) => `\`${origin.name}\` (line ${origin.span.line})`);
  return [...new Set(names)].join(' → ');
}
