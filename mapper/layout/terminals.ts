/** Turns a netlist inside out: from cells and ports that name nets to nets that name their pins. */
import type { FlagInput, NetId, Netlist, PortBytes } from '../netlist.js';
import type { CellPin, PortPin, Terminal } from './types.js';

export interface NetTerminals {
  readonly driver: Terminal;
  readonly sinks: readonly Terminal[];
}

export function isCellPin(terminal: Terminal): terminal is CellPin {
  return 'cell' in terminal;
}

/** Every port pin that has a net. */
export function portPins(netlist: Netlist): { pin: PortPin; net: NetId }[] {
  type Port = Pick<PortPin, 'port' | 'index'>;
  const bytes = (port: Port, pin: PortPin['pin'], nets: PortBytes): { pin: PortPin; net: NetId }[] =>
    nets.flatMap((net, byte) => (typeof net === 'number' ? [{ pin: { ...port, pin, byte }, net }] : []));
  const flag = (port: Port, input: FlagInput): { pin: PortPin; net: NetId }[] => bytes(port, 'flag', [input.net]);
  return [
    ...(['inputs', 'outputs'] as const).flatMap((port) =>
      netlist[port].flatMap((stream, index) => [
        ...bytes({ port, index }, 'data', stream.bytes),
        ...flag({ port, index }, stream.strobe),
      ]),
    ),
    ...(['reads', 'writes'] as const).flatMap((port) =>
      netlist[port].flatMap((access, index) => [
        ...bytes({ port, index }, 'address', access.address),
        ...bytes({ port, index }, 'data', access.data),
        ...flag({ port, index }, access.enable),
      ]),
    ),
    ...flag({ port: 'done', index: 0 }, netlist.done),
  ];
}

/** By net. */
export function netTerminals(netlist: Netlist): NetTerminals[] {
  const drivers = netlist.nets.map((): Terminal[] => []);
  const sinks = netlist.nets.map((): Terminal[] => []);
  netlist.cells.forEach(({ wordIn, flagIn, outputs }, cell) => {
    const add = (lists: Terminal[][], pin: string, net: NetId | undefined): void => {
      if (net !== undefined) lists[net].push({ cell, pin: pin as CellPin['pin'] });
    };
    for (const [pin, net] of Object.entries(outputs)) add(drivers, pin, net);
    for (const [pin, net] of Object.entries(wordIn)) add(sinks, pin, net);
    for (const [pin, input] of Object.entries(flagIn)) add(sinks, pin, input?.net);
  });
  for (const { pin, net } of portPins(netlist)) {
    const drives = pin.pin === 'data' && (pin.port === 'inputs' || pin.port === 'reads');
    (drives ? drivers : sinks)[net].push(pin);
  }
  return netlist.nets.map(({ name }, net) => {
    if (drivers[net].length !== 1) throw new Error(`net \`${name}\` has ${drivers[net].length} drivers`);
    return { driver: drivers[net][0], sinks: sinks[net] };
  });
}

export function portPinName(netlist: Netlist, { port, index, pin, byte }: PortPin): string {
  if (port === 'done') return 'done';
  if (port === 'inputs' || port === 'outputs') {
    return netlist[port][index].name + (pin === 'flag' ? ' strobe' : `[${byte}]`);
  }
  const name = (port === 'reads' ? 'read' : 'write') + (netlist[port].length > 1 ? ` ${index}` : '');
  return pin === 'flag' ? `${name} enable` : `${name} ${pin}[${byte}]`;
}
