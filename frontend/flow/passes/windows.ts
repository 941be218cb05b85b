/**
 * Reads each entry of a sliding window once, and gets its neighbours from delays. The loop starts early to fill them.
 * Where an outer loop slides the window down the rows of a picture, whole rows are delayed too.
 *
 *     loop i in 0..n { y[i] = x[i] + x[i + 2] }   →   loop i in -2..n { v = x[i + 2]; if i >= 0 { y[i] = v@2 + v } }
 */
import { hull, maximum, minimum } from '../../dataflow/ranges.js';
import { combined, linearOf, without, writeLinear, type Linear } from '../analyses/linear.js';
import { rangeOfPure } from '../operations.js';
import type { PureOperation } from '../procedure.js';
import {
  Block,
  blocksOf,
  dominates,
  exitsOf,
  is,
  isAccess,
  isCounter,
  isInside,
  isInvariant,
  isPure,
} from '../ssa/graph.js';
import { conditionFor, isValue, link, RAW, rangeOfOperand, valuesIn } from '../ssa/graph.js';
import type { Access, FlowGraph, Loop, Operand, Value } from '../ssa/graph.js';
import { splitBlock, survey } from '../ssa/survey.js';
import { Writer } from '../ssa/writer.js';
import { indexOf } from './forward-accesses.js';
import { simplify } from './simplify.js';

export type Reuse = 'none' | 'along' | 'down';

/** A loop that its counter alone ends, after iteration `last`. */
interface Sweep {
  readonly loop: Loop;
  readonly counter: Value;
  readonly test: Block;
  readonly last: Operand;
}

/** A read that finds what the window's first would find this many rows and columns later. */
interface Tap {
  readonly read: Access;
  readonly row: bigint;
  readonly column: bigint;
}

type Window = readonly Tap[];

const LARGEST = { columns: 64n, rows: 8n, delay: 512n };

export function slideWindows(graph: FlowGraph, reuse: Reuse): void {
  const headers = graph.loops.filter(({ isInnermost }) => isInnermost).map(({ header }) => header);
  for (const header of headers) {
    const inner = reuse === 'none' || header.loop?.header !== header ? undefined : sweepOf(graph, header.loop);
    if (!inner) continue;
    const outer = reuse === 'down' ? rowsAround(graph, inner) : undefined;
    const windows = windowsOf(graph, inner, outer);
    if (windows.length > 0)
      slide(graph, windows, inner, windows.some((window) => spanOf(window, 'row') > 0n) ? outer : undefined);
  }
}

function sweepOf(graph: FlowGraph, loop: Loop): Sweep | undefined {
  const [counter, [exit, ...others]] = [loop.header.phis.find(isCounter), exitsOf(graph, loop)];
  if (!counter || !exit || others.length > 0 || !exit.from.succs.includes(loop.latch)) return undefined;
  if (loop.latch.code.some((value) => value !== counter.args[1])) return undefined;
  const { condition, holds: goesOn } = conditionFor(exit.from, loop.latch);
  const { trips } = loop.header;
  if (trips?.isExact) return { loop, counter, test: exit.from, last: trips.most - 1n };
  if (!is(condition, 'lt') || !goesOn || condition.args[0] !== counter || !isInvariant(condition.args[1], loop))
    return undefined;
  return (condition.argRanges?.[1].lo ?? -1n) >= 0n
    ? { loop, counter, test: exit.from, last: condition.args[1] }
    : undefined;
}

/** The loop around a sweep of fixed length, if it does nothing else. */
function rowsAround(graph: FlowGraph, inner: Sweep): Sweep | undefined {
  const { parent, header } = inner.loop;
  const outer = parent && !isValue(inner.last) ? sweepOf(graph, parent) : undefined;
  if (!parent || !outer || !dominates(header, outer.test)) return undefined;
  const own = blocksOf(graph, parent).filter((block) => !isInside(block, inner.loop));
  const isIdle = (value: Value): boolean =>
    value === outer.counter ||
    is(value, 'assume') ||
    (isPure(value) && !is(value, 'lookup') && !('rounding' in value.operation));
  const isPlain = own.every((block) => block === outer.test || block.succs.length === 1) && valuesIn(own).every(isIdle);
  return isPlain && header.phis.every(({ args }) => isInvariant(args[0], parent)) ? outer : undefined;
}

