/** The signals of a context that a waveform or the page can show, each read from the lines that carry it. */
import type { CycleView, DebugContext } from '../contexts/index.js';
import { range } from '../fabric/device.js';
import type { BoundPort } from '../mapper/layout/index.js';
import type { FlagInput, Probe as NamedValue, ProbedBit } from '../mapper/netlist.js';

export interface Probe {
  readonly name: string;
  readonly width: number;
  /** Called once in every active cycle, before `read`. */
  observe?(view: CycleView): void;
  /** Binary digits, most significant first. */
  read(view: CycleView): string;
}

export function readyCycleOf({ bits }: Pick<NamedValue, 'bits'>): number {
  return Math.max(0, ...bits.map((bit) => (typeof bit === 'number' ? 0 : bit.cycle)));
}

/** The pipeline may compute a value's bits in different cycles. The value is shown when the last has come. */
export function valueProbes(context: DebugContext): Probe[] {
  const { probes = [], interval } = context.netlist;
  return probes.map(({ name, bits }) => {
    const ready = readyCycleOf({ bits });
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

/** Makes the probes of one port's pins. */
interface Pins {
  readonly words: (name: string, pin: BoundPort['pin'], bytes: number) => Probe;
  readonly flag: (name: string, input: FlagInput) => Probe;
}

function pinsOf({ layout }: DebugContext, port: BoundPort['port'], index: number): Pins {
  const lineOf = (pin: BoundPort['pin'], byte = 0): number | undefined =>
    layout.ports.find((p) => p.port === port && p.index === index && p.pin === pin && p.byte === byte)?.line;
  return {
    words: (name, pin, bytes) =>
      wordProbe(
        name,
        range(bytes).map((byte) => lineOf(pin, byte)),
      ),
    flag: (name, { invert }) => flagProbe(name, lineOf('flag'), invert),
  };
}

export function streamProbes(context: DebugContext, port: 'inputs' | 'outputs'): Record<'data' | 'strobe', Probe>[] {
  return context.netlist[port].map(({ name, bytes, strobe }, index) => {
    const { words, flag } = pinsOf(context, port, index);
    return {
      data: words(name, 'data', bytes.length),
      strobe: flag(`${name}_${port === 'inputs' ? 'take' : 'emit'}`, strobe),
    };
  });
}

export function memoryProbes(
  context: DebugContext,
  port: 'reads' | 'writes',
): Record<'address' | 'data' | 'enable', Probe>[] {
  const verb = port === 'reads' ? 'load' : 'store';
  return context.netlist[port].map(({ address, data, enable }, index) => {
    const { words, flag } = pinsOf(context, port, index);
    return {
      address: words(`${verb}_address`, 'address', address.length),
      data: words(`${verb}_data`, 'data', data.length),
      enable: flag(`${verb}_enable`, enable),
    };
  });
}

export function portProbes(context: DebugContext): Probe[] {
  const ports: Record<string, Probe>[] = [
    ...streamProbes(context, 'inputs'),
    ...streamProbes(context, 'outputs'),
    ...memoryProbes(context, 'reads'),
    ...memoryProbes(context, 'writes'),
  ];
  return [
    ...ports.flatMap((pins) => Object.values(pins)),
    pinsOf(context, 'done', 0).flag('done', context.netlist.done),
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
