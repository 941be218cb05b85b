/**
 * The delays of an architecture file, from static timing of its tiles and boxes. No path starts at a configuration bit.
 *
 * A cell's delay runs from a line to a line, since neighbours talk without a switch:
 *
 *     line ─▶ [ reader ─ cell ─ driver ] ─▶ [ its box ] ─ wire ─▶ [ the neighbour's box ] ─▶ line
 */
import type { Architecture } from '../../fabric/architecture.js';
import { CELL_KINDS } from '../../fabric/cell-counts.js';
import { STANDARD_OPS, type CellKind } from '../../fabric/cells.js';
import { range, SIDES, type Device } from '../../fabric/device.js';
import { addedOperations } from '../../fabric/operations/added.js';
import { flagSources } from '../../fabric/silicon/inventory.js';
import { toThreeDigits, type Timing } from '../../fabric/silicon/measured.js';
import { switchBoxName } from '../../fabric/verilog/array.js';
import type { Files } from '../../fabric/verilog/index.js';
import { fieldsOf } from '../../fabric/verilog/settings.js';
import { siteFiles } from './parts.js';
import { longestPaths, type Conditions, type Path } from './timing.js';
import type { Design, Workshop } from './workshop.js';

type Delays = Partial<Architecture['delays']>;

/** In ns. */
interface Wiring {
  /** From a cell's driver to its neighbour's reader. */
  readonly line: number;
  readonly wordSwitch: number;
  readonly flagSwitch: number;
}

const OTHER_DELAYS = { multiplier: 'multiplier', register: 'registerRead', memory: 'memoryRead' } as const;
const PINS = 'lines[*] flag_lines[*]';
const LINKS = 'neighbours[*]';

/** The modules of one architecture's sites, which are synthesised when first asked for. */
export class Sites {
  readonly kinds: readonly CellKind[];
  private readonly files: Files;

  constructor(
    private readonly workshop: Workshop,
    readonly device: Device,
  ) {
    this.kinds = CELL_KINDS.filter((kind) => device.cellsOfKind[kind].length > 0);
    this.files = siteFiles(device);
  }

  tile(kind: CellKind): Design {
    return { files: this.files, top: `aram_${kind}_tile` };
  }

  box(): Design {
    return { files: this.files, top: switchBoxName(this.device), parameters: { TRACKS: this.device.wordTracks } };
  }

  /** `wireFF` is a line's capacitance. A kind of cell that the array lacks has no delay here. */
  async timing(wireFF: number): Promise<Timing> {
    const conditions = { wireFF };
    const register = { files: this.files, top: 'aram_output', parameters: { BITS: 8 } };
    const [wiring, [toOutput, setUp]] = await Promise.all([
      this.wiring(conditions),
      this.time(register, conditions, ['clk', 'pin[*]'], ['result[*]', 'clk']),
    ]);
    const cells = await Promise.all(
      this.kinds.map(async (kind): Promise<Timing> => {
        if (kind === 'basic') return this.basicTiming(wiring, wireFF);
        return { delays: { [OTHER_DELAYS[kind]]: await this.throughTile(kind, PINS, wiring, conditions) } };
      }),
    );
    const delays: Delays = {
      register: toThreeDigits(toOutput + setUp),
      switch: toThreeDigits(Math.max(wiring.wordSwitch, wiring.flagSwitch)),
    };
    return {
      delays: Object.assign(delays, ...cells.map((cell) => cell.delays)),
      operations: cells.find((cell) => cell.operations)?.operations,
    };
  }

  private async wiring(conditions: Conditions): Promise<Wiring> {
    const { device, files } = this;
    const sources = Math.max(...this.kinds.map((kind) => flagSources(device, kind)));
    const parameters = { LINES: SIDES.length * device.flagTracks, SELECT_BITS: Math.ceil(Math.log2(sources)) };
    const [[wordSwitch, send, receive], [flagSwitch]] = await Promise.all([
      this.time(
        this.box(),
        conditions,
        ['received[*]', 'sent[*]'],
        ['drive[0]', 'sent[0]'],
        ['received[0]', 'lines[0]'],
      ),
      this.time({ files, top: 'aram_flag_box', parameters }, conditions, ['sources[*]', 'leaving[*]']),
    ]);
    return { line: send + receive, wordSwitch, flagSwitch };
  }

  /** Each operation is timed with its code set, so that a slow added one leaves the others as they are. */
  private async basicTiming(wiring: Wiring, wireFF: number): Promise<Timing> {
    const { offset, width } = fieldsOf(this.device, 'basic').find(({ name }) => name === 'fn.op')!;
    const delayOf = (from: string, code: number): Promise<number> => {
      const levels = Object.fromEntries(range(width).map((bit) => [`bits[${offset + bit}]`, (code >> bit) & 1]));
      return this.throughTile('basic', from, wiring, { wireFF, levels });
    };
    const slowest = async (from: string): Promise<number> =>
      Math.max(...(await Promise.all(STANDARD_OPS.map((_, code) => delayOf(from, code)))));
    const added = addedOperations(this.device.architecture).map(async ({ name }, index) => {
      return [name, await delayOf(PINS, STANDARD_OPS.length + index)] as const;
    });
    const [basic, link, operations] = await Promise.all([slowest(PINS), slowest(LINKS), Promise.all(added)]);
    return { delays: { basic, link }, operations: Object.fromEntries(operations) };
  }

  /** A flag reaches its first line through the flag box. */
  private async throughTile(kind: CellKind, from: string, wiring: Wiring, conditions: Conditions): Promise<number> {
    const ends = kind === 'basic' || kind === 'register' ? ['drive[*]', 'flags[*]'] : ['drive[*]'];
    const [word, flag = 0] = await this.time(this.tile(kind), conditions, ...ends.map((to): Path => [from, to]));
    return toThreeDigits(Math.max(word + wiring.line, flag + wiring.flagSwitch));
  }

  private async time(design: Design, conditions: Conditions, ...paths: Path[]): Promise<number[]> {
    return longestPaths(this.workshop, await this.workshop.synthesise(design), paths, conditions);
  }
}
