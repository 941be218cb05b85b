/**
 * Turns a circuit of one step into a circuit of one cycle. Each pin reads its source through as many registers as
 * the schedule puts between them, and each reader of a timeless signal gets it in its own cycle.
 *
 *     y@2 = add(x@0, ring[1 0 0])   →   y = add(delay(x, 2), ring[0 0 1])
 */
import { inverted, TRUE, wiresOf, type Circuit, type Input, type Signal } from '../circuit/circuit.js';
import { isMovableDelay, isTimeless, undelayed } from '../circuit/properties.js';
import type { Builder } from '../lower/builder.js';
import { modulo } from '../numbers.js';
import type { Schedule } from '../schedule/variables.js';
import { Phases } from './phases.js';
import { sharePorts } from './share-ports.js';

export function retime(builder: Builder, schedule: Schedule): void {
  const { circuit } = builder;
  const { inputTime, outputTime, interval } = schedule;
  const phases = new Phases(builder, interval);
  const scheduled = circuit.units.filter((unit) => !isMovableDelay(unit) && !isTimeless(unit));
  const sourceAt = (signal: Signal, time: number): Input => {
    const { unit } = signal;
    if (unit.kind === 'valid') return phases.valid(time);
    if (unit.kind !== 'ring' || !isTimeless(unit)) {
      return phases.delayed({ signal, invert: false }, time - outputTime.get(unit)!);
    }
    const contents = unit.contents.map((_, position) => unit.contents[modulo(position - time, unit.contents.length)]);
    const turned = circuit.add({ kind: 'ring', contents, once: false }, { enable: TRUE }, unit);
    return circuit.output(turned, signal.pin, signal.kind);
  };

  retimeProbes(circuit, schedule);
  const rewired = scheduled.flatMap((unit) => wiresOf(unit).map(([pin, wire]) => ({ unit, pin, ...undelayed(wire) })));
  for (const { unit, pin, signal, invert, steps } of rewired) {
    unit.inputs[pin] = inverted(sourceAt(signal, inputTime.get(unit)! + steps * interval), invert);
  }
  sharePorts(builder, schedule, phases);
}

/** A delayed value is left out: its first steps are on no net. */
function retimeProbes(circuit: Circuit, { outputTime }: Schedule): void {
  for (const bit of circuit.probes.flatMap(({ bits }) => bits)) {
    if (typeof bit === 'number' || !bit.wire) continue;
    const source = circuit.units.includes(bit.wire.signal.unit) ? undelayed(bit.wire) : undefined;
    const time = source && outputTime.get(source.signal.unit);
    bit.wire = time === undefined || source!.steps > 0 ? undefined : source;
    bit.cycle = time ?? 0;
  }
}
