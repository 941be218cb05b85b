/** Builds configurations for tests: cells are placed by hand, and nets take the shortest free path. */
import {
  deviceOf,
  encode,
  ENGINES,
  NONE,
  PRESETS,
  Storage,
  type Architecture,
  type BasicFunction,
  type CellFunction,
  type Configuration,
  type Device,
  type EngineName,
  type FlagInPin,
  type FlagOutPin,
  type FlagSource,
  type FlagTap,
  type LoadedContext,
  type LoadOptions,
  type MemoryPortConfiguration,
  type MultiplierFunction,
  type Operand,
  type RegisterFunction,
  type Side,
  type Slot,
  type StreamConfiguration,
  type WordInPin,
  type WordOutPin,
} from '../../fabric/index.js';

export const PLAIN = { registered: false, enabled: false };
export const REGISTERED = { registered: true, enabled: false };
export const ALWAYS = { mode: 'always', value: 0 } as const;
export const NEVER = { mode: 'never', value: 0 } as const;
export const ON: FlagTap = { invert: true };
export const OFF: FlagTap = { invert: false };

export function operand(mode: Operand['mode'] = 'bypass', value = 0, rest: Partial<Operand> = {}): Operand {
  return { mode, value, enabled: false, signed: false, ...rest };
}

export function basic(fields: Partial<BasicFunction> = {}): BasicFunction {
  const flags = { carry: PLAIN, sign: PLAIN, shiftOut: PLAIN, shiftOutBit: 0 };
  const alu = { op: 'add', clearA: false, a: operand(), b: operand(), carryIn: 'zero' } as const;
  return { kind: 'basic', ...alu, shift: 0, fill: 'zero', y: { ...PLAIN, value: 0 }, ...flags, ...fields };
}

export function multiplier(fields: Partial<MultiplierFunction> = {}): MultiplierFunction {
  return { kind: 'multiplier', a: operand(), b: operand(), lo: PLAIN, hi: PLAIN, ...fields };
}

export function register(fields: Partial<RegisterFunction> = {}): RegisterFunction {
  const ports = { read: ALWAYS, write: NEVER, readAtCounter: false, writeAtCounter: false };
  return { kind: 'register', ...ports, length: 16, contents: Array(16).fill(0), ...fields };
}

export interface SketchCell {
  fn: CellFunction;
  wordIn: Partial<Record<WordInPin, number>>;
  wordOut: Partial<Record<WordOutPin, number>>;
  flagIn: Partial<Record<FlagInPin, FlagTap>>;
  lower?: Side;
  upper?: Side;
}

/** A word net: where its driver could start it, and the lines that it holds so far. */
export interface Net {
  readonly starts: Int32Array;
  readonly lines: number[];
  readonly started: (line: number) => void;
}

export class Sketch implements Configuration {
  readonly device: Device;
  readonly cells = new Map<number, SketchCell>();
  readonly switches = new Set<number>();
  readonly flags = new Map<number, FlagSource>();
  readonly inputs: StreamConfiguration[] = [];
  readonly outputs: StreamConfiguration[] = [];
  readonly reads: MemoryPortConfiguration[] = [];
  readonly writes: MemoryPortConfiguration[] = [];
  done = ON;
  private readonly taken = new Set<number>();
  private readonly nets = new Map<string, Net>();
  private readonly flagNets = new Map<string, number[]>();

  constructor(architecture: Architecture = PRESETS.aram) {
    this.device = deviceOf(architecture);
  }

  put(x: number, y: number, fn: CellFunction, links: { lower?: Side; upper?: Side } = {}): number {
    const id = this.device.siteCell[this.device.site(x, y)];
    this.cells.set(id, { fn, wordIn: {}, wordOut: {}, flagIn: {}, ...links });
    return id;
  }

  output(cell: number, pin: WordOutPin = 'y'): Net {
    const started = (line: number): number => (this.cells.get(cell)!.wordOut[pin] = line);
    const net = this.nets.get(`${cell} ${pin}`) ?? { starts: this.device.cells[cell].wordLines, lines: [], started };
    this.nets.set(`${cell} ${pin}`, net);
    return net;
  }

  /** The bytes that a port drives. Each entry of `lines` is filled in when its net is first routed. */
  portBytes(count: number, starts: Int32Array): { lines: (number | undefined)[]; nets: Net[] } {
    const lines = Array<number | undefined>(count).fill(undefined);
    return { lines, nets: lines.map((_, byte) => ({ starts, lines: [], started: (line) => (lines[byte] = line) })) };
  }

