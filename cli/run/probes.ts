/** The signals of a context that a waveform can show, each read from the lines that carry it. */
import type { CycleView, DebugContext } from '../../contexts/index.js';
import { range } from '../../fabric/device.js';
import type { BoundPort } from '../../mapper/layout/index.js';
import type { FlagInput, ProbedBit } from '../../mapper/netlist.js';

export interface Probe {
  readonly name: string;
  readonly width: number;
  /** Called once in every active cycle, before `read`. */
  observe?(view: CycleView): void;
  /** Binary digits, most significant first. */
  read(view: CycleView): string;
}

/** The pipeline may compute a value's bits in different cycles. The value is shown when the last has come. */
export function valueProbes(context: DebugContext): Probe[] {
  const { probes = [], interval } = context.netlist;
  return probes.map(({ name, bits }) => {
    const ready = Math.max(0, ...bits.map((bit) => (typeof bit === 'number' ? 0 : bit.cycle)));
    const history: number[][] = [];
    const levelsIn = (cycle: number): number[] => history[cycle % (ready + 1)];
    let shown = 'x';
    const observe = (view: CycleView): void => {
      history[view.cycle % (ready + 1)] = bits.map((bit) =>
        typeof bit === 'number' ? bit : levelOf(bit, context, view),
      );
      const start = view.cycle - ready;
      if (start < 0) shown = 'x';
      if (start < 0 || start % interval !== 0) return;
      const levels = bits.map((bit, index) => (typeof bit === 'number' ? bit : levelsIn(start + bit.cycle)[index]));
      shown = levels.reverse().join('');
    };
    return { name, width: bits.length, observe, read: () => shown };
  });
}

function levelOf({ net, bit, invert }: ProbedBit, { netlist, layout }: DebugContext, view: CycleView): number {
  const [{ line }] = layout.routes[net].steps;
  return (netlist.nets[net].kind === 'word' ? (view.word(line) >> bit) & 1 : view.flag(line)) ^ Number(invert);
}

export function netProbes({ netlist, layout }: DebugContext): Probe[] {
  return netlist.nets.flatMap(({ name, kind }, net) => {
    const line = layout.routes[net].steps.at(0)?.line;
    if (line === undefined) return [];
    return [kind === 'word' ? wordProbe(name, [line]) : flagProbe(name, line, false)];
  });
}

export function portProbes({ netlist, layout }: DebugContext): Probe[] {
  const lineOf = (port: BoundPort['port'], index: number, pin: BoundPort['pin'], byte = 0): number | undefined =>
    layout.ports.find((p) => p.port === port && p.index === index && p.pin === pin && p.byte === byte)?.line;
  const words = (name: string, port: BoundPort['port'], index: number, pin: BoundPort['pin'], bytes: number): Probe =>
    wordProbe(
      name,
      range(bytes).map((byte) => lineOf(port, index, pin, byte)),
    );
  const flag = (name: string, port: BoundPort['port'], index: number, { invert }: FlagInput): Probe =>
    flagProbe(name, lineOf(port, index, 'flag'), invert);
  const streams = (port: 'inputs' | 'outputs', verb: string): Probe[] =>
    netlist[port].flatMap(({ name, bytes, strobe }, index) => [
      words(name, port, index, 'data', bytes.length),
      flag(`${name}_${verb}`, port, index, strobe),
    ]);
  const memory = (port: 'reads' | 'writes', verb: string): Probe[] =>
    netlist[port].flatMap(({ address, data, enable }, index) => [
      words(`${verb}_address`, port, index, 'address', address.length),
      words(`${verb}_data`, port, index, 'data', data.length),
      flag(`${verb}_enable`, port, index, enable),
    ]);
  return [
    ...streams('inputs', 'take'),
    ...streams('outputs', 'emit'),
    ...memory('reads', 'load'),
    ...memory('writes', 'store'),
    flag('done', 'done', 0, netlist.done),
  ];
}

/** Lines come least significant first. A byte that has none shows 0. */
function wordProbe(name: string, lines: readonly (number | undefined)[]): Probe {
  const byte = (view: CycleView, line?: number): string =>
    (line === undefined ? 0 : view.word(line)).toString(2).padStart(8, '0');
  return { name, width: 8 * lines.length, read: (view) => lines.reduce((low, line) => byte(view, line) + low, '') };
}

function flagProbe(name: string, line: number | undefined, invert: boolean): Probe {
  return { name, width: 1, read: (view) => String((line === undefined ? 0 : view.flag(line)) ^ Number(invert)) };
}
