// Runs a netlist cycle by cycle without placing it, so that many kernels can be checked quickly.
import {
  clocked,
  evaluateAlu,
  evaluateMultiplier,
  evaluateShifter,
  isArithmetic,
  isEnabled,
  nextCounter,
  operandValue,
} from '../../fabric/index.js';
import type { BasicFunction, MultiplierFunction } from '../../fabric/index.js';
import type { Kernel } from '../../frontend/index.js';
import type { FlagInput, Netlist, PortBytes } from '../../mapper/index.js';

export interface NetlistLaunch {
  params: Record<string, bigint>;
  inputs: Record<string, Uint8Array>;
  memory: Uint8Array;
  memoryDepth?: number;
  /** Sees the nets in each cycle. */
  watch?: (cycle: number, read: (net: number) => number) => void;
}

const MAX_CYCLES = 100_000;

function initialState(kernel: Kernel, netlist: Netlist, params: Record<string, bigint>, depth: number) {
  const states = netlist.cells.map(({ fn, memory }) => {
    const held: Record<string, number> = { counter: 0, carry: 0, sign: 0, shiftOut: 0, lo: 0, hi: 0, y: 0 };
    if ('a' in fn) Object.assign(held, { a: fn.a.value, b: fn.b.value, y: 'y' in fn ? fn.y.value : 0 });
    const contents = memory === undefined ? undefined : netlist.memories[memory];
    const bytes = Array.from({ length: Math.max(256, depth) }, (_, address) => {
      if (contents?.kind !== 'buffer') return (contents?.bytes ?? ('contents' in fn ? fn.contents : []))[address] ?? 0;
      const { initial, banks } = kernel.buffers.find(({ name }) => name === contents.name)!;
      const entry = initial[(depth * contents.page + address) * banks + contents.bank] ?? 0n;
      return Number((entry >> BigInt(8 * contents.byte)) & 255n);
    });
    return { held, bytes };
  });
  for (const { cell, field, bits } of netlist.parameters) {
    const levels = bits.map((bit) => {
      if (typeof bit === 'number') return bit;
      const value = params[kernel.params[bit.param].name] + BigInt(bit.addend);
      return Number((value >> BigInt(bit.bit)) & 1n) ^ Number(bit.invert);
    });
    states[cell].held[field] = levels.reduce((byte, level, at) => byte | (level << at), 0);
  }
  return states;
}

