/** What can be told of a kernel's innermost loop, if that makes an iteration in every step. */
import { isPure } from '../../frontend/dataflow/operations.js';
import { BOOLEAN, contains } from '../../frontend/dataflow/ranges.js';
import type { NodeId } from '../../frontend/graph.js';
import type { Survey } from './survey.js';

/** How many operations deep a condition is followed. */
const DEPTH = 8;

export class InnerLoop {
  readonly restart: NodeId;
  /** The iterations of one run, at most. */
  readonly length: number;
  private readonly invariant = new Set<NodeId>();
  private readonly reading = new Set<NodeId>();

  static of(survey: Survey): InnerLoop | undefined {
    const counter = survey.live.find((id) => survey.constant(survey.argsOf(id, 'counter')?.[0]) === 1n);
    return counter === undefined ? undefined : new InnerLoop(survey, counter);
  }

  private constructor(
    private readonly survey: Survey,
    readonly counter: NodeId,
  ) {
    this.restart = survey.nodes[counter].args[1];
    this.length = Number(survey.nodes[counter].range.hi) + 1;
    survey.nodes.forEach((node, id) => {
      const isRegister = node.op === 'delay' || node.op === 'counter';
      const isKept = isRegister
        ? this.levelOf(node.args[Number(node.op === 'delay')], (other) => this.beforeLast(other)) === 0n
        : node.op === 'param' || (isPure(node) && node.args.every((arg) => this.invariant.has(arg)));
      if (isKept) this.invariant.add(id);
      const reads = node.op === 'load' || node.op === 'read';
      if (reads || (!isRegister && node.args.some((arg) => this.reading.has(arg)))) this.reading.add(id);
    });
  }

  /** Whether a node keeps one value through a run of the loop. */
  isInvariant(id: NodeId): boolean {
    return this.invariant.has(id);
  }

  /** Whether a node needs a load or a read of the same step. */
  needsAccess(id: NodeId): boolean {
    return this.reading.has(id);
  }

  /** Whether a condition holds in no step of a run but its first. */
  isOnlyFirst(id: NodeId): boolean {
    return this.levelOf(id, (other) => this.afterFirst(other)) === 0n;
  }

  private beforeLast(id: NodeId): bigint | undefined {
    if (id === this.restart) return 0n;
    const [opposite, one] = this.survey.argsOf(this.restart, 'xor') ?? [];
    return id === opposite && this.survey.constant(one) === 1n ? 1n : undefined;
  }

  private afterFirst(id: NodeId): bigint | undefined {
    const { survey } = this;
    const node = survey.nodes[id];
    if (node.op === 'eq' && node.args[0] === this.counter && survey.constant(node.args[1]) === 0n) return 0n;
    const isLastStep = node.op === 'delay' && node.steps === 1 && survey.constant(node.args[1]) === 1n;
    return isLastStep ? this.levelOf(node.args[0], (other) => this.beforeLast(other)) : undefined;
  }

  /** A condition's value, if it follows from what is `given`. */
  private levelOf(id: NodeId, given: (id: NodeId) => bigint | undefined, depth = DEPTH): bigint | undefined {
    const { op, args } = this.survey.nodes[id];
    const known = this.survey.constant(id) ?? given(id);
    const isGate =
      ['and', 'or', 'xor'].includes(op) && args.every((arg) => contains(BOOLEAN, this.survey.nodes[arg].range));
    if (known !== undefined || depth === 0 || !isGate) return known;
    const [a, b] = args.map((arg) => this.levelOf(arg, given, depth - 1));
    const decisive = op === 'or' ? 1n : 0n;
    if (op !== 'xor' && (a === decisive || b === decisive)) return decisive;
    if (a === undefined || b === undefined) return undefined;
    return op === 'xor' ? a ^ b : a;
  }
}
