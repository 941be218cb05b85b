/**
 * Moves a selection from the results of operations to their operands, so that one operation serves all its arms.
 *
 *     c ? a + b : a                       →   a + (c ? b : 0), which the adder's own select input gates
 *     [a + d, b + c, b - c, a - d][i]     →   one switched adder of [a, b, b, a][i] and [d, c, c, d][i]
 *     c ? p[i] : p[j]                     →   p[c ? i : j]
 *     bit(x, 7) ? 0 : bit(x, 6) ? 1 : y   →   two functions of a nibble of x, and one selection
 */
import { hull } from '../../frontend/dataflow/ranges.js';
import type { Term } from '../../frontend/dataflow/terms.js';
import type { Kernel, NodeId } from '../../frontend/graph.js';
import { adopt, type Judge } from './judge.js';
import { operationOf, type Rebuilder, type Rule } from './rebuild.js';
import { fieldKey, Supports } from './support.js';
import { groupBy, Survey } from './survey.js';

/** A tree of selections. Its leaves are the numbers of its arms. */
type Tree = number | { readonly condition: NodeId; readonly ifTrue: Tree; readonly ifFalse: Tree };

/** A node, or a constant that may be no node. */
type Arm = NodeId | bigint;

/** One way to see an arm as `left + right` or `left - right`. */
interface Reading {
  readonly left: Arm;
  readonly right: Arm;
  readonly minus: boolean;
}

/** How to make a selection among some arms, and about how many cells that saves. */
interface Plan {
  readonly saving: number;
  readonly make: Rule;
}

const MAX_ARMS = 16;
const MAX_DEPTH = 4;
/** An adder can often clear its own operand. */
const GATE = 0.25;
/** A read or a load takes a cycle of a port. */
const PORT = 8;

export function mergeSelections(kernel: Kernel, judge: Judge): Kernel {
  const survey = new Survey(kernel);
  const supports = new Supports(survey);
  const isSelect = (id: NodeId): boolean => survey.nodes[id]?.op === 'select' && survey.width(id) > 1;
  const covered = new Set<NodeId>();
  const sites = survey.live.toReversed().flatMap((id) => {
    if (!isSelect(id) || covered.has(id) || isHold(survey, id)) return [];
    const run = priorityRun(survey, supports, id);
    const site = new Site(survey, id, isSelect);
    const plan = run ?? site.plan(site.arms, MAX_DEPTH);
    if (plan.saving <= 0) return [];
    for (const inner of run?.selects ?? site.selects) covered.add(inner);
    const ops = site.arms.map((arm) => (typeof arm === 'bigint' ? 'const' : survey.nodes[arm].op));
    return [{ id, plan, shape: run ? 'run' : String([...new Set(ops.filter((op) => op in OPERATOR_SHAPES))].sort()) }];
  });
  const shapes = [...groupBy(sites, ({ shape }) => shape).values()];
  return adopt(
    kernel,
    judge,
    shapes.map((alike) => new Map(alike.map(({ id, plan }) => [id, plan.make]))),
  );
}

const OPERATOR_SHAPES = { sub: true, mul: true, read: true, load: true, shl: true, shr: true };

/** A register's enable makes this selection for nothing. */
function isHold({ nodes, readers }: Survey, id: NodeId): boolean {
  return readers[id].length === 1 && nodes[readers[id][0]]?.op === 'delay' && nodes[id].args.includes(readers[id][0]);
}

/** A chain of constants, chosen by one nibble in turn. */
function priorityRun(survey: Survey, supports: Supports, root: NodeId): (Plan & { selects: NodeId[] }) | undefined {
  const keyOf = (id: NodeId): string | undefined => {
    const args = survey.argsOf(id, 'select');
    const nibble = args && survey.constant(args[1]) !== undefined ? supports.nibbleOf(args[0]) : undefined;
    return nibble && fieldKey(nibble);
  };
  const selects: NodeId[] = [];
  let rest = root;
  for (; keyOf(rest) && keyOf(rest) === keyOf(root); rest = survey.nodes[rest].args[2]) selects.push(rest);
  if (selects.length < 3 || survey.constant(rest) !== undefined) return undefined;
  const make: Rule = (to) => {
    const cases = selects.map((id) => survey.nodes[id].args.slice(0, 2).map((arg) => to.term(arg)));
    const otherwise = to.term(rest);
    const graph = to.at(root);
    const any = cases.reduce<Term>((before, [condition]) => graph.or(before, condition), 0n);
    const first = cases.reduceRight(
      (later, [condition, value]) => graph.select(condition, value, later),
      cases.at(-1)![1],
    );
    return graph.select(any, first, otherwise);
  };
  return { saving: selects.length - 2, make, selects };
}

