/** A kernel's dataflow graph as labelled boxes. Constants are written into the boxes that use them. */
import { typeOfRange } from '../frontend/dataflow/ranges.js';
import type { Effect, GraphNode, Kernel, NodeId, Range, Span, Stream } from '../frontend/graph.js';

/** The classes of the cells that most often do such work, so that both drawings have the same colours. */
export type Role = 'port' | 'basic' | 'multiplier' | 'register' | 'memory';

export interface Vertex {
  readonly id: string;
  readonly role: Role;
  readonly operation: string;
  /** The source's name for the value, and the narrowest type that holds it. */
  readonly note: string;
  readonly range?: Range;
  readonly span: Span;
  /** The operands that are not constant, in the order in which `operation` shows their dots. */
  readonly operands: readonly NodeId[];
}

const OPERAND = '•';
const INFIX: Readonly<Partial<Record<GraphNode['op'], string>>> = {
  add: '+',
  sub: '−',
  mul: '×',
  and: '&',
  or: '|',
  xor: '^',
  shl: '<<',
  shr: '>>',
  lt: '<',
  eq: '==',
};
const ROLES: Readonly<Partial<Record<GraphNode['op'], Role>>> = {
  param: 'port',
  input: 'port',
  load: 'port',
  mul: 'multiplier',
  delay: 'register',
  counter: 'register',
  lookup: 'memory',
  read: 'memory',
};

const when = (enable: string): string => (enable === '1' ? '' : ` when ${enable}`);

export function typeName(range: Range): string {
  const { bits, signed } = typeOfRange(range);
  if (signed) return `s${bits}`;
  return bits > 1 ? `u${bits}` : 'bool';
}

function fieldName({ name, fields }: Stream, field: number): string {
  return fields[field].name === 'value' ? name : `${name}.${fields[field].name}`.replace('.[', '[');
}

function nodeText(node: GraphNode, [a, b, c]: readonly string[], all: string, kernel: Kernel): string {
  if (node.op === 'xor' && b === '1' && typeName(node.range) === 'bool') return 'not';
  switch (node.op) {
    case 'param':
      return `param ${kernel.params[node.index].name}`;
    case 'input':
      return `in ${fieldName(kernel.inputs[node.stream], node.field)}`;
    case 'select':
      return `${a} ? ${b} : ${c}`;
    case 'wrap':
      return `wrap<${node.signed ? 's' : 'u'}${node.bits}>`;
    case 'delay':
      return `${a} @ ${node.steps}${when(b)}${c === '0' ? '' : ` from ${c}`}`;
    case 'counter':
      return `count${when(a)}${b === '0' ? '' : ` until ${b}`}`;
    case 'lookup':
      return `${node.tableName}[${a}]`;
    case 'read':
      return `${kernel.buffers[node.buffer].name}[${a}]`;
    case 'load':
      return `load<${node.bytes}>(${a})${when(b)}`;
    case 'macro':
      return `macrocell ${node.macrocell}`;
    default:
      return INFIX[node.op] ? `${a} ${INFIX[node.op]} ${b}` : `${node.op}(${all})`;
  }
}

function effectParts(effect: Effect, kernel: Kernel, text: (id: NodeId) => string): [string, readonly NodeId[]] {
  switch (effect.op) {
    case 'take':
      return [`take ${kernel.inputs[effect.stream].name}`, []];
    case 'emit':
      return [`emit ${kernel.outputs[effect.stream].name} = ${effect.fields.map(text).join(', ')}`, effect.fields];
    case 'write': {
      const { buffer, index, value } = effect;
      return [`${kernel.buffers[buffer].name}[${text(index)}] = ${text(value)}`, [index, value]];
    }
    case 'store':
      return [`store<${effect.bytes}>(${text(effect.address)}, ${text(effect.value)})`, [effect.address, effect.value]];
  }
}

/** A node's vertex has its number as its id. */
export function verticesOf(kernel: Kernel): Vertex[] {
  const { nodes } = kernel;
  const text = (id: NodeId): string => (nodes[id].op === 'const' ? String(nodes[id].value) : OPERAND);
  const varying = (ids: readonly NodeId[]): NodeId[] => ids.filter((id) => nodes[id].op !== 'const');
  const sink = (id: string, operation: string, args: readonly NodeId[], span: Span, role: Role = 'port'): Vertex => {
    return { id, role, operation, note: '', span, operands: varying(args) };
  };
  const values = nodes.flatMap((node, id): Vertex[] => {
    if (node.op === 'const') return [];
    const args = node.args.map(text);
    const operation = nodeText(node, args, args.join(', '), kernel);
    const { op, name, range, span } = node;
    const note = `${name ? `${name}: ` : ''}${typeName(range)}`;
    return [{ id: `${id}`, role: ROLES[op] ?? 'basic', operation, note, range, span, operands: varying(node.args) }];
  });
  const effects = kernel.effects.flatMap((effect, index) => {
    if (effect.op === 'take' && text(effect.enable) === '1') return [];
    const [operation, args] = effectParts(effect, kernel, text);
    const role = effect.op === 'write' ? 'memory' : 'port';
    return sink(`effect-${index}`, operation + when(text(effect.enable)), [...args, effect.enable], effect.span, role);
  });
  const results = kernel.results.map(({ name, value }) => {
    return sink(`result-${name}`, `result ${name} = ${text(value)}`, [value], nodes[value].span);
  });
  return [...values, ...effects, ...results, sink('done', `until ${text(kernel.done)}`, [kernel.done], kernel.span)];
}