function windowsOf(graph: FlowGraph, { loop, counter, last }: Sweep, outer?: Sweep): Window[] {
  const accesses = valuesIn(blocksOf(graph, outer?.loop ?? loop)).filter(isAccess);
  const isChanged = (array: number): boolean =>
    accesses.some(({ operation }) => operation.op === 'write' && operation.array === array);
  const windows: Tap[][] = [];
  for (const read of accesses) {
    const { array } = read.operation;
    const index = indexOf(read);
    const gain = index.terms.get(counter);
    const rest = [...without(index, counter).terms.keys()];
    if (!gain || array === RAW || isChanged(array) || !rest.every((value) => isInvariant(value, loop))) continue;
    const slidesDown = outer && rest.every((value) => value === outer.counter || isInvariant(value, outer.loop));
    const stride = (slidesDown && index.terms.get(outer.counter)) || 0n;
    const joins = (window: Tap[]): boolean => {
      const { terms, constant } = combined(index, indexOf(window[0].read), -1n);
      const row = stride === 0n ? 0n : BigInt(Math.round(Number(constant) / Number(stride)));
      const tap = { read, row, column: (constant - row * stride) / gain };
      const [rows, columns] = [spanOf([...window, tap], 'row'), spanOf([...window, tap], 'column')];
      const isNear =
        rows <= LARGEST.rows && columns <= LARGEST.columns && (rows === 0n || rows * (last as bigint) <= LARGEST.delay);
      const isAligned =
        window[0].read.operation.array === array && terms.size === 0 && (constant - row * stride) % gain === 0n;
      return isAligned && isNear && window.push(tap) > 0;
    };
    if (!windows.some(joins)) windows.push([{ read, row: 0n, column: 0n }]);
  }
  return windows.filter((window) => window.length > 1);
}

function leadOf(window: Window, axis: 'row' | 'column'): bigint {
  return window.map((tap) => tap[axis]).reduce(maximum);
}

function spanOf(window: Window, axis: 'row' | 'column'): bigint {
  return leadOf(window, axis) - window.map((tap) => tap[axis]).reduce(minimum);
}

function slide(graph: FlowGraph, windows: readonly Window[], inner: Sweep, outer?: Sweep): void {
  const [rows, columns] = (['row', 'column'] as const).map((axis) =>
    windows.map((window) => spanOf(window, axis)).reduce(maximum),
  );
  const firsts = windows.map(([{ read }]) => indexOf(read));
  const { header } = inner.loop;
  const body = splitBlock(header, 0);
  graph.blocks.splice(header.index + 1, 0, body);
  const end = inner.test === header ? body : inner.test;
  const [skip, join] = [new Block(header.span), splitBlock(end, end.code.length)];
  graph.blocks.splice(graph.blocks.indexOf(end) + 1, 0, skip, join);
  link(header, skip);
  link(skip, join);
  survey(graph);

  const writer = new Writer(graph, header);
  startEarly(graph, { ...inner, test: join }, columns, body);
  header.condition = writer.not(writer.binary('lt', inner.counter, columns));
  if (outer) {
    startEarly(graph, outer, rows, outer.loop.header);
    header.condition = writer.binary('and', header.condition, writer.not(writer.binary('lt', outer.counter, rows)));
  }
  const replaced = new Map<Value, Operand>();
  windows.forEach((window, at) => {
    const { operation, span, name } = window[0].read;
    const [row, column] = [leadOf(window, 'row'), leadOf(window, 'column')];
    const gainOf = (sweep?: Sweep): bigint => (sweep && firsts[at].terms.get(sweep.counter)) ?? 0n;
    const lead: Linear = {
      ...firsts[at],
      constant: firsts[at].constant + (row - (outer ? rows : 0n)) * gainOf(outer) + (column - columns) * gainOf(inner),
    };
    writer.span = span;
    const index = writer.wrap(writeLinear(writer, lead), { bits: 32, signed: true });
    const range = hull(graph.contents[operation.array], { lo: 0n, hi: 0n });
    const value = Object.assign(writer.add({ op: 'read', array: operation.array, speculative: true }, [index], range), {
      name,
    });
    for (const tap of window) {
      const steps = Number((tap.row === row ? 0n : (row - tap.row) * header.trips!.most) + column - tap.column);
      const levels = tap.row === row ? 1 : 2;
      replaced.set(
        tap.read,
        steps === 0 ? value : Object.assign(writer.add({ op: 'delay', steps, levels }, [value], range), { name }),
      );
    }
  });
  rejoin(graph, header, body, join);
  simplify(graph, replaced);
}

