/** Static timing of one synthesised part, by OpenSTA. */
import { InputError } from '../../contexts/errors.js';
import type { Synthesised, Workshop } from './workshop.js';

/** Ports, by names or patterns. `clk` stands for the flip-flops: their clock as a start, and their set-up as an end. */
export type Path = readonly [from: string, to: string];

export interface Conditions {
  /** A line's capacitance, which loads the outputs that go to another site. */
  readonly wireFF: number;
  /** Input bits that are known, and so rule paths out. */
  readonly levels?: Readonly<Record<string, number>>;
}

const WIRED = ['sent', 'leaving', 'link'];
const FF_IN_PF = 1000;

/**
 * In ns, with 0 where there is no such path. Inputs come from the library's smallest buffer, whose delay counts so far as
 * their load adds to it.
 */
export async function longestPaths(
  workshop: Workshop,
  part: Synthesised,
  paths: readonly Path[],
  { wireFF, levels = {} }: Conditions,
): Promise<number[]> {
  const { units, buffer, file } = workshop.library;
  const ports = (names: string): string => `[get_ports {${names}}]`;
  const load = (fF: number, outputs: string): string => `set_load ${fF / FF_IN_PF / units.pF} ${outputs}`;
  const starts = new Set(paths.map(([from]) => from).filter((from) => from !== 'clk'));
  const report = await workshop.analyse(part, [
    // With a period of 0, a path's slack is minus its delay, set-up included.
    `create_clock -name clk -period 0${part.ports.includes('clk') ? ` ${ports('clk')}` : ''}`,
    ...[...starts].map((from) => `set_input_delay -clock clk 0 ${ports(from)}`),
    ...[...starts].map((from) => `set_driving_cell -lib_cell ${buffer} ${ports(from)}`),
    'set_output_delay -clock clk 0 [all_outputs]',
    load(workshop.loadFF, '[all_outputs]'),
    ...WIRED.filter((port) => part.ports.includes(port)).map((port) =>
      load(workshop.loadFF + wireFF, ports(`${port}[*]`)),
    ),
    ...Object.entries(levels).map(([bit, level]) => `set_case_analysis ${level} ${ports(bit)}`),
    ...paths.map(([from, to]) => {
      const start = from === 'clk' ? '[all_registers -clock_pins]' : ports(from);
      return `report_checks -from ${start} -to ${to === 'clk' ? '[all_registers -data_pins]' : ports(to)} -digits 5`;
    }),
  ]);
  const delays = [...report.matchAll(/(-?[\d.]+) +slack|No paths found/g)].map(([, slack]) =>
    slack ? -slack * units.ns : 0,
  );
  if (delays.length === paths.length && delays.some((ns) => ns > 0)) return delays;
  throw new InputError(`OpenSTA finds no delay through ${part.top}; has ${file} timing tables?`);
}
