/**
 * One context as a module of its own: the cells that it uses, with constants for configuration and wires for routes.
 *
 *     y → line 7 → switch → line 12 → a        becomes        .y(b_3_4_y) … .a(b_3_4_y)
 */
import type { Meaning } from '../bits/fields.js';
import { PINS, type CellFunction } from '../cells.js';
import { ZERO, type Circuit, type CircuitCell, type FlagRead, type Signal } from '../circuit.js';
import { NONE, type Device } from '../device.js';
import { loadCircuit } from '../loading.js';
import { isFlagField } from '../slots.js';
import { cellName, clockConnections, flagOutputs, hostConnections, hostPorts } from './cells.js';
import type { ExportedContext } from './program.js';
import { codeOf, fieldsOf, portOf, settingFields } from './settings.js';
import * as v from './text.js';

/** The outputs of a basic cell's module. */
const BASIC_WORDS = [...PINS.basic.wordOut, 'linkResult', 'yRegister'];
const BASIC_FLAGS = [...PINS.basic.flagOut, 'linkCarry'];

export interface ContextModule {
  readonly name: string;
  readonly text: string;
  readonly ports: readonly v.Port[];
  readonly context: ExportedContext;
  readonly circuit: Circuit;
  /** The memory cells that it holds, by their numbers among the device's, in the order of its host port's lanes. */
  readonly memories: readonly number[];
}

/** The modules' names differ even where the contexts' differ only in case, or in letters that Verilog lacks. */
export function contextModules(device: Device, contexts: readonly ExportedContext[]): ContextModule[] {
  const taken = new Set<string>();
  return contexts.map((context, index) => {
    let name = `context_${v.namePart(context.name)}`;
    while (taken.has(name.toLowerCase())) name += `_${index}`;
    taken.add(name.toLowerCase());
    return new ContextWriter(device, context).write(name);
  });
}

class ContextWriter {
  private readonly circuit: Circuit;
  private readonly memories: CircuitCell[];
  /** The Verilog expression of each signal. */
  private readonly nets = new Map<Signal, string>();

  constructor(
    private readonly device: Device,
    private readonly context: ExportedContext,
  ) {
    this.circuit = loadCircuit(device, context);
    const { cells, inputs, reads } = this.circuit;
    this.memories = [...cells.values()].filter(({ fn }) => fn.kind === 'memory');
    for (const { id, fn, outputs } of cells.values()) {
      const name = cellName(device, id);
      for (const pin of PINS[fn.kind].wordOut) this.nets.set(outputs[pin], `${name}_${pin}`);
      const flags = flagOutputs(fn.kind, `${name}_`);
      PINS[fn.kind].flagOut.forEach((pin, index) => this.nets.set(outputs[pin], flags[index]));
    }
    inputs.forEach(({ bytes }, index) => this.nameBytes(bytes, `in_${index}_data`));
    reads.forEach(({ data }, index) => this.nameBytes(data, `read_${index}_data`));
  }

  write(name: string): ContextModule {
    const { circuit, context, device } = this;
    const cells = [...circuit.cells.values()];
    const outputs = this.drivenPorts();
    const header = [
      `The context ${v.quoted(context.name)}, as configured on ${v.quoted(device.architecture.name)}.`,
      'Cells are named by kind and site: b_3_4 is the basic cell at (3, 4).',
    ];
    const ports = [...this.inputPorts(), ...outputs.map(([port]) => port), ...hostPorts(device, this.memories.length)];
    const text = v.verilogModule(header, name, ports, [
      '`include "aram_codes.vh"',
      '',
      ...cells.flatMap((cell) => this.declare(cell)),
      ...cells.flatMap((cell) => ['', ...this.instantiate(cell)]),
      '',
      ...outputs.map(([port, value]) => `assign ${port.name} = ${value};`),
    ]);
    return { name, text, ports, context, circuit, memories: this.memories.map(({ id }) => device.cells[id].index) };
  }

  private nameBytes(signals: readonly Signal[], port: string): void {
    signals.forEach((signal, byte) => this.nets.set(signal, v.slice(port, 8 * byte, 8)));
  }

  private inputPorts(): v.Port[] {
    const { slots, slotNotes, inputNames } = this.context;
    return [
      v.input('clk'),
      v.input('restore', 1, 'Registers take their initial values at this clock edge.'),
      v.input('advance', 1, "The context's cycle ends at this clock edge. While it is 0, the context is frozen."),
      ...slots.map(({ field }, index) =>
        v.input(`slot_${index}`, isFlagField(field) ? 1 : 8, note(slotNotes?.[index])),
      ),
      ...this.circuit.inputs.map(({ bytes }, i) => v.input(`in_${i}_data`, 8 * bytes.length, note(inputNames?.[i]))),
      ...this.circuit.reads.map(({ data }, i) =>
        v.input(`read_${i}_data`, 8 * data.length, 'Two cycles after its address.'),
      ),
    ];
  }

