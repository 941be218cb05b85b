/** Seeded random legal contexts, with every mode of every cell, and with the wide numbers that the jit fuses. */
import {
  depthsOf,
  drivingPart,
  NONE,
  opposite,
  partInputs,
  PINS,
  PRESETS,
  range,
  SIDES,
  type Architecture,
  type BasicFunction,
  type CellFunction,
  type CellKind,
  type FlagOutPin,
  type FlagTap,
  type Slot,
  type WordOutPin,
} from '../../fabric/index.js';
import { RandomCells } from './random-cells.js';
import { ALWAYS, basic, operand, register, REGISTERED, Sketch, type Net } from './sketch.js';

/** Small, so that tests are quick, and so richly wired that nearly every net finds a path. */
export const ROOMY: Architecture = {
  ...PRESETS.aram,
  name: 'roomy',
  repeats: { x: 2, y: 2, mirror: true },
  tracks: { word: 8, flag: 4 },
  ports: { read: 2, write: 2 },
};

export class Random {
  constructor(private state: number) {}

  below(limit: number): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) % limit;
  }

  chance(probability: number): boolean {
    return this.below(1000) < 1000 * probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  /** Favours the values at which simplifications start and stop. */
  byte(): number {
    return this.chance(0.5) ? this.pick([0, 0, 1, 2, 15, 16, 127, 128, 254, 255, 255]) : this.below(256);
  }

  bytes(count: number): number[] {
    return range(count).map(() => this.byte());
  }
}

export interface RandomContext {
  readonly sketch: Sketch;
  readonly slots: Slot[];
  readonly results: number[];
}

/** Cells that work on the bytes of one number. They read only earlier groups within a cycle, so there is no loop. */
type Group = readonly number[];

interface Source<T> {
  readonly value: T;
  /** The group that drives it within a cycle, or -1 for a register or a port. */
  readonly rank: number;
}

/** Two shapes of compiled kernels that chance alone seldom makes: late effects, and a state that steers most cells. */
export type Shape = 'any' | 'pipeline' | 'machine';

export function randomContext(seed: number, architecture = ROOMY, shape: Shape = 'any'): RandomContext {
  return new Generator(new Random(seed), new Sketch(architecture), shape).generate();
}

class Generator {
  private readonly numbers: Source<Net[]>[] = [];
  private readonly flags: Source<[number, FlagOutPin]>[] = [];
  /** The flags of the sequencer. */
  private readonly beats: Source<[number, FlagOutPin]>[] = [];
  private readonly lateFlags: Group[] = [];
  /** How often a cell differs from the rest of its group. */
  private readonly disorder: number;
  /** The cycles by which the done flag and the enables of most effects come late. */
  private readonly latency: number;
  private readonly cells: RandomCells;

  constructor(
    private readonly random: Random,
    private readonly sketch: Sketch,
    private readonly shape: Shape,
  ) {
    this.disorder = random.pick([0, 0.1, 0.5]);
    this.latency = shape === 'pipeline' ? 1 + random.below(3) : 0;
    this.cells = new RandomCells(random, sketch.device.architecture, shape, this.disorder);
  }

