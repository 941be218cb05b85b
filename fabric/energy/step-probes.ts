/** Probes on the `step` engine. */
import { isEnabled } from '../semantics.js';
import { readFlag, type Signals } from '../step/cell-models.js';
import { rowBytes, type Watch } from './watch.js';

/** Begins a launch. Call the result in each active cycle, once the signals have settled. */
export function sampler(watch: Watch, signals: Signals): () => void {
  const { probes } = watch;
  const row = new Uint8Array(rowBytes(probes));
  watch.begin();
  return () => {
    for (let at = 0; at < probes.length; at++) {
      const probe = probes[at];
      if ('enable' in probe) {
        const address = probe.address.reduceRight((high, signal) => (high << 8) | signals[signal], 0);
        row[at] = Number(isEnabled(probe.enable, readFlag(signals, probe.flag), address >> probe.indexBits));
      } else if (!probe.gate || readFlag(signals, probe.gate)) {
        row[at] = signals[probe.signal] & ((1 << probe.bits) - 1);
      }
    }
    watch.add(row, 0, row.length);
  };
}
