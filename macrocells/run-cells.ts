/** Runs a macrocell's implementation, with each of its cells doing what the fabric's would. */
import { evaluateAlu, evaluateMultiplier, evaluateShifter } from '../fabric/index.js';
import type { AluOutputs, BasicFunction, MultiplierFunction, Operand } from '../fabric/index.js';
import { evaluateOperation, type Fragment, type NodeId } from '../frontend/core.js';
import { settingsOf, type BasicSettings, type CellNode, type CellSettings, type Signs } from './cell-settings.js';

const BYPASSED = { registered: false, enabled: false };

function operand(signed: boolean): Operand {
  return { mode: 'bypass', enabled: false, signed, value: 0 };
}

function basicFunction(settings: BasicSettings): BasicFunction {
  const { signedA, signedB, shiftOutBit = 0 } = settings;
  const outputs = { y: { ...BYPASSED, value: 0 }, carry: BYPASSED, sign: BYPASSED, shiftOut: BYPASSED };
  return { ...settings, ...outputs, a: operand(signedA), b: operand(signedB), shiftOutBit };
}

function multiplierFunction({ signedA, signedB }: Signs): MultiplierFunction {
  return { kind: 'multiplier', a: operand(signedA), b: operand(signedB), lo: BYPASSED, hi: BYPASSED };
}

/** The result in each of a run of steps, given the arguments in each. A macrocell that it calls gives its behaviour. */
export function runCells(fragment: Fragment, steps: readonly (readonly bigint[])[]): bigint[] {
  const run = new CellRun(fragment);
  return steps.map((args) => run.step(args));
}

class CellRun {
  private readonly settings = new Map<NodeId, CellSettings>();
  private readonly basics = new Map<NodeId, BasicFunction>();
  private readonly uppers = new Map<NodeId, NodeId>();
  /** What each delay, delay line and ring holds, with the next to come out first. */
  private readonly queues = new Map<NodeId, bigint[]>();
  private values: bigint[] = [];
  private args: readonly bigint[] = [];

  constructor(private readonly fragment: Fragment) {
    const { nodes } = fragment;
    nodes.forEach((node, id) => {
      if (node.op === 'delay') this.queues.set(id, Array<bigint>(node.steps).fill(nodes[node.args[2]].range.lo));
      if (node.op !== 'cell') return;
      const settings = settingsOf(node);
      this.settings.set(id, settings);
      if (settings.kind === 'basic') this.basics.set(id, basicFunction(settings));
      if (settings.kind === 'line' || settings.kind === 'ring') this.queues.set(id, settings.contents.map(BigInt));
      if (node.pins.includes('lower')) this.uppers.set(this.sourceOf(id, 'lower')!, id);
    });
  }

  step(args: readonly bigint[]): bigint {
    this.args = args;
    this.values = [];
    const result = this.value(this.fragment.result);
    const moves = [...this.queues].map(([id, queue]) => ({ queue, entering: this.entering(id) }));
    for (const { queue, entering } of moves) {
      if (entering === undefined) continue;
      queue.push(entering);
      queue.shift();
    }
    return result;
  }

  /** What a queue takes in at the end of this step, if it moves. */
  private entering(id: NodeId): bigint | undefined {
    const node = this.fragment.nodes[id];
    if (node.op === 'delay') return this.value(node.args[1]) ? this.value(node.args[0]) : undefined;
    if (!this.pin(id, 'enable', 1)) return undefined;
    return this.settings.get(id)!.kind === 'ring' ? this.queues.get(id)![0] : BigInt(this.pin(id, 'data'));
  }

  private value(id: NodeId): bigint {
    return (this.values[id] ??= this.evaluate(id));
  }

  private evaluate(id: NodeId): bigint {
    const node = this.fragment.nodes[id];
    if (node.op === 'argument') return this.args[node.index];
    if (node.op === 'delay') return this.queues.get(id)![0];
    if (node.op === 'pin') return BigInt(this.output(node.args[0], node.pin));
    const operands = node.args.map((arg) => this.value(arg));
    return evaluateOperation(node, operands);
  }

  private sourceOf(cell: NodeId, pin: string): NodeId | undefined {
    const { pins, args } = this.fragment.nodes[cell] as CellNode;
    return args[pins.indexOf(pin)];
  }

  private pin(cell: NodeId, pin: string, otherwise = 0): number {
    const source = this.sourceOf(cell, pin);
    return source === undefined ? otherwise : Number(this.value(source) & 255n);
  }

  private output(cell: NodeId, pin: string): number {
    const settings = this.settings.get(cell)!;
    switch (settings.kind) {
      case 'basic':
        return pin === 'y'
          ? this.shifted(cell)
          : this.alu(cell)[pin === 'shift_out' ? 'shiftOut' : (pin as 'carry' | 'sign')];
      case 'multiplier': {
        const product = evaluateMultiplier(multiplierFunction(settings), this.pin(cell, 'a'), this.pin(cell, 'b'));
        return (pin === 'hi' ? product >> 8 : product) & 255;
      }
      case 'table': {
        const address = this.pin(cell, 'address');
        const isRead = settings.page === undefined ? this.pin(cell, 'enable', 1) : settings.page === address >> 4;
        return isRead ? settings.contents[address & 15] : 0;
      }
      case 'memory':
        return settings.contents[this.pin(cell, 'address')] ?? 0;
      default:
        return Number(this.queues.get(cell)![0]);
    }
  }

  private alu(cell: NodeId): AluOutputs {
    const fn = this.basics.get(cell)!;
    const [a, b, select, carryFlag] = ['a', 'b', 'select', 'carry_in'].map((pin) => this.pin(cell, pin));
    const linkCarry = fn.carryIn === 'link' ? this.alu(this.sourceOf(cell, 'lower')!).carry : 0;
    return evaluateAlu(fn, { a, b, select, carryFlag, linkCarry });
  }

  private shifted(cell: NodeId): number {
    const fn = this.basics.get(cell)!;
    const [lowerResult, upperResult] = [this.sourceOf(cell, 'lower'), this.uppers.get(cell)].map((other) =>
      other === undefined || fn.fill !== 'link' ? 0 : this.alu(other).result,
    );
    return evaluateShifter(fn, this.alu(cell), {
      b: this.pin(cell, 'b'),
      select: this.pin(cell, 'select'),
      lowerResult,
      upperResult,
    });
  }
}