  generate(): RandomContext {
    const { random, sketch } = this;
    const { hostEdge, memoryEdge, architecture } = sketch.device;
    const timer = this.placeTimer();
    if (random.chance(this.shape === 'machine' ? 0.3 : 0.7)) this.placeSequencer();
    const state = this.shape === 'machine' ? this.placeState() : undefined;
    if (this.latency > 0) this.lateFlags.push(...range(3).map(() => this.placeLateFlag()));
    const inputs = range(random.below(4)).map(() => this.drivenBytes(random.pick([1, 2, 3, 4, 5, 16]), hostEdge.words));
    const reads = range(random.below(architecture.ports.read + 1)).map(() =>
      this.drivenBytes(1 + random.below(4), memoryEdge.words),
    );
    const groups = range(1 + random.below(30))
      .map(() => this.placeGroup())
      .filter((group) => group.length > 0);
    [timer, ...groups].forEach((group, rank) => this.offer(group, rank));
    groups.forEach((group, index) => this.wire(group, index + 1));
    if (state !== undefined) this.wire([state], groups.length + 1);
    for (const [first] of this.lateFlags) {
      const { source = [timer[1], 'carry'], invert } = this.flag(Infinity);
      sketch.connectFlag(source[0], source[1], first, 'carryIn', invert);
    }
    // Only what has passed a cell can be late.
    if (this.latency > 0) this.numbers.splice(0, this.numbers.length, ...this.numbers.slice(-groups.length - 1));

    const lines = (count: number, edge: Int32Array): (number | undefined)[] =>
      this.number(count, Infinity).map((net) => net && sketch.reach(net, edge));
    for (const bytes of inputs) sketch.inputs.push({ bytes, strobe: this.edgeFlag(hostEdge.flags) });
    for (const data of reads) {
      sketch.reads.push({ address: lines(3, memoryEdge.words), data, enable: this.edgeFlag(memoryEdge.flags) });
    }
    for (let count = random.below(architecture.ports.write + 1); count > 0; count--) {
      const [address, data] = [3, 1 + random.below(4)].map((bytes) => lines(bytes, memoryEdge.words));
      sketch.writes.push({ address, data, enable: this.edgeFlag(memoryEdge.flags, this.latency) });
    }
    for (let count = 1 + random.below(6); count > 0; count--) {
      const bytes = lines(random.pick([1, 2, 2, 3, 4, 7]), hostEdge.words);
      const latency = this.latency > 0 && random.chance(0.8) ? this.latency : 0;
      sketch.outputs.push({ bytes, strobe: this.edgeFlag(hostEdge.flags, latency) });
    }
    const cells = groups.flat();
    const results = cells.filter((cell) => sketch.cells.get(cell)!.fn.kind === 'basic' && random.chance(0.3));
    return { sketch, slots: cells.flatMap((cell) => this.slotsOf(cell)), results };
  }

  /** Two linked cells that count to the end of the launch. A few launches are long enough to need several runs. */
  private placeTimer(): Group {
    const { random, sketch } = this;
    const start = 0x10000 - 1 - random.below(random.chance(0.1) ? 1500 : 60);
    const self = operand('self');
    const y = (value: number): BasicFunction['y'] => ({ registered: true, enabled: false, value });
    const low = sketch.put(0, 0, basic({ a: self, carryIn: 'one', y: y(start & 0xff) }), { upper: 2 });
    const high = sketch.put(0, 1, basic({ a: self, carryIn: 'link', y: y(start >> 8) }), { lower: 0 });
    const late = this.placeLateFlag();
    if (late.length > 0) sketch.connectFlag(high, 'carry', late[0], 'carryIn');
    sketch.done = sketch.tap(late.at(-1) ?? high, 'carry', sketch.device.edgeFlags);
    return [low, high];
  }

  /** Registers that start low, and pass a flag from the `carryIn` of the first to the `carry` of the last. */
  private placeLateFlag(): Group {
    const { sketch } = this;
    const fn = basic({ a: operand('constant', 255), carryIn: 'flag', carry: REGISTERED });
    const cells = range(this.latency).map(() => this.putAnywhere(fn));
    cells.slice(1).forEach((cell, before) => sketch.connectFlag(cells[before], 'carry', cell, 'carryIn'));
    return cells;
  }

  private putAnywhere(fn: CellFunction): number {
    const { x, y } = this.sketch.device.cellsOfKind[fn.kind].findLast(({ id }) => !this.sketch.cells.has(id))!;
    return this.sketch.put(x, y, fn);
  }

