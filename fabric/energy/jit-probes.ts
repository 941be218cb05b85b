/** Probes on the `jit` engine: their row is an item of one more output stream, which is strobed in every cycle. */
import type { Wires } from '../jit/graph/from-cells.js';
import { HIGH, LOW, repeated, wordOf, type Bit, type Word } from '../jit/graph/graph.js';
import type { EnableProbe, Probe, SignalProbe } from './watch.js';

/** The stream comes after all that the graph has so far. */
export function addProbes(wires: Wires, probes: readonly Probe[]): void {
  const index = wires.graph.effects.reduce(
    (next, { op, index }) => (op === 'emit' ? Math.max(next, index + 1) : next),
    0,
  );
  probes.forEach((probe, offset) => {
    const word = 'enable' in probe ? [enabled(wires, probe)] : sampled(wires, probe);
    wires.graph.effect('emit', [[...word, ...repeated(LOW, 8 - word.length)], [HIGH]], { index, offset });
  });
}

function sampled(wires: Wires, { signal, bits, gate }: SignalProbe): Word {
  const word = wires.word(signal).slice(0, bits);
  if (!gate) return word;
  const held = wires.placeholder(bits);
  const latest = wires.select(wires.flag(gate), word, wordOf(held));
  wires.graph.forwardWord(held, wires.delay(latest, HIGH));
  return latest;
}

function enabled(wires: Wires, { enable: { mode, value }, flag, address, indexBits }: EnableProbe): Bit {
  if (mode !== 'match') return { always: HIGH, never: LOW, flag: wires.flag(flag) }[mode];
  const bits = address.flatMap((signal) => wires.word(signal)).slice(indexBits);
  if (bits.length === 0) return value === 0 ? HIGH : LOW;
  return wires.graph.word('zero', 1, [bits.map((bit, at) => bit ^ ((value >> at) & 1))])[0];
}
