/** What a Liberty file says of its gates, in µm², pF, ns, pJ and nW, whatever its own units. */
import { InputError } from '../../contexts/errors.js';
import { attributeOf, groupsOf, parseLiberty, type Group } from './liberty-syntax.js';
import { truthTable } from './truth-table.js';

/** A figure that depends on an output's load and an input's transition time. */
export type Lookup = (pF: number, ns: number) => number;

export interface Pin {
  readonly name: string;
  readonly pF: number;
  /** What the gate spends inside itself when this pin toggles: the mean of rising and falling. */
  readonly pJ: Lookup;
}

export interface OutputPin extends Pin {
  /** By the gate's inputs; or for a flip-flop, by its state. */
  readonly truth: Uint8Array;
  readonly transitionNs: Lookup;
}

export interface Gate {
  readonly um2: number;
  readonly nW: number;
  readonly inputs: readonly Pin[];
  readonly outputs: readonly OutputPin[];
  /** A flip-flop's next state, by its inputs. */
  readonly next?: Uint8Array;
}

/** The size of each of the file's units, in ours. */
interface Units {
  readonly ns: number;
  readonly pF: number;
  readonly volts: number;
  readonly nW: number;
}

const PREFIXES: Readonly<Record<string, number>> = { '': 1, m: 1e-3, u: 1e-6, n: 1e-9, p: 1e-12, f: 1e-15 };
/** Such a name means the same in every tool's scripts. */
const PLAIN_NAME = /^[A-Za-z_]\w*$/;

export class Library {
  readonly name: string;
  readonly units: Units;
  readonly volts: number;
  /** The smallest, which drives each input of a part. */
  readonly buffer: string;
  readonly hasInternalPower: boolean;

  private readonly root: Group;
  private readonly cells: ReadonlyMap<string, Group>;
  private readonly gates = new Map<string, Gate>();

  constructor(
    readonly text: string,
    readonly file: string,
  ) {
    const root = (this.root = parseLiberty(text, file));
    this.name = (root.names[0] ?? '').replace(/[^\w.+-]+/g, '_').slice(0, 60) || 'library';
    this.units = {
      ns: this.unit('time_unit', 's', '1ns') / 1e-9,
      pF: this.unit('capacitive_load_unit', 'f') / 1e-12,
      volts: this.unit('voltage_unit', 'v', '1V'),
      nW: this.unit('leakage_power_unit', 'w', '1nW') / 1e-9,
    };
    const conditions = groupsOf(root, 'operating_conditions');
    const usual = conditions.find(({ names }) => names[0] === attributeOf(root, 'default_operating_conditions'));
    this.volts = this.units.volts * (usual ? this.number(usual, 'voltage') : this.number(root, 'nom_voltage'));
    if (this.volts <= 0) this.fail(usual ?? root, 'the voltage must be above 0');

    const cells = groupsOf(root, 'cell').filter((cell) => attributeOf(cell, 'dont_use') !== 'true');
    this.cells = new Map(cells.map((cell) => [cell.names[0], cell]));
    if (!cells.some((cell) => groupsOf(cell, 'ff').length > 0)) this.fail(root, 'the library has no flip-flop');
    const [buffer] = cells.filter(isBuffer).sort((a, b) => this.number(a, 'area') - this.number(b, 'area'));
    this.buffer = buffer?.names[0] ?? this.fail(root, 'the library has no buffer with a name of letters, digits and _');
    this.hasInternalPower = groupsOf(buffer, 'pin').some((pin) => groupsOf(pin, 'internal_power').length > 0);
  }

  gate(name: string): Gate {
    const cell = this.cells.get(name) ?? this.fail(this.root, `the library has no gate to stand for \`${name}\``);
    if (!this.gates.has(name)) this.gates.set(name, this.readGate(cell));
    return this.gates.get(name)!;
  }

  private readGate(cell: Group): Gate {
    const pin = (name: string, group: Group): Pin => ({
      name,
      pF: this.units.pF * this.number(group, 'capacitance', this.number(this.root, 'default_input_pin_cap', 0)),
      pJ: this.mean(group, 'internal_power', /^(rise_|fall_)?power$/, this.units.pF * this.units.volts ** 2),
    });
    const inputs = pinsOf(cell, 'input').map(([name, group]) => pin(name, group));
    const names = inputs.map(({ name }) => name);
    const [state] = groupsOf(cell, 'ff');
    const outputs = pinsOf(cell, 'output').map(([name, group]) => {
      const truth = this.truth(group, 'function', state?.names ?? names);
      const transitionNs = this.mean(group, 'timing', /^(rise|fall)_transition$/, this.units.ns);
      // A flip-flop's two variables are its state and the inverse.
      return { ...pin(name, group), transitionNs, truth: state ? Uint8Array.of(truth[0b10], truth[0b01]) : truth };
    });
    const leakages = groupsOf(cell, 'leakage_power').map((group) => this.number(group, 'value'));
    const leakage = leakages.length > 0 ? mean(leakages) : this.number(this.root, 'default_cell_leakage_power', 0);
    const nW = this.units.nW * this.number(cell, 'cell_leakage_power', leakage);
    const next = state && this.truth(state, 'next_state', names);
    return { um2: this.number(cell, 'area'), nW, inputs, outputs, next };
  }