  /** A register whose low bits address a table of flags. It is wired last, so that it can follow anything. */
  private placeState(): number {
    const { random, sketch } = this;
    const state = sketch.put(1, 4, basic({ y: { ...REGISTERED, value: random.byte() } }));
    const contents = range(depthsOf(sketch.device.architecture).register).map(() => random.below(256));
    const table = this.putAnywhere(register({ contents }));
    sketch.connect(sketch.output(state), table, 'readAddress');
    this.offer([table], 0);
    this.beats.push(...this.flags.slice(-PINS.register.flagOut.length));
    return state;
  }

  /** A ring that repeats every few cycles, or a delay line that runs dry and then stays at 0. */
  private placeSequencer(): void {
    const { random, sketch } = this;
    const depth = depthsOf(sketch.device.architecture).register;
    for (const y of [3, 4]) {
      const ports = { write: ALWAYS, readAtCounter: true, writeAtCounter: true };
      const cell = sketch.put(
        0,
        y,
        register({ ...ports, length: Math.min(depth, random.pick([2, 3, 4, 8])), contents: random.bytes(depth) }),
      );
      if (y === 3 || random.chance(0.5)) sketch.connect(sketch.output(cell, 'q'), cell, 'data');
      this.offer([cell], 0);
      this.beats.push(...this.flags.slice(-3));
    }
  }

  private drivenBytes(count: number, edge: Int32Array): (number | undefined)[] {
    const { lines, nets } = this.sketch.portBytes(count, edge);
    this.numbers.push({ value: nets, rank: -1 });
    return lines;
  }

  private placeGroup(): Group {
    const { random, sketch } = this;
    const { device } = sketch;
    const kind = random.pick<CellKind>(['basic', 'basic', 'basic', 'basic', 'multiplier', 'register', 'memory']);
    const isIdiom = kind === 'basic' && random.chance(0.2);
    const model = isIdiom ? this.cells.idiom() : this.cells.any(kind);
    const group: number[] = [];
    for (let count = kind === 'multiplier' ? 1 : random.pick([1, 2, 2, 3, 4, 5]); count > 0; count--) {
      const below = kind === 'basic' ? group.at(-1) : undefined;
      const near = SIDES.map((side) => (below === undefined ? NONE : device.linkedCell(below, side)));
      const choices = below === undefined ? device.cellsOfKind[kind].map(({ id }) => id) : near;
      const id = random.pick(choices.filter((cell) => cell !== NONE && !sketch.cells.has(cell)));
      if (id === undefined) break;
      const varied = (): CellFunction =>
        this.cells.variation(random.chance(this.disorder) ? this.cells.any(kind) : model, below !== undefined);
      const fn = isIdiom ? { ...model, ...(below !== undefined && { carryIn: 'link' as const }) } : varied();
      const side = SIDES[near.indexOf(id)];
      sketch.put(device.cells[id].x, device.cells[id].y, fn, below === undefined ? {} : { lower: opposite(side) });
      if (below !== undefined) sketch.cells.get(below)!.upper = side;
      group.push(id);
    }
    return group;
  }

  private offer(group: Group, rank: number): void {
    const { sketch } = this;
    const fnOf = (cell: number): CellFunction => sketch.cells.get(cell)!.fn;
    const rankOf = (pins: [number, WordOutPin | FlagOutPin][]): number =>
      pins.some(([cell, pin]) => drivingPart(fnOf(cell), pin)) ? rank : -1;
    const words = group.flatMap((cell) =>
      PINS[fnOf(cell).kind].wordOut.map((pin): [number, WordOutPin] => [cell, pin]),
    );
    this.numbers.push({ value: words.map(([cell, pin]) => sketch.output(cell, pin)), rank: rankOf(words) });
    for (const cell of group) {
      for (const pin of PINS[fnOf(cell).kind].flagOut)
        this.flags.push({ value: [cell, pin], rank: rankOf([[cell, pin]]) });
    }
  }