class Site {
  readonly arms: Arm[] = [];
  readonly selects: NodeId[] = [];
  private readonly owned: Set<NodeId>;
  private readonly tree: Tree;

  constructor(
    private readonly survey: Survey,
    private readonly root: NodeId,
    isSelect: (id: NodeId) => boolean,
  ) {
    this.owned = survey.ownedBy([root]);
    const grow = (id: NodeId): Tree => {
      const isInner = isSelect(id) && survey.readers[id].length === 1 && this.selects.length + 1 < MAX_ARMS;
      if (id !== root && !isInner) return this.arms.push(this.armOf(id)) - 1;
      const [condition, ifTrue, ifFalse] = survey.nodes[id].args;
      this.selects.push(id);
      return { condition, ifTrue: grow(ifTrue), ifFalse: grow(ifFalse) };
    };
    this.tree = grow(root);
  }

  plan(arms: readonly Arm[], depth: number): Plan {
    const plain: Plan = { saving: 0, make: (to) => this.selected(to, arms) };
    if (depth === 0 || distinct(arms).length === 1) return plain;
    const plans = [this.asSum(arms, depth), this.asOneOperation(arms, depth)];
    const best = plans.reduce<Plan>((a, b) => (b && b.saving > a.saving ? b : a), plain);
    const range = arms.map((arm) => (typeof arm === 'bigint' ? { lo: arm, hi: arm } : this.survey.nodes[arm].range));
    return { ...best, make: (to) => to.graph.narrow(best.make(to), range.reduce(hull)) };
  }

  private armOf(id: NodeId): Arm {
    return this.survey.constant(id) ?? id;
  }

  /** The cells of a selection among these arms. One among constants is a table or a gate. */
  private cellsOf(arms: readonly Arm[], gated = false): number {
    const kinds = distinct(arms);
    const widths = kinds.map((arm) => (typeof arm === 'bigint' ? arm.toString(16).length / 2 : this.survey.bytes(arm)));
    const bytes = Math.ceil(Math.max(...widths));
    const isGate = gated && kinds.length > 1 && kinds.includes(0n);
    return bytes * (kinds.length - 1 - (isGate ? 1 - GATE : 0));
  }

  private readings(arm: Arm, arms: readonly Arm[]): Reading[] {
    const whole: Reading[] = [
      { left: arm, right: 0n, minus: false },
      { left: 0n, right: arm, minus: false },
    ];
    if (typeof arm === 'bigint' || !this.owned.has(arm)) return whole;
    const { op, args } = this.survey.nodes[arm];
    if (op !== 'add' && op !== 'sub') return whole;
    const [left, right] = args.map((arg) => this.armOf(arg));
    if (op === 'add') return [{ left, right, minus: false }, { left: right, right: left, minus: false }, ...whole];
    if (typeof right === 'bigint')
      return [{ left, right: -right, minus: false }, { left, right, minus: true }, ...whole];
    const opposite = arms.find(
      (other) => typeof other === 'number' && String(this.survey.argsOf(other, 'sub')) === String(args.toReversed()),
    );
    return [{ left, right, minus: true }, ...whole, ...(opposite ? [{ left: 0n, right: opposite, minus: true }] : [])];
  }