  private truth(group: Group, attribute: string, inputs: readonly string[]): Uint8Array {
    return (
      truthTable(attributeOf(group, attribute) ?? '', inputs) ?? this.fail(group, `cannot read the \`${attribute}\``)
    );
  }

  /** The mean of the tables in a pin's groups of one type, which are for its several causes and conditions. */
  private mean(pin: Group, type: string, tableType: RegExp, unit: number): Lookup {
    const tables = groupsOf(pin, type).flatMap(({ groups }) => groups.filter((table) => tableType.test(table.type)));
    const lookups = tables.map((table) => this.lookup(table));
    return (pF, ns) => (lookups.length > 0 ? unit * mean(lookups.map((lookup) => lookup(pF, ns))) : 0);
  }

  private lookup(table: Group): Lookup {
    const template = this.root.groups.find(
      ({ type, names }) => type.endsWith('_template') && names[0] === table.names[0],
    );
    const axes = [1, 2, 3].flatMap((axis) => {
      const variable = template && attributeOf(template, `variable_${axis}`);
      const index = `index_${axis}`;
      if (!variable) return [];
      return {
        isLoad: /capacitance/.test(variable),
        at: this.numbers(table.attributes.has(index) ? table : template, index),
      };
    });
    const values = this.numbers(table, 'values');
    const expected = axes.reduce((count, { at }) => count * at.length, 1);
    if (values.length !== expected)
      this.fail(table, `this table has ${values.length} values, and room for ${expected}`);
    return (pF, ns) => {
      const along = (axis: number, row: number): number => {
        if (axis === axes.length) return values[row];
        const { isLoad, at } = axes[axis];
        return interpolate(at, isLoad ? pF / this.units.pF : ns / this.units.ns, (i) =>
          along(axis + 1, row * at.length + i),
        );
      };
      return along(0, 0);
    };
  }

  /** In SI units. */
  private unit(attribute: string, symbol: string, fallback?: string): number {
    const text = this.root.attributes.get(attribute)?.join('') ?? fallback;
    if (text === undefined) this.fail(this.root, `the library has no \`${attribute}\``);
    const [, count, prefix] = new RegExp(`^(\\d+\\.?\\d*) ?([munpf]?)${symbol}$`).exec(text.toLowerCase()) ?? [];
    return Number(count) * PREFIXES[prefix] || this.fail(this.root, `cannot read the unit in \`${attribute}\``);
  }

  private number(group: Group, attribute: string, fallback?: number): number {
    return fallback !== undefined && !group.attributes.has(attribute) ? fallback : this.numbers(group, attribute)[0];
  }

  private numbers(group: Group, attribute: string): number[] {
    const words = group.attributes
      .get(attribute)
      ?.join(' ')
      .match(/[^\s,]+/g);
    const owner = `${group.type} (${group.names.join(', ')})`;
    if (!words) this.fail(group, `\`${owner}\` has no \`${attribute}\``);
    const numbers = words.map(Number);
    return numbers.every(Number.isFinite)
      ? numbers
      : this.fail(group, `the \`${attribute}\` of \`${owner}\` is no number`);
  }

  private fail({ line }: Group, message: string): never {
    throw new InputError(`${this.file}:${line}: ${message}`);
  }
}

function pinsOf(cell: Group, direction: string): [name: string, pin: Group][] {
  const pins = groupsOf(cell, 'pin').filter((pin) => attributeOf(pin, 'direction') === direction);
  return pins.flatMap((pin) => pin.names.map((name): [string, Group] => [name, pin]));
}

function isBuffer(cell: Group): boolean {
  const [inputs, outputs] = [pinsOf(cell, 'input'), pinsOf(cell, 'output')];
  if (inputs.length !== 1 || outputs.length !== 1 || !PLAIN_NAME.test(cell.names[0] ?? '')) return false;
  return truthTable(attributeOf(outputs[0][1], 'function') ?? '', [inputs[0][0]])?.join() === '0,1';
}

/** Between the nearest two points, and level beyond the first and the last. */
function interpolate(points: readonly number[], x: number, valueAt: (index: number) => number): number {
  const above = points.findIndex((point) => point >= x);
  if (above <= 0) return valueAt(above < 0 ? points.length - 1 : 0);
  const share = (x - points[above - 1]) / (points[above] - points[above - 1]);
  return (1 - share) * valueAt(above - 1) + share * valueAt(above);
}

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}