  /** Some bytes of a number that is known before the group of that rank is evaluated. */
  private number(count: number, rank: number): (Net | undefined)[] {
    const nets = this.random.pick(this.numbers.filter((source) => source.rank < rank))?.value ?? [];
    const first = this.random.chance(0.3) ? this.random.below(nets.length || 1) : 0;
    const rest =
      nets.length - first < count && nets.length > 0 && this.random.chance(0.5) ? this.number(count, rank) : [];
    return range(count).map((byte) => [...nets.slice(first), ...rest][byte]);
  }

  /** One of a few, so that different groups often share an enable or a select. */
  private flag(rank: number): { source?: [number, FlagOutPin]; invert: boolean } {
    const { random } = this;
    const known = this.flags.filter((source) => source.rank < rank);
    const favourites = known.filter((_, index) => index % 7 === 2).slice(-3);
    const beats = this.beats.length > 0 ? this.beats : known;
    const choices = random.pick(this.shape === 'machine' ? [beats] : [known, favourites, beats]);
    return { source: random.chance(0.15) ? undefined : random.pick(choices)?.value, invert: random.chance(0.4) };
  }

  private lateFlag(): number {
    return this.random.pick(this.lateFlags).at(-1)!;
  }

  private edgeFlag(edge: Int32Array, latency = 0): FlagTap {
    const { source, invert } = this.flag(Infinity);
    if (latency > 0) return this.sketch.tap(this.lateFlag(), 'carry', edge);
    return source && this.random.chance(0.7)
      ? this.sketch.tap(...source, edge, invert)
      : { invert: this.random.chance(0.9) };
  }

  private wire(group: Group, rank: number): void {
    const { random, sketch } = this;
    const fns = group.map((cell) => sketch.cells.get(cell)!.fn);
    const reads = fns.flatMap((fn) => [partInputs(fn, 'core'), partInputs(fn, 'shifter')]);
    const direct = new Set<string>(reads.flatMap(({ words, flags }) => [...words, ...flags]));
    const limit = (pin: string): number => (direct.has(pin) ? rank : Infinity);
    const areBanks = fns[0].kind === 'memory' && random.chance(0.6);
    for (const pin of PINS[fns[0].kind].wordIn) {
      const isCommon =
        areBanks || /ddress|page/.test(pin) || (pin === 'b' && fns[0].kind === 'basic' && fns[0].shift === 'b');
      const nets = this.number(group.length, limit(pin));
      group.forEach((cell, byte) => {
        const net = random.chance(this.disorder) ? this.number(1, limit(pin))[0] : nets[isCommon ? 0 : byte];
        if (net) sketch.connect(net, cell, pin);
      });
    }
    for (const pin of PINS[fns[0].kind].flagIn) {
      const common = this.flag(limit(pin));
      for (const cell of group) {
        if (areBanks) common.invert = !common.invert;
        const { source, invert } = random.chance(this.disorder) ? this.flag(limit(pin)) : common;
        if (this.latency > 0 && fns[0].kind === 'memory' && pin === 'writeEnable')
          sketch.connectFlag(this.lateFlag(), 'carry', cell, pin);
        else if (source) sketch.connectFlag(...source, cell, pin, invert);
        else if (invert) sketch.cells.get(cell)!.flagIn[pin] = { invert };
      }
    }
  }

  private slotsOf(cell: number): Slot[] {
    const { fn, flagIn } = this.sketch.cells.get(cell)!;
    if (fn.kind !== 'basic' && fn.kind !== 'multiplier') return [];
    const zero = fn.kind === 'basic' ? this.random.pick((['a', 'b', 'y'] as const).filter((r) => !fn[r].value)) : 'y';
    const bytes = (['a', 'b', 'y'] as const).filter((field) => field !== zero);
    const flags = (['select', 'carryIn'] as const).filter(
      (pin) => fn.kind === 'basic' && flagIn[pin]?.line === undefined,
    );
    return [...bytes, ...flags].filter(() => this.random.chance(0.15)).map((field) => ({ cell, field }));
  }
}