/** Gives a loop `extra` further iterations. From the start of `where`, its old counter is the new one less that. */
function startEarly(graph: FlowGraph, { loop, counter, test, last }: Sweep, extra: bigint, where: Block): void {
  const { header, latch } = loop;
  const { range, span } = counter;
  const old = graph.value(
    where,
    { op: 'add' },
    [counter, -extra],
    where === header ? { ...range, lo: -extra } : range,
    span,
  );
  for (const user of graph.values()) user.args = user.args.map((arg) => (arg === counter ? old : arg));
  for (const block of graph.blocks) if (block.condition === counter) block.condition = old;
  where.code.unshift(old);
  counter.range = { lo: 0n, hi: range.hi + extra };
  latch.code = [];
  counter.args[1] = new Writer(graph, latch, span).binary('add', counter, 1n);
  header.trips = { ...header.trips!, most: header.trips!.most + extra };
  for (const block of where === header ? blocksOf(graph, header.loop!).filter((own) => own.loop === header.loop) : []) {
    block.code = block.code.filter((value) => !is(value, 'assume'));
    for (const value of block.code.filter(isPure))
      value.range = rangeOfPure(value.operation as PureOperation, value.args.map(rangeOfOperand));
  }
  const writer = new Writer(graph, test);
  const later = new Writer(graph, header.preds[0]).binary('add', last, extra);
  const goesOn = isValue(later) ? writer.binary('lt', counter, later) : writer.not(writer.binary('eq', counter, later));
  test.condition = test.succs[0] === latch ? goesOn : writer.not(goesOn);
}

/** What the body computes reaches its later users through phis, as the early iterations skip it. */
function rejoin(graph: FlowGraph, header: Block, body: Block, join: Block): void {
  const isInBody = ({ index }: Block): boolean => body.index <= index && index < join.index;
  const joined = new Map<Operand, Value>();
  const phi = (args: Operand[], role?: 'partial'): Value => {
    const value = graph.value(join, { op: 'phi', role }, args, args.map(rangeOfOperand).reduce(hull), header.span);
    join.phis.push(Object.assign(value, { name: isValue(args[0]) ? args[0].name : undefined }));
    joined.set(args[0], value);
    return value;
  };
  const users = graph.values().filter(({ block }) => !isInBody(block));
  for (const carried of header.phis.filter((value) => !isCounter(value)))
    carried.args[1] = phi([carried.args[1], carried]);
  const outside = (arg: Operand): Operand =>
    isValue(arg) && isInBody(arg.block) ? (joined.get(arg) ?? phi([arg, 0n], 'partial')) : arg;
  for (const user of users) user.args = user.args.map(outside);
  for (const block of graph.blocks) if (!isInBody(block)) block.condition = outside(block.condition);
}

/**
 * Writes each index as a sum with its constant last, so that neighbours share all but that.
 *
 *     a[((y - 1) << 6) + (x + 1)]   →   a[((y << 6) + x) - 63]
 */
export function tidyIndices(graph: FlowGraph): void {
  for (const access of graph.values().filter(isAccess)) {
    const { block, args, span, operation } = access;
    const form = linearOf(args[0], true);
    const isSimple = [...form.terms].every(([value, times]) => isCounter(value) || times === 1n || times === -1n);
    if (operation.array === RAW || !isSimple || form.terms.size > 4) continue;
    const writer = new Writer(graph, block, span, []);
    args[0] = writer.wrap(writeLinear(writer, form), { bits: 32, signed: true });
    block.code.splice(block.code.indexOf(access), 0, ...writer.code!);
  }
}
