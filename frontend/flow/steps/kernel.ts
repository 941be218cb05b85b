/** A region's kernel: its step, with what it takes from the host, what it leaves for it, and where it goes on. */
import { numberNodes } from '../../dataflow/numbering.js';
import { typeOfRange } from '../../dataflow/ranges.js';
import { settle } from '../../dataflow/settle.js';
import type { Term } from '../../dataflow/terms.js';
import type { Effect, GraphNode, IntType, Kernel, NodeId } from '../../graph.js';
import type { Shapes } from '../analyses/shapes.js';
import { patternsOf } from '../builder.js';
import { EXIT, takenFrom, type Given } from '../plan.js';
import type { ArrayId } from '../procedure.js';
import type { Placement } from '../regions/placement.js';
import { dominates, valuesIn, type Block, type Value } from '../ssa/graph.js';
import type { Condition } from './logic.js';
import type { Edge, Region } from './region.js';
import { Step } from './step.js';

export interface RegionKernel {
  readonly kernel: Kernel;
  /** What each parameter is, and each of the first results. */
  readonly params: readonly (Value | Given)[];
  readonly results: readonly Value[];
  /** By the result `EXIT`. The end of the procedure is no edge. */
  readonly exits: readonly (Edge | undefined)[];
  readonly inRegisters: readonly ArrayId[];
}

interface Way {
  readonly edge?: Edge;
  readonly from: Block;
  readonly when: Condition;
}

interface Output {
  readonly name: string;
  readonly type: IntType;
  readonly term: Term;
}

/** An effect, once its terms have numbers. */
interface Draft {
  readonly terms: readonly Term[];
  readonly numbered: (ids: readonly NodeId[]) => Effect;
}

const MOST_ITEMS = (1n << 32n) - 1n;

export function kernelOf(
  name: string,
  region: Region,
  cuts: readonly Edge[],
  shapes: Shapes,
  placement: Placement,
): RegionKernel {
  const step = new Step(region, cuts, shapes, placement);
  const { graph, control, choices, liveness } = step;
  const { logic } = control;
  const { procedure } = region.graph;
  const ways: Way[] = [
    ...region.exits.map((edge) => ({ edge, from: edge.from, when: control.taken(edge) })),
    ...region.blocks.filter(({ succs }) => succs.length === 0).map((from) => ({ from, when: control.runs(from) })),
  ];
  const outputs = liveness.outputs.map((value): Output => {
    const shape = shapes.of(value);
    const arms = ways
      .filter(({ from }) => dominates(value.block, from))
      .map(({ from, when }) => ({ when, term: step.valueAt(value, from, when) }));
    const type = typeOfRange(shape.isExact ? value.range : patternsOf(shape));
    graph.at(value.span);
    return { name: value.name ?? 'value', type, term: choices.choose(arms) };
  });
  if (ways.length > 1) {
    const term = choices.choose(ways.map(({ when }, at) => ({ when, term: BigInt(at) })));
    outputs.push({ name: EXIT, type: typeOfRange({ lo: 0n, hi: BigInt(ways.length - 1) }), term });
  }
  const [inputs, emitted] = [streamsIn(region.blocks, ['input', 'take']), streamsIn(region.blocks, ['emit'])];
  const drafts = [...inputs.map((stream, at) => take(step, region, stream, at, outputs)), ...emits(step, emitted)];
  const done = logic.flag(logic.any(ways.map(({ when }) => when)));
  step.close();
  drafts.push(...writes(step));

  const roots = [done, ...outputs.map(({ term }) => term), ...drafts.flatMap(({ terms }) => terms)];
  const { span } = region.start === 0 ? procedure : region.entry;
  const { nodes, ids } = numberNodes(settle({ roots, obligations: [], accumulators: [] }, span).roots, span);
  const idOf = new Map(roots.map((root, at) => [root, ids[at]]));
  const used = step.parameters.filter((_, index) => nodes.some((node) => node.op === 'param' && node.index === index));
  const renumbered = (node: GraphNode): GraphNode => {
    if (node.op === 'param') return { ...node, index: used.indexOf(step.parameters[node.index]) };
    return node.op === 'input' ? { ...node, stream: inputs.indexOf(node.stream) } : node;
  };
  const kernel: Kernel = {
    name,
    span,
    nodes: nodes.map(renumbered),
    effects: drafts.map(({ terms, numbered }) => numbered(terms.map((term) => idOf.get(term)!))),
    done: ids[0],
    inputs: inputs.map((stream) => procedure.inputs[stream]),
    outputs: emitted.map((stream) => procedure.outputs[stream]),
    params: distinct(used).map(({ name, range }) => ({ name, type: anyPattern(typeOfRange(range)) })),
    results: distinct(outputs).map(({ name, type, term }) => ({
      name,
      type: anyPattern(type),
      value: idOf.get(term)!,
    })),
    buffers: step.ports.buffers,
  };
  const exits = ways.length > 0 ? ways.map(({ edge }) => edge) : [undefined];
  return {
    kernel,
    params: used.map(({ source }) => source),
    results: liveness.outputs,
    exits,
    inRegisters: [...step.storage.inRegisters.keys()],
  };
}

