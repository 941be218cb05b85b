/** Writes a layout down as the fabric's configuration. */
import type { FlagOutPin } from '../../fabric/cells.js';
import type {
  CellConfiguration,
  Configuration,
  FlagSource,
  FlagTap,
  MemoryPortConfiguration,
  PortLines,
  StreamConfiguration,
} from '../../fabric/configuration.js';
import { SIDES, type Device, type Side } from '../../fabric/device.js';
import type { CellId, FlagInput, Netlist, PortBytes } from '../netlist.js';
import { isCellPin } from './terminals.js';
import type { CellPin, Layout, PortPin, Terminal } from './types.js';

type LineOf = (terminal: Terminal) => number | undefined;

export function toConfiguration(netlist: Netlist, layout: Layout, device: Device): Configuration {
  const lineOf = pinLines(layout);
  const cells = layout.placement.map(
    (slot, cell) => [slot, configureCell(netlist, layout, device, cell, lineOf)] as const,
  );
  return { cells: new Map(cells), ...configureWires(netlist, layout, device), ...configurePorts(netlist, lineOf) };
}

function pinLines({ routes }: Layout): LineOf {
  const key = (pin: Terminal): string =>
    (isCellPin(pin) ? [pin.cell, pin.pin] : [pin.port, pin.index, pin.pin, pin.byte]).join();
  const lines = new Map<string, number | undefined>();
  for (const { driver, steps, sinks } of routes) {
    lines.set(key(driver), steps.at(0)?.line);
    for (const { terminal, line } of sinks) lines.set(key(terminal), line);
  }
  return (terminal) => lines.get(key(terminal));
}

function tap({ invert }: FlagInput, line: number | undefined): FlagTap {
  return line === undefined ? { invert } : { line, invert };
}

function configureCell(
  { cells, nets }: Netlist,
  { placement }: Layout,
  device: Device,
  cell: CellId,
  lineOf: LineOf,
): CellConfiguration {
  const { fn, wordIn, flagIn, outputs, lower, upper } = cells[cell];
  const lineAt = (pin: string): number | undefined => lineOf({ cell, pin: pin as CellPin['pin'] });
  const wordLines = (pins: Readonly<Record<string, number | undefined>>): Record<string, number> =>
    Object.fromEntries(
      Object.entries(pins).flatMap(([pin, net]) => {
        const line = lineAt(pin);
        return line !== undefined && nets[net!].kind === 'word' ? [[pin, line]] : [];
      }),
    );
  const sideOf = (other: CellId): Side =>
    SIDES.find((side) => device.linkedCell(placement[cell], side) === placement[other])!;
  return {
    fn,
    wordIn: wordLines(wordIn),
    wordOut: wordLines(outputs),
    flagIn: Object.fromEntries(
      Object.entries(flagIn).flatMap(([pin, input]) => (input ? [[pin, tap(input, lineAt(pin))]] : [])),
    ),
    ...(lower !== undefined && { lower: sideOf(lower) }),
    ...(upper !== undefined && { upper: sideOf(upper) }),
  };
}

function configureWires({ nets }: Netlist, layout: Layout, device: Device): Pick<Configuration, 'switches' | 'flags'> {
  const switches = new Set<number>();
  const flags = new Map<number, FlagSource>();
  layout.routes.forEach(({ driver, steps }, net) => {
    for (const { line, from } of steps) {
      if (nets[net].kind === 'flag') {
        flags.set(line, from === undefined ? { pin: driver.pin as FlagOutPin } : { line: steps[from].line });
      } else if (from !== undefined) {
        switches.add(device.switchBetween(steps[from].line, line));
      }
    }
  });
  return { switches, flags };
}

function configurePorts(netlist: Netlist, lineOf: LineOf): Pick<Configuration, PortPin['port']> {
  type Port = Pick<PortPin, 'port' | 'index'>;
  const lines = (port: Port, pin: PortPin['pin'], bytes: PortBytes): PortLines =>
    Array.from(bytes, (_, byte) => lineOf({ ...port, pin, byte }));
  const flag = (port: Port, input: FlagInput): FlagTap => tap(input, lineOf({ ...port, pin: 'flag', byte: 0 }));
  const streams = (port: 'inputs' | 'outputs'): StreamConfiguration[] =>
    netlist[port].map(({ bytes, strobe }, index) => ({
      bytes: lines({ port, index }, 'data', bytes),
      strobe: flag({ port, index }, strobe),
    }));
  const accesses = (port: 'reads' | 'writes'): MemoryPortConfiguration[] =>
    netlist[port].map(({ address, data, enable }, index) => ({
      address: lines({ port, index }, 'address', address),
      data: lines({ port, index }, 'data', data),
      enable: flag({ port, index }, enable),
    }));
  return {
    inputs: streams('inputs'),
    outputs: streams('outputs'),
    reads: accesses('reads'),
    writes: accesses('writes'),
    done: flag({ port: 'done', index: 0 }, netlist.done),
  };
}