  input(count: number, strobe = ON): Net[] {
    const { lines, nets } = this.portBytes(count, this.device.hostEdge.words);
    this.inputs.push({ bytes: lines, strobe });
    return nets;
  }

  emit(nets: readonly Net[], strobe = ON): void {
    this.outputs.push({ bytes: nets.map((net) => this.reach(net, this.device.hostEdge.words)), strobe });
  }

  read(address: readonly Net[], count: number, enable = ON): Net[] {
    const { lines, nets } = this.portBytes(count, this.device.memoryEdge.words);
    this.reads.push({ address: this.toMemoryEdge(address), data: lines, enable });
    return nets;
  }

  write(address: readonly Net[], data: readonly Net[], enable = ON): void {
    this.writes.push({ address: this.toMemoryEdge(address), data: this.toMemoryEdge(data), enable });
  }

  toMemoryEdge(nets: readonly Net[]): (number | undefined)[] {
    return nets.map((net) => this.reach(net, this.device.memoryEdge.words));
  }

  connect(net: Net, cell: number, pin: WordInPin): void {
    const line = this.reach(net, this.device.cells[cell].wordLines);
    if (line !== undefined) this.cells.get(cell)!.wordIn[pin] = line;
  }

  connectFlag(from: number, output: FlagOutPin, cell: number, pin: FlagInPin, invert = false): void {
    const tap = this.tap(from, output, this.device.cells[cell].flagInputs, invert);
    if (tap.line !== undefined || invert) this.cells.get(cell)!.flagIn[pin] = tap;
  }

  /** Extends a word net to one of `targets`, and returns that line, if there is a free path. */
  reach(net: Net, targets: Int32Array): number | undefined {
    const { adjacentStart, adjacentLine } = this.device;
    const free = (line: number): boolean => !this.taken.has(line);
    const next = (line: number): number[] => [...adjacentLine.subarray(adjacentStart[line], adjacentStart[line + 1])];
    const path = search(net.lines.length > 0 ? net.lines : [...net.starts].filter(free), targets, next, free);
    if (path && net.lines.length === 0) net.started(path[0]);
    path?.forEach((line, index) => {
      if (index > 0) this.switches.add(this.device.switchBetween(path[index - 1], line));
      if (free(line)) net.lines.push(line);
      this.taken.add(line);
    });
    return path?.at(-1);
  }

  /** Leads a cell's flag to one of `targets`. Without a free path the tap is a constant. */
  tap(cell: number, pin: FlagOutPin, targets: Int32Array, invert = false): FlagTap {
    const { device } = this;
    const lines = this.flagNets.get(`${cell} ${pin}`) ?? [];
    this.flagNets.set(`${cell} ${pin}`, lines);
    const free = (line: number): boolean => !this.flags.has(line);
    const next = (line: number): number[] =>
      device.flagLineTarget(line) === NONE ? [] : device.flagsLeaving(device.flagLineTarget(line));
    const path = search([...lines, ...device.cells[cell].flagOutputs.filter(free)], targets, next, free);
    path?.forEach((line, index) => {
      if (!free(line)) return;
      this.flags.set(line, index === 0 ? { pin } : { line: path[index - 1] });
      lines.push(line);
    });
    return path ? { line: path.at(-1), invert } : { invert };
  }

  /** Ends the context after `cycles` cycles, 1 to 256, counted by the basic cell at (x, y). */
  endAfter(cycles: number, x: number, y: number): number {
    const counting = { a: operand('self'), b: operand('constant', 1), y: { ...REGISTERED, value: 256 - cycles } };
    const counter = this.put(x, y, basic(counting));
    this.done = this.tap(counter, 'carry', this.device.edgeFlags);
    return counter;
  }

  load(
    engine: EngineName,
    { slots = [], results = [], ...options }: { slots?: Slot[]; results?: number[] } & LoadOptions = {},
  ): LoadedContext & { storage: Storage } {
    const storage = new Storage(this.device);
    const context = ENGINES[engine](storage, { bits: encode(this.device, this), slots, results }, options);
    return { launch: (launch) => context.launch(launch), storage };
  }
}

function search(
  starts: readonly number[],
  targets: Int32Array,
  next: (line: number) => number[],
  free: (line: number) => boolean,
): number[] | undefined {
  const previous = new Map(starts.map((line) => [line, NONE]));
  const wanted = new Set(targets);
  for (const line of previous.keys()) {
    if (wanted.has(line)) {
      const path = [line];
      while (previous.get(path[0]) !== NONE) path.unshift(previous.get(path[0])!);
      return path;
    }
    for (const other of next(line)) if (free(other) && !previous.has(other)) previous.set(other, line);
  }
  return undefined;
}
