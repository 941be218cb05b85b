/**
 * Finds the queues that need no guard against the steps before the first, since those give zeros in any case, as in a
 * linear filter. It runs the folded kernel's first cycles without knowing its inputs, parameters or memories.
 */
import { evaluateOperation, isPure } from '../../frontend/dataflow/operations.js';
import { contains, exactly } from '../../frontend/dataflow/ranges.js';
import type { GraphNode, NodeId } from '../../frontend/graph.js';

/** Keeps `value` out of a queue in these cycles. */
export interface Guard {
  readonly key: string;
  readonly value: NodeId;
  readonly cycles: readonly number[];
}

/** Undefined where it is not known. */
type Level = bigint | undefined;

const MAX_CYCLES = 200;

/** The keys of the guards that only ever keep zeros out. */
export function needlessGuards(nodes: readonly GraphNode[], guards: readonly Guard[]): Set<string> {
  const open = new Set(guards.filter(({ cycles }) => cycles.every((cycle) => cycle < MAX_CYCLES)));
  const last = Math.max(...[...open].flatMap(({ cycles }) => cycles));
  const run = new Run(nodes);
  for (let cycle = 0; cycle <= last && open.size > 0; cycle++, run.advance()) {
    for (const guard of open) if (guard.cycles.includes(cycle) && run.level(guard.value) !== 0n) open.delete(guard);
  }
  return new Set(run.hasStrayed ? [] : [...open].map(({ key }) => key));
}

class Run {
  /** Whether a value has left its range. The lowering trusts ranges, so the cells may then do otherwise. */
  hasStrayed = false;
  /** What each delay holds, oldest first, and each counter. */
  private held = new Map<NodeId, readonly Level[]>();
  private levels: Level[] = [];
  /** Those that are being worked out, or have been. */
  private met = new Set<NodeId>();

  constructor(private readonly nodes: readonly GraphNode[]) {
    nodes.forEach((node, id) => {
      if (node.op === 'counter') this.held.set(id, [0n]);
      if (node.op === 'delay' && node.steps > 0)
        this.held.set(id, Array<Level>(node.steps).fill(this.level(node.args[2])));
    });
  }

  level(id: NodeId): Level {
    if (this.met.has(id)) return this.levels[id];
    this.met.add(id);
    const level = this.evaluate(id);
    if (level === undefined || contains(this.nodes[id].range, exactly(level))) return (this.levels[id] = level);
    this.hasStrayed = true;
    return undefined;
  }

  advance(): void {
    // In order, so that no evaluation goes deep.
    for (const id of this.nodes.keys()) this.level(id);
    this.held = new Map([...this.held].map(([id, levels]) => [id, this.next(this.nodes[id], levels)]));
    [this.levels, this.met] = [[], new Set()];
  }

  private next({ op, args }: GraphNode, levels: readonly Level[]): readonly Level[] {
    const [enable, given] = (op === 'counter' ? args : [args[1], args[0]]).map((arg) => this.level(arg));
    const counted = given === undefined || levels[0] === undefined ? undefined : given === 1n ? 0n : levels[0] + 1n;
    const moved = [...levels.slice(1), op === 'counter' ? counted : given];
    if (enable !== undefined) return enable === 1n ? moved : levels;
    return moved.map((level, at) => (level === levels[at] ? level : undefined));
  }

  private evaluate(id: NodeId): Level {
    const node = this.nodes[id];
    if (this.held.has(id)) return this.held.get(id)![0];
    if (node.op === 'delay') return this.level(node.args[0]);
    if (!isPure(node)) return undefined;
    const args = node.args.map((arg) => this.level(arg));
    if (!args.includes(undefined)) return evaluateOperation(node, args as bigint[]);
    if (node.op === 'select')
      return args[0] === 0n || args[1] === args[2] ? args[2] : args[0] === 1n ? args[1] : undefined;
    return (node.op === 'mul' || node.op === 'and') && args.includes(0n) ? 0n : undefined;
  }
}