  /** Each reading of each arm leads in turn, and the other arms take the reading that shares most with those before. */
  private asSum(arms: readonly Arm[], depth: number): Plan | undefined {
    const kinds = distinct(arms);
    const options = kinds.map((arm) => this.readings(arm, kinds));
    if (options.every(({ length }) => length === 2)) return undefined;
    const cellsOf = (chosen: ReadonlyMap<Arm, Reading>): number => {
      const all = [...chosen.values()];
      const [lefts, rights] = [all.map(({ left }) => left), all.map(({ right }) => right)];
      const kept = distinct([...lefts, ...rights]).filter((arm) => kinds.includes(arm) && typeof arm === 'number');
      const adds = all.every(({ minus }) => !minus);
      const sums = kept.filter((arm) => options[kinds.indexOf(arm)].length > 2) as NodeId[];
      return this.cellsOf(lefts) + this.cellsOf(rights, adds) + this.survey.cells(sums);
    };
    const choices = options.flatMap((readings, lead) =>
      readings.map((first) => {
        const chosen = new Map([[kinds[lead], first]]);
        kinds.forEach((arm, at) => {
          if (at !== lead)
            chosen.set(
              arm,
              least(options[at], (reading) => cellsOf(new Map(chosen).set(arm, reading))),
            );
        });
        return chosen;
      }),
    );
    const chosen = least(choices, cellsOf);
    const sums = kinds.filter((_, at) => options[at].length > 2) as NodeId[];
    const adder = Math.max(...sums.map((id) => this.survey.cells([id])));
    const readings = arms.map((arm) => chosen.get(arm)!);
    const [left, right] = (['left', 'right'] as const).map((side) =>
      this.plan(
        readings.map((each) => each[side]),
        depth - 1,
      ),
    );
    const make: Rule = (to) => {
      const [a, b] = [left.make(to), right.make(to)];
      const minus = this.picked(to, (arm) => BigInt(readings[arm].minus));
      return to.graph.select(minus, to.graph.binary('sub', a, b), to.graph.binary('add', a, b));
    };
    const saving = this.cellsOf(arms) + this.survey.cells(sums) - cellsOf(chosen) - adder;
    return { saving: saving + left.saving + right.saving, make };
  }

  private asOneOperation(arms: readonly Arm[], depth: number): Plan | undefined {
    const { survey } = this;
    if (!arms.every((arm): arm is NodeId => typeof arm === 'number' && this.owned.has(arm))) return undefined;
    const kinds = distinct(arms);
    const first = survey.nodes[arms[0]];
    const keyOf = (id: NodeId): string => String(Object.values(operationOf(survey.nodes[id])));
    const isApart =
      ['add', 'sub', 'macro', 'delay', 'counter'].includes(first.op) || (first.op === 'load' && first.ordered);
    if (isApart || first.args.length === 0 || kinds.some((id) => keyOf(id) !== keyOf(arms[0]))) return undefined;
    const operands = first.args.map((_, at) => arms.map((arm) => this.armOf(survey.nodes[arm].args[at])));
    if (first.op === 'clamp' && operands.slice(1).some((bounds) => distinct(bounds).length > 1)) return undefined;
    const plans = operands.map((each) => this.plan(each, depth - 1));
    const each = first.op === 'read' || first.op === 'load' ? PORT : survey.cells(kinds) / kinds.length;
    const selections = operands.reduce((sum, operand, at) => sum + this.cellsOf(operand) - plans[at].saving, 0);
    const make: Rule = (to) => {
      const args = plans.map((plan) => plan.make(to));
      const range = kinds.map((id) => survey.nodes[id].range).reduce(hull);
      return to.at(this.root).make(operationOf(first), args, range);
    };
    return { saving: this.cellsOf(arms) + (kinds.length - 1) * each - selections, make };
  }

  /** The tree, with other terms for its arms. */
  private picked(to: Rebuilder, termOf: (arm: number) => Term, tree = this.tree): Term {
    if (typeof tree === 'number') return termOf(tree);
    const [ifTrue, ifFalse] = [tree.ifTrue, tree.ifFalse].map((branch) => this.picked(to, termOf, branch));
    const condition = to.term(tree.condition);
    return to.at(this.root).select(condition, ifTrue, ifFalse);
  }

  /** Where two terms fill a larger tree, the tree picks a flag and the flag picks the term. */
  private selected(to: Rebuilder, arms: readonly Arm[]): Term {
    const termOf = (arm: Arm): Term => (typeof arm === 'bigint' ? arm : to.term(arm));
    const kinds = distinct(arms);
    if (kinds.length !== 2) return this.picked(to, (arm) => termOf(arms[arm]));
    const [ifTrue, ifFalse] = kinds.map(termOf);
    return to.graph.select(
      this.picked(to, (arm) => BigInt(arms[arm] === kinds[0])),
      ifTrue,
      ifFalse,
    );
  }
}

function distinct<T>(items: readonly T[]): T[] {
  return [...new Set(items)];
}

function least<T>(items: readonly T[], costOf: (item: T) => number): T {
  const costs = items.map(costOf);
  return items[costs.indexOf(Math.min(...costs))];
}