export function runNetlist(
  kernel: Kernel,
  netlist: Netlist,
  { params, inputs, memory, watch, memoryDepth = 256 }: NetlistLaunch,
) {
  const { cells } = netlist;
  const states = initialState(kernel, netlist, params, memoryDepth);
  const taken = netlist.inputs.map(() => 0);
  const emitted = netlist.outputs.map((): number[] => []);
  const loads = netlist.reads.map(() => ({ arrived: [] as number[], coming: undefined as number[] | undefined }));
  const drivers: (() => number)[] = [];
  let levels: number[] = [];

  const read = (net: number | undefined) => (net === undefined ? 0 : (levels[net] ??= drivers[net]()));
  const flag = (input: FlagInput | undefined) => read(input?.net) ^ Number(input?.invert ?? false);
  const number = (bytes: PortBytes) => bytes.reduce<number>((sum, net, at) => sum + read(net) * 256 ** at, 0);
  const steer = (id: number, pin: 'select' | 'carryIn') => states[id].held[pin] ?? flag(cells[id].flagIn[pin]);
  const operand = (id: number, pin: 'a' | 'b') => {
    const { held } = states[id];
    const setting = (cells[id].fn as BasicFunction)[pin];
    const line = setting.mode === 'bypass' ? read(cells[id].wordIn[pin]) : 0;
    return operandValue({ ...setting, value: held[pin] }, line, held[pin], held.y);
  };
  const alu = (id: number): ReturnType<typeof evaluateAlu> => {
    const fn = cells[id].fn as BasicFunction;
    const steers = fn.clearA || fn.op === 'mux' || fn.op === 'addsub' || fn.carryIn === 'select';
    return evaluateAlu(fn, {
      a: operand(id, 'a'),
      b: operand(id, 'b'),
      select: steers ? steer(id, 'select') : 0,
      carryFlag: steer(id, 'carryIn'),
      linkCarry: fn.carryIn === 'link' && isArithmetic(fn) ? alu(cells[id].lower!).carry : 0,
    });
  };
  const computed = (id: number, pin: string): number => {
    const { fn, lower, upper } = cells[id];
    if (fn.kind === 'multiplier') {
      return (evaluateMultiplier(fn, operand(id, 'a'), operand(id, 'b')) >> (pin === 'hi' ? 8 : 0)) & 255;
    }
    if (pin !== 'y') return alu(id)[pin as 'carry'];
    const basic = fn as BasicFunction;
    const beside = (other: number | undefined, used: boolean) =>
      basic.fill === 'link' && other !== undefined && (used || basic.shift === 'b') ? alu(other).result : 0;
    return evaluateShifter(basic, alu(id), {
      b: operand(id, 'b'),
      select: basic.fill === 'select' ? steer(id, 'select') : 0,
      lowerResult: beside(lower, Number(basic.shift) > 0),
      upperResult: beside(upper, Number(basic.shift) < 0),
    });
  };
  const port = (id: number, side: 'read' | 'write') => {
    const { fn, wordIn, flagIn } = cells[id];
    const enable = flag(flagIn[`${side}Enable`]);
    if (fn.kind === 'memory') {
      const whole = 256 * read(wordIn.page) + read(wordIn.address);
      return { on: isEnabled(fn[side], enable, Math.floor(whole / memoryDepth)), at: whole % memoryDepth };
    }
    if (fn.kind !== 'register') throw new Error('no port');
    const address = read(wordIn[`${side}Address`]);
    const at = fn[`${side}AtCounter`] ? states[id].held.counter : address % fn.contents.length;
    return { on: isEnabled(fn[side], enable, Math.floor(address / fn.contents.length)), at };
  };

  cells.forEach(({ fn, outputs }, id) => {
    for (const [pin, net] of Object.entries(outputs)) {
      drivers[net] = () => {
        if ('a' in fn) return (fn as BasicFunction)[pin as 'y'].registered ? states[id].held[pin] : computed(id, pin);
        const { on, at } = port(id, 'read');
        const byte = on ? states[id].bytes[at] : 0;
        return pin === 'q' ? byte : (byte >> Number(pin[1])) & 1;
      };
    }
  });
  const drive = (bytes: PortBytes, byteAt: (index: number) => number | undefined) =>
    bytes.forEach((net, index) => net !== undefined && (drivers[net] = () => byteAt(index) ?? 0));
  netlist.inputs.forEach(({ name, bytes }, at) =>
    drive(bytes, (index) => inputs[name][taken[at] * bytes.length + index]),
  );
  netlist.reads.forEach(({ data }, at) => drive(data, (index) => loads[at].arrived[index]));

  const clockCell = (id: number): (() => void) => {
    const { fn, wordIn, flagIn } = cells[id];
    const { held, bytes } = states[id];
    if (!('a' in fn)) {
      const [{ on, at }, data] = [port(id, 'write'), read(wordIn.data)];
      return () => {
        if (on) bytes[at] = data;
        if (on && fn.kind === 'register') held.counter = nextCounter(fn, held.counter);
      };
    }
    const enable = flag(flagIn.enable);
    const next: Record<string, number> = {};
    for (const pin of fn.kind === 'basic' ? ['y', 'carry', 'sign', 'shiftOut'] : ['lo', 'hi']) {
      next[pin] = clocked((fn as MultiplierFunction)[pin as 'lo'], enable, held[pin], computed(id, pin));
    }
    for (const pin of ['a', 'b'] as const) {
      if (fn[pin].mode === 'register') next[pin] = clocked(fn[pin], enable, held[pin], read(wordIn[pin]));
    }
    return () => Object.assign(held, next);
  };

  let cycles = 0;
  for (let done = 0; !done; levels = []) {
    if (cycles === MAX_CYCLES) throw new Error('the launch does not end');
    watch?.(cycles, read);
    cycles++;
    done = flag(netlist.done);
    const edges = cells.map((_, id) => clockCell(id));
    netlist.outputs.forEach(({ bytes, strobe }, at) => flag(strobe) && emitted[at].push(...bytes.map(read)));
    const strobes = netlist.inputs.map(({ strobe }) => flag(strobe));
    const fetched = netlist.reads.map(({ address, data, enable }) =>
      flag(enable) ? data.map((_, at) => memory[number(address) + at] ?? 0) : undefined,
    );
    for (const { address, data, enable } of netlist.writes)
      if (flag(enable)) memory.set(data.map(read), number(address));
    loads.forEach((load, at) => Object.assign(load, { arrived: load.coming ?? load.arrived, coming: fetched[at] }));
    strobes.forEach((strobe, at) => (taken[at] += strobe));
    edges.forEach((edge) => edge());
  }

  const results = netlist.results.map(({ name, cells: holders }) => {
    const { bits, signed } = kernel.results.find((result) => result.name === name)!.type;
    const raw = holders.reduceRight((high, id) => (high << 8n) | BigInt(states[id].held.y), 0n);
    return [name, signed ? BigInt.asIntN(bits, raw) : BigInt.asUintN(bits, raw)];
  });
  const outputs = netlist.outputs.map(({ name }, at) => [name, Uint8Array.from(emitted[at])]);
  return { cycles, results: Object.fromEntries(results), outputs: Object.fromEntries(outputs) };
}
