/**
 * A region as one step of a kernel. Every block is computed in every step, and conditions decide what counts.
 *
 *     s = phi(0, t); if c { u = s + x }; t = phi(u, s)   →   s = register(u, enable: c, initial: 0)
 */
import { Builder } from '../../dataflow/builder.js';
import { typeOfRange } from '../../dataflow/ranges.js';
import { nameTerm, type Signal, type Term } from '../../dataflow/terms.js';
import type { Range } from '../../graph.js';
import type { Shapes } from '../analyses/shapes.js';
import { patternsOf } from '../builder.js';
import type { Given } from '../plan.js';
import type { Placement } from '../regions/placement.js';
import { is, isAccess, isPure, isValue, type Block, type Operand, type Value } from '../ssa/graph.js';
import { Choices, type Arm } from './choices.js';
import { Control } from './control.js';
import { Liveness, type Crossing } from './liveness.js';
import type { Condition } from './logic.js';
import { operate, shaped } from './operations.js';
import { Ports } from './ports.js';
import type { Edge, Region } from './region.js';
import { Registers } from './registers.js';
import { Storage } from './storage.js';

/** A parameter of the context: a value from an earlier one, or something that the host knows. */
export interface Parameter {
  readonly source: Value | Given;
  readonly name: string;
  readonly range: Range;
}

export interface StreamUse {
  readonly value: Value<'take' | 'emit'>;
  readonly when: Condition;
  readonly fields: readonly Term[];
}

export class Step {
  readonly graph: Builder;
  readonly control: Control;
  readonly liveness: Liveness;
  readonly choices: Choices;
  readonly ports: Ports;
  readonly storage: Storage;
  readonly parameters: Parameter[] = [];
  readonly streamUses: StreamUse[] = [];
  private readonly registers: Registers;
  /** Each value as its block computes it, and as any later block sees it. */
  private readonly fresh = new Map<Value, Term>();
  private readonly lasting = new Map<Value, Term>();

  constructor(
    private readonly region: Region,
    cuts: readonly Edge[],
    private readonly shapes: Shapes,
    private readonly placement: Placement,
  ) {
    const graph = (this.graph = new Builder(region.entry.span));
    this.control = new Control(graph, region, cuts);
    this.liveness = new Liveness(region, cuts, shapes);
    this.choices = new Choices(graph, this.control.logic);
    this.registers = new Registers(graph, this.control, this.liveness, this.choices);
    this.ports = new Ports(graph, this.control.logic, this.choices);
    this.storage = new Storage(graph, region, placement, this.ports, (given, bits) => this.given(given, bits));
    for (const block of region.blocks) this.block(block);
  }

  /** Connects what the next step starts from. Nothing may be asked of the step afterwards. */
  close(): void {
    const { control, graph } = this;
    control.close();
    for (const loop of this.region.loops) {
      for (const phi of loop.header.phis.filter((value) => is(value, 'phi') && value.operation.role === 'induction')) {
        const { enable, restart } = control.restarting(loop);
        const [first, next] = [0, 1].map((at) => this.operand(phi, at, loop.latch, control.runs(loop.latch)));
        const register = this.fresh.get(phi) as Signal;
        register.args = [
          graph.at(phi.span).wrap(graph.select(restart, first, next), typeOfRange(register.range)),
          enable,
          first,
        ];
      }
    }
    this.registers.close({
      crossing: (crossing) => this.crossing(crossing),
      fresh: (operand) => (isValue(operand) && this.region.computes(operand) ? this.fresh.get(operand) : undefined),
    });
  }

  /** A value where `block` uses it, in the steps where `when` holds. */
  valueAt(operand: Operand, block: Block, when: Condition): Term {
    const { liveness, control, choices } = this;
    if (!isValue(operand)) return operand;
    if (!this.region.computes(operand)) return this.parameter(operand);
    const [fresh, made] = [this.fresh.get(operand)!, control.runs(operand.block)];
    const isHeld = liveness.held.has(operand) && !liveness.isSteadyAt(operand, block);
    if (!isHeld || control.logic.implies(when, made)) return is(operand, 'phi') ? choices.settled(fresh, when) : fresh;
    const register = this.registers.of(operand);
    if (control.logic.excludes(when, made)) return register;
    if (!this.lasting.has(operand)) {
      const arms = [
        { when: made, term: fresh },
        { when: control.logic.not(made), term: register },
      ];
      this.lasting.set(operand, choices.choose(arms));
    }
    return choices.settled(this.lasting.get(operand)!, when);
  }

  private operand(user: Value, at: number, block: Block, when: Condition): Term {
    const arg = user.args[at];
    const term = this.valueAt(arg, block, when);
    if (user.operation.op !== 'phi') return shaped(this.graph.at(user.span), term, this.shapes.atUse(user, at));
    return !isValue(arg) || this.shapes.of(arg).isExact
      ? term
      : shaped(this.graph.at(user.span), term, this.shapes.of(user));
  }

