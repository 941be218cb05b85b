import { expect, it } from 'vitest';
import { closeTiming } from '../../contexts/compiler/close-timing.js';
import type { DebugContext } from '../../contexts/image/program.js';
import type { Netlist } from '../../mapper/netlist.js';

/** A step takes 5 cycles, or 6 once it is pipelined more deeply. `clocks` are those of the layouts of the first. */
async function outcome(clocks: readonly number[], mostCycles?: number) {
  const [fast, slow] = [5, 6].map((interval) => ({ interval }) as Netlist);
  const { netlist, layout } = await closeTiming({
    netlist: fast,
    clockMHz: 80,
    neededMHz: 80,
    mostCycles,
    remap: () => slow,
    layOut: async (netlist, reseeding) =>
      ({ netlist, layout: { fmaxMHz: netlist === fast ? clocks[reseeding] : 95 } }) as DebugContext,
  });
  return [netlist.interval, layout.fmaxMHz];
}

it('tries other layouts of a context that just misses the clock', async () => {
  expect(await outcome([78, 76, 81, 90])).toEqual([5, 81]);
});

it('then gives a step another cycle, if the user allows that', async () => {
  expect(await outcome([78, 76, 79, 77])).toEqual([6, 95]);
  expect(await outcome([78, 76, 79, 77], 5)).toEqual([5, 79]);
});
