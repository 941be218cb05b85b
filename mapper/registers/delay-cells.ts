/** Cells that do nothing but delay. */
import type { CellCounts } from '../../fabric/cell-counts.js';
import { REGISTER_CELL_BYTES } from '../../fabric/index.js';
import { constantByte, FALSE, fixedValue, type Input, type Wire } from '../circuit/circuit.js';
import { cellsIn } from '../circuit/properties.js';
import { bitOf, flagOperand, operandOf, wantedByte } from '../lower/bits.js';
import type { Builder } from '../lower/builder.js';
import { wordOf } from '../lower/bytes.js';
import { flagOf } from '../lower/flags.js';
import { absorb } from './absorb.js';
import { takeRegister, type Duty } from './cell-registers.js';
import { MAX_FLAG_DELAY } from './taps.js';

/** Where a short delay should sit in time: a register cell is slow to read, and a basic cell is slow to write. */
export type Slack = 'before' | 'after' | 'none';

/** The shares of the array's cells beyond which a context gets hard to route. */
const CROWDED = { basic: 0.62, register: 0.7 };
const NEARLY_ALL = 0.9;

export class DelayCells {
  constructor(
    private readonly newBuilder: () => Builder,
    private readonly available: CellCounts,
  ) {}

  word(builder: Builder, input: Input, steps: number, duty: Duty, slack: Slack): Wire {
    const canUseLine = fixedValue(duty.initial) !== undefined && input.signal !== undefined;
    const inRegisterCell = canUseLine && this.prefersRegisterCell(builder, steps, slack);
    const inMultiplier =
      canUseLine && !inRegisterCell && fixedValue(duty.initial) === 0 && this.prefersMultiplier(builder);
    const basicCellSteps = input.signal ? 2 : 1;
    const here = Math.min(steps, inRegisterCell ? builder.library.depths.register : basicCellSteps);
    const output = inRegisterCell
      ? delayLine(builder, input, here, duty)
      : inMultiplier
        ? delayingMultiplier(builder, input, here, duty)
        : delayingCell(builder, input, here, duty, slack);
    return here < steps ? this.word(builder, output, steps - here, duty, slack) : output;
  }

  /** Its last step lies in the cell's flag register where it can, so that readers get the flag early in their cycle. */
  flag(outer: Builder, input: Input, steps: number, duty: Duty): Wire {
    const builder = this.newBuilder();
    builder.origin = outer.origin;
    const registered = steps > 1 && fixedValue(duty.initial) === 0;
    const inLine = Math.min(registered ? steps - 1 : steps, MAX_FLAG_DELAY - 1);
    const here = registered ? inLine + 1 : inLine;
    const flags = [input, duty.enable].map((flag) => flagOperand(bitOf(flag)));
    const output = flagOf(builder, builder.use('flag_delay', flags, [BigInt(inLine), 1n])[0]) as Wire;
    const { unit } = output.signal;
    const line = unit.inputs.a.signal!.unit;
    if (line.kind !== 'delay') throw new Error('`flag_delay` must keep its line in a state');
    line.initial = { bits: Array(8).fill(duty.initial.bits[0]) };
    absorb(builder.circuit, line);
    if (registered) takeRegister(unit, output.signal.pin, { ...duty, initial: FALSE });
    return here < steps ? this.flag(builder, output, steps - here, duty) : output;
  }

  /** It is slow, so it stands in only for the last basic cells. */
  private prefersMultiplier(builder: Builder): boolean {
    const used = cellsIn(builder.circuit);
    return used.basic >= NEARLY_ALL * this.available.basic && used.multiplier < this.available.multiplier;
  }

  private prefersRegisterCell(builder: Builder, steps: number, slack: Slack): boolean {
    const used = cellsIn(builder.circuit);
    const crowding = (kind: keyof typeof CROWDED): number => (used[kind] + 1) / (this.available[kind] * CROWDED[kind]);
    if (used.register >= this.available.register) return false;
    if (steps > 2) return true;
    if (Math.max(crowding('basic'), crowding('register')) > 1) return crowding('register') < crowding('basic');
    return slack === 'after';
  }
}

/** A register cell. The duty's initial value must be fixed. No macrocell can name a line longer than the presets' cells. */
function delayLine(builder: Builder, input: Input, steps: number, { enable, initial }: Duty): Wire {
  if (steps > REGISTER_CELL_BYTES) {
    const contents = Array<number>(steps).fill(fixedValue(initial)!);
    return builder.word(builder.add({ kind: 'line', contents }, { data: input, enable }), 'q');
  }
  const operands = [operandOf([input]), flagOperand(bitOf(enable))];
  const value = builder.use('word_delay', operands, [BigInt(steps), BigInt(fixedValue(initial)!)]);
  return wordOf(builder, wantedByte(value, 0)) as Wire;
}

/** A product with 1, which holds one step in its result's register or two with its operand's. */
function delayingMultiplier(builder: Builder, input: Input, steps: number, duty: Duty): Wire {
  const unit = builder.add({ kind: 'multiplier', signedA: false, signedB: false }, { a: input, b: constantByte(1) });
  for (const pin of steps === 2 ? ['a', 'lo'] : ['lo']) takeRegister(unit, pin, duty);
  return builder.word(unit, 'lo');
}

/** A basic cell, which holds one step or two in its A and Y registers. */
function delayingCell(builder: Builder, input: Input, steps: number, duty: Duty, slack: Slack): Wire {
  const output = builder.repeated(input);
  const only = slack === 'after' && input.signal ? 'a' : 'y';
  for (const pin of steps === 2 ? ['a', 'y'] : [only]) takeRegister(output.signal.unit, pin, duty);
  return output;
}