function anyPattern(type: IntType): IntType {
  return { ...type, range: patternsOf(type) };
}

function distinct<Named extends { readonly name: string }>(ports: readonly Named[]): Named[] {
  return ports.map((port, at) => {
    const twins = ports.slice(0, at).filter(({ name }) => name === port.name).length;
    return twins === 0 ? port : { ...port, name: `${port.name}#${twins}` };
  });
}

function streamsIn(blocks: readonly Block[], ops: readonly string[]): number[] {
  const streams = valuesIn(blocks).flatMap(({ operation }) =>
    ops.includes(operation.op) && 'stream' in operation ? [operation.stream] : [],
  );
  return [...new Set(streams)];
}

/** The array may read ahead of its last step, so a context that hands a stream on counts what it has really taken. */
function take(step: Step, region: Region, stream: number, number: number, outputs: Output[]): Draft {
  const { graph, control, streamUses } = step;
  const { procedure, blocks } = region.graph;
  const uses = streamUses.filter(({ value: { operation } }) => operation.op === 'take' && operation.stream === stream);
  const span = uses.at(0)?.value.span ?? region.entry.span;
  graph.at(span);
  const enable = control.logic.flag(control.logic.any(uses.map(({ when }) => when)));
  if (region.isRelaunched || streamsIn(blocks.slice(region.end), ['input', 'take']).includes(stream)) {
    const steps = region.loops.reduce(
      (most, { header }) => most * (header.trips?.most ?? MOST_ITEMS),
      BigInt(uses.length),
    );
    const range = { lo: 0n, hi: steps < MOST_ITEMS ? steps : MOST_ITEMS };
    const term = graph.binary('add', graph.make({ op: 'counter' }, [enable, 0n], range), enable);
    outputs.push({ name: takenFrom(procedure.inputs[stream].name), type: typeOfRange(range), term });
  }
  return { terms: [enable], numbered: ([id]) => ({ op: 'take', stream: number, enable: id, span }) };
}

/** Emits that follow each other on one stream and never happen together become one. */
function emits({ graph, control: { logic }, choices, streamUses }: Step, streams: readonly number[]): Draft[] {
  return streams.flatMap((own, stream) => {
    const groups: (typeof streamUses)[] = [];
    for (const use of streamUses.filter(
      ({ value: { operation } }) => operation.op === 'emit' && operation.stream === own,
    )) {
      const after = groups.findLastIndex((group) => group.some(({ when }) => !logic.excludes(when, use.when)));
      (groups[after + 1] ??= []).push(use);
    }
    return groups.map((group): Draft => {
      const { span } = group[0].value;
      graph.at(span);
      const fields = group[0].fields.map((_, at) =>
        choices.choose(group.map(({ when, fields }) => ({ when, term: fields[at] }))),
      );
      const terms = [logic.flag(logic.any(group.map(({ when }) => when))), ...fields];
      return { terms, numbered: ([enable, ...ids]) => ({ op: 'emit', stream, enable, fields: ids, span }) };
    });
  });
}

function writes({ ports }: Step): Draft[] {
  return ports.close().map(({ target, where, value, enable, bytes, groups, span }) => {
    const buffer = target === 'external' ? undefined : ports.numberOf(target);
    return {
      terms: [enable, where, value],
      numbered: ([enable, place, value]) =>
        buffer === undefined
          ? { op: 'store', bytes, groups, enable, address: place, value, span }
          : { op: 'write', buffer, enable, index: place, value, span },
    };
  });
}
