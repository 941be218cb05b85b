import { expect, it } from 'vitest';
import { openMachine } from '../../../../contexts/index.js';
import { type Stint, Timekeeper } from '../../../../media/decoders/common/crew/timekeeper.js';

const source = `const PROGRAM_COPIES = 2
  kernel read(out y: u8) { loop i in 0..100 { emit y = i } }
  kernel perform(out y: u8) { loop i in 0..200 { emit y = i } }`;

/** With a switch and a launch. */
const [READ, PERFORM] = [47 + 100, 47 + 200];

it.each<[string, Partial<Stint>, number]>([
  ['reads a strand in order', { alongside: true }, 2 * READ + PERFORM],
  ['reads other strands at once', { alongside: true, strand: 1 }, READ + PERFORM],
  ['drains before a work that is not alongside', { strand: 1 }, 2 * (READ + PERFORM)],
])('%s', async (_, second, cycles) => {
  // Its host bus carries two words a cycle, so neither copy stalls the other.
  const machine = await openMachine({ source, arch: 'aram-x2' });
  const timekeeper = new Timekeeper(machine);
  const launch = (kernel: string) => (machine.kernel(kernel).run(), machine.handOver());
  machine.overlap();
  [{}, second].forEach((order, copy) => {
    machine.useCopy(copy);
    timekeeper.add({ reading: launch('read'), performing: launch('perform'), ...order });
  });
  timekeeper.endPicture(machine.handOver());
  expect(machine.cycles).toBe(cycles);
});