  private crossing({ cut, holder, source }: Crossing): Term {
    const when = this.control.taken(cut);
    const isReplaced = holder.block === cut.to && is(holder, 'phi');
    const term = isReplaced
      ? this.operand(holder, cut.to.preds.indexOf(cut.from), cut.from, when)
      : this.valueAt(source, cut.from, when);
    const shape = this.shapes.of(holder);
    return shape.isExact ? term : this.graph.wrap(term, shape);
  }

  private block(block: Block): void {
    const { control, graph } = this;
    const runs = control.enter(block);
    for (const value of [...block.phis, ...block.code]) {
      if (!this.region.computes(value)) continue;
      graph.at(value.span);
      const term = is(value, 'phi') ? this.phi(value) : this.compute(value, runs);
      if (term === undefined) continue;
      nameTerm(term, value.name);
      this.fresh.set(value, term);
    }
    if (block.succs.length < 2) return;
    const test = graph.wrap(this.valueAt(block.condition, block, runs), { bits: 1, signed: false });
    control.branch(block, test, (later) => this.liveness.isSteadyAt(block.condition, later));
  }

  private phi(phi: Value<'phi'>): Term {
    const { control, liveness, region, registers, graph } = this;
    const { block, args, operation } = phi;
    if (liveness.restarts(phi)) {
      return control.counters.get(phi) ?? graph.fresh({ op: 'delay', steps: 1 }, [], patternsOf(this.shapes.of(phi)));
    }
    const loop = region.loopAt(block);
    const arms = block.preds.flatMap((from, at): Arm[] => {
      const when = control.arrival(from, block);
      if (operation.role === 'partial' && args[at] === 0n) return [];
      const isFirst = loop && at === 0 && !region.repeats(loop) && !(isValue(args[0]) && region.computes(args[0]));
      const isPreset = isFirst && registers.preset(phi, this.operand(phi, 0, from, when));
      return [
        { when, term: isPreset || control.cutAt(from, block) ? registers.of(phi) : this.operand(phi, at, from, when) },
      ];
    });
    const isHeld = liveness.held.has(phi) && arms.some(({ term }) => term === registers.of(phi));
    if (isHeld) arms.push({ when: control.logic.not(control.runs(block)), term: registers.of(phi) });
    graph.at(phi.span);
    const term = this.choices.choose(arms);
    if (isHeld) this.lasting.set(phi, term);
    return term;
  }

  private compute(value: Value, when: Condition): Term | undefined {
    const { graph, region, storage } = this;
    const { operation } = value;
    if (operation.op === 'end') return undefined;
    const args = value.args.map((_, at) => this.operand(value, at, value.block, when));
    const result = (term: Term): Term => shaped(graph, term, this.shapes.of(value));
    graph.at(value.span);
    if (operation.op === 'lookup') {
      const { name } = region.graph.procedure.arrays[operation.array];
      return result(graph.lookup(this.placement.tables.get(operation.array)!, args[0], name));
    }
    if (operation.op === 'delay')
      return result(graph.delay(args[0], this.control.logic.flag(when), 0n, operation.steps));
    if (isPure(value)) return result(operate(graph, value, args, this.shapes.of(value)));
    if (operation.op === 'input')
      return result(
        graph.make(
          operation,
          [],
          patternsOf(region.graph.procedure.inputs[operation.stream].fields[operation.field].type),
        ),
      );
    if (!isAccess(value)) this.streamUses.push({ value: value as StreamUse['value'], when, fields: args });
    else if (operation.op === 'read') return result(storage.read(value, args[0], when));
    else storage.write(value, args[0], args[1], when);
    return undefined;
  }

  private parameter(value: Value): Term {
    const shape = this.shapes.of(value);
    return this.declare(value, value.name ?? 'value', shape.isExact ? value.range : patternsOf(shape));
  }

  private given(given: Given, bits: number): Term {
    const name = `${given.from} of ${'array' in given ? this.region.graph.procedure.arrays[given.array].name : ''}`;
    const known = this.parameters.find(
      ({ source }) => JSON.stringify('from' in source && source) === JSON.stringify(given),
    );
    return this.declare(known?.source ?? given, name, patternsOf({ bits, signed: false }));
  }

  private declare(source: Value | Given, name: string, range: Range): Term {
    const found = this.parameters.findIndex((parameter) => parameter.source === source);
    const index = found < 0 ? this.parameters.push({ source, name, range }) - 1 : found;
    const term = this.graph.make({ op: 'param', index }, [], range);
    nameTerm(term, name);
    return term;
  }
}
