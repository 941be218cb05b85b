/** The functions of the cells of a random context. */
import {
  depthsOf,
  type Architecture,
  type BasicFunction,
  type CellFunction,
  type CellKind,
  type Enable,
  type Operand,
  type OutputRegister,
} from '../../fabric/index.js';
import { addedOperations } from '../../fabric/operations/added.js';
import type { Random, Shape } from './random-context.js';
import { basic, operand } from './sketch.js';

export class RandomCells {
  constructor(
    private readonly random: Random,
    private readonly architecture: Architecture,
    private readonly shape: Shape,
    /** How often a cell differs from the rest of its group. */
    private readonly disorder: number,
  ) {}

  /** A conditional negation, or a test for zero. */
  idiom(): CellFunction {
    const zero = operand('constant');
    const input = operand(this.random.pick(['bypass', 'register']), 0, { signed: this.random.chance(0.5) });
    return this.random.chance(0.5)
      ? basic({ op: 'addsub', a: zero, b: input, carryIn: 'select' })
      : basic({ op: 'sub', a: input, b: zero });
  }

  any(kind: CellKind): CellFunction {
    const { random, architecture } = this;
    const depths = depthsOf(architecture);
    const output = (): OutputRegister => ({
      registered: random.chance(this.shape === 'pipeline' ? 0.9 : 0.5),
      enabled: random.chance(this.shape === 'pipeline' ? 0.1 : 0.4),
    });
    const input = (...more: Operand['mode'][]): Operand => ({
      mode: random.pick(['bypass', 'bypass', 'register', 'register', 'constant', ...more]),
      enabled: random.chance(this.shape === 'pipeline' ? 0.1 : 0.4),
      signed: random.chance(0.4),
      value: random.byte(),
    });
    const enable = (values: number): Enable => ({
      mode: random.pick(['always', 'always', 'never', 'flag', 'flag', 'match']),
      value: random.byte() % values,
    });
    if (kind === 'multiplier') return { kind, a: input(), b: input(), lo: output(), hi: output() };
    const pages = 2 ** (kind === 'memory' ? 16 : 8) / depths[kind === 'memory' ? kind : 'register'];
    const write = (): Enable => (this.shape === 'pipeline' ? { mode: 'flag', value: 0 } : enable(pages));
    if (kind === 'memory')
      return { kind, read: enable(pages), write: write(), ...(depths.memory > 256 && { isDeep: true }) };
    if (kind === 'register') {
      const counters = { readAtCounter: random.chance(0.5), writeAtCounter: random.chance(0.6) };
      return {
        kind,
        read: enable(pages),
        write: enable(pages),
        ...counters,
        length: 1 + random.below(depths.register),
        contents: [],
      };
    }
    const operations = addedOperations(architecture);
    const added = operations.length > 0 && random.chance(0.5) ? random.pick(operations) : undefined;
    const plain = (): BasicFunction['op'] => random.pick(['add', 'add', 'sub', 'addsub', 'and', 'or', 'mux', 'mux']);
    const op = added ? 'added' : this.shape === 'machine' && random.chance(0.6) ? 'mux' : plain();
    return {
      kind,
      op,
      added,
      clearA: op !== 'addsub' && op !== 'mux' && random.chance(0.25),
      a: input('self'),
      b: input('self'),
      carryIn: random.pick(['zero', 'one', 'select', 'flag', 'link']),
      shift: random.chance(0.5) ? 0 : random.pick([-4, -3, -2, -1, 1, 2, 3, 'b', 'b'] as const),
      fill: random.pick(['zero', 'sign', 'select', 'link', 'link', 'link']),
      shiftOutBit: random.below(8),
      y: { ...output(), value: 0 },
      carry: output(),
      sign: output(),
      shiftOut: output(),
    };
  }

  /** The same function with other constants, and for an upper byte usually with its carry from the link. */
  variation(fn: CellFunction, isUpper: boolean): CellFunction {
    const { random } = this;
    if (fn.kind === 'register') {
      const mask = random.pick([0xff, 0xff, 0x0f, 0x81]);
      return {
        ...fn,
        contents: random.bytes(depthsOf(this.architecture).register).map((byte) => byte & mask),
      };
    }
    if (fn.kind !== 'basic') return fn;
    const value = (mode: Operand['mode']): number => (mode === 'constant' || random.chance(0.3) ? random.byte() : 0);
    const [a, b, y] = [value(fn.a.mode), value(fn.b.mode), value('self')].with(random.below(3), 0);
    const carryIn = isUpper && !random.chance(this.disorder) ? 'link' : fn.carryIn;
    return { ...fn, carryIn, a: { ...fn.a, value: a }, b: { ...fn.b, value: b }, y: { ...fn.y, value: y } };
  }
}