  private drivenPorts(): [v.Port, string][] {
    const { inputs, outputs, reads, writes, done } = this.circuit;
    const { results, resultNotes, outputNames } = this.context;
    const flag = (name: string, read: FlagRead): [v.Port, string] => [v.output(name), this.flag(read)];
    const words = (name: string, signals: readonly Signal[], comment?: string): [v.Port, string] => [
      v.output(name, 8 * signals.length, comment),
      v.concatenation(signals.map((signal) => this.word(signal))),
    ];
    const access = (name: string, { enable, address }: Circuit['reads'][number]): [v.Port, string][] => [
      flag(`${name}_enable`, enable),
      words(`${name}_address`, address),
    ];
    return [
      ...inputs.map(({ strobe }, index) => flag(`in_${index}_strobe`, strobe)),
      ...outputs.flatMap(({ bytes, strobe }, index) => [
        words(`out_${index}_data`, bytes, note(outputNames?.[index])),
        flag(`out_${index}_strobe`, strobe),
      ]),
      ...reads.flatMap((port, index) => access(`read_${index}`, port)),
      ...writes.flatMap((port, index) => [...access(`write_${index}`, port), words(`write_${index}_data`, port.data)]),
      flag('done', done),
      ...results.map((cell, index): [v.Port, string] => [
        v.output(`result_${index}`, 8, note(resultNotes?.[index])),
        `${cellName(this.device, cell)}_y_register`,
      ]),
    ];
  }

  private declare({ id, fn }: CircuitCell): string[] {
    const names = (pins: readonly string[]): string =>
      pins.map((pin) => `${cellName(this.device, id)}_${v.snakeCase(pin)}`).join(', ');
    if (fn.kind !== 'basic') return [v.wire(8, names(PINS[fn.kind].wordOut))];
    return [v.wire(8, names(BASIC_WORDS)), v.wire(1, names(BASIC_FLAGS))];
  }

  private instantiate(cell: CircuitCell): string[] {
    const { id, fn, wordIn, flagIn } = cell;
    const name = cellName(this.device, id);
    const pins = PINS[fn.kind];
    const outputs = fn.kind === 'basic' ? [...BASIC_WORDS, ...BASIC_FLAGS] : pins.wordOut;
    const origin = note(this.context.cellNotes?.get(id));
    const lines = v.instance(
      `aram_${fn.kind}_cell`,
      name,
      clockConnections(fn.kind),
      this.settings(cell),
      [
        ...pins.wordIn.map((pin): v.Connection => [v.snakeCase(pin), this.word(wordIn[pin])]),
        ...pins.flagIn.map((pin): v.Connection => [v.snakeCase(pin), this.slot(id, pin) ?? this.flag(flagIn[pin])]),
        ...(fn.kind === 'basic' ? this.links(cell) : []),
        ...(fn.kind === 'memory' ? hostConnections(this.memories.indexOf(cell), this.memories.length) : []),
      ],
      outputs.map(v.snakeCase).map((pin) => [pin, `${name}_${pin}`]),
    );
    return origin ? [`// ${origin}`, ...lines] : lines;
  }

  private settings({ id, fn }: CircuitCell): v.Connection[] {
    const fields = settingFields(fieldsOf(this.device, fn.kind));
    const settings = new Map(fields.map((field) => [portOf(field), codeOf(field, valueAt(fn, field.name))]));
    if (fn.kind === 'register') settings.set('contents', `${8 * fn.contents.length}'h${v.hexadecimal(fn.contents)}`);
    for (const register of ['a', 'b', 'y'].filter((name) => name in fn)) {
      const value = valueAt(fn, `fn.${register}.value`) as number;
      settings.set(`${register}_value`, this.slot(id, register) ?? v.literal(8, value));
    }
    return [...settings];
  }

  private links({ lower, upper }: CircuitCell): v.Connection[] {
    const link = (cell: number, pin: string, bits: number): string =>
      cell === NONE ? v.literal(bits, 0) : `${cellName(this.device, cell)}_link_${pin}`;
    return [
      ['lower_carry', link(lower, 'carry', 1)],
      ['lower_result', link(lower, 'result', 8)],
      ['upper_result', link(upper, 'result', 8)],
    ];
  }

  private slot(cell: number, field: string): string | undefined {
    const index = this.context.slots.findIndex((slot) => slot.cell === cell && slot.field === field);
    return index < 0 ? undefined : `slot_${index}`;
  }

  private word(signal: Signal): string {
    return signal === ZERO ? v.literal(8, 0) : this.nets.get(signal)!;
  }

  private flag({ signal, invert }: FlagRead): string {
    return signal === ZERO ? v.literal(1, invert) : `${invert ? '!' : ''}${this.nets.get(signal)!}`;
  }
}

function note(text: string | undefined): string | undefined {
  return text === undefined ? undefined : v.quoted(text);
}

/** `path` is a field's name, such as `fn.a.mode`. */
function valueAt(fn: CellFunction, path: string): Meaning {
  if (path === 'fn.op' && fn.kind === 'basic' && fn.added) return fn.added.name;
  return path.split('.').reduce<unknown>((node, key) => (node as Record<string, unknown>)[key], { fn }) as Meaning;
}
