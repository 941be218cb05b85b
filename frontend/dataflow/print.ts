import type { Effect, Fragment, GraphNode, Kernel, NodeId, Range } from '../graph.js';

/** A kernel's graph as text, one node or effect a line. Constants stand where they are used. */
export function printKernel(kernel: Kernel): string {
  const operand = (id: NodeId): string => printOperand(kernel.nodes, id);
  const lines = [
    ...printNodes(kernel.nodes, kernel),
    ...kernel.effects.map((effect) => {
      const when = operand(effect.enable);
      return printEffect(effect, kernel, operand) + (when === '1' ? '' : ` when ${when}`);
    }),
    ...kernel.results.map(({ name, value }) => `result ${name} = ${operand(value)}`),
    `until ${operand(kernel.done)}`,
  ];
  return `kernel ${kernel.name}\n${lines.map((line) => `  ${line}\n`).join('')}`;
}

/** A macrocell's behaviour or implementation as text. */
export function printFragment({ nodes, result }: Fragment): string {
  return [...printNodes(nodes), `return ${printOperand(nodes, result)}`].map((line) => `${line}\n`).join('');
}

function printNodes(nodes: readonly GraphNode[], kernel?: Kernel): string[] {
  return nodes.flatMap((node, id) => {
    if (node.op === 'const') return [];
    const args = node.args.map((arg, i) => (node.op === 'cell' ? `${node.pins[i]}: ` : '') + printOperand(nodes, arg));
    const definition = `%${id} = ${printOperation(node, kernel)} ${args.join(', ')}`;
    return `${definition.padEnd(44)} // ${printRange(node.range)}${node.name ? ` ${node.name}` : ''}`;
  });
}

function printRange({ lo, hi }: Range): string {
  return `${lo}..=${hi}`;
}

function printOperand(nodes: readonly GraphNode[], id: NodeId): string {
  const node = nodes[id];
  return node.op === 'const' ? String(node.value) : `%${id}`;
}

function printOperation(node: GraphNode, kernel?: Kernel): string {
  switch (node.op) {
    case 'param':
      return `param ${kernel?.params[node.index].name}`;
    case 'argument':
      return `argument ${node.index}`;
    case 'input':
      return `input ${kernel?.inputs[node.stream].name} ${kernel?.inputs[node.stream].fields[node.field].name}`;
    case 'wrap':
      return `wrap<${node.signed ? 's' : 'u'}${node.bits}>`;
    case 'delay':
      return `delay<${node.steps}>`;
    case 'counter':
      return node.count === undefined ? 'counter' : `counter<${node.count}>`;
    case 'lookup':
      return `lookup ${node.tableName}[${node.table.length}]`;
    case 'read':
      return `read ${kernel?.buffers[node.buffer].name}`;
    case 'load':
      return `load<${node.bytes}>`;
    case 'macro':
      return `macro ${node.macrocell}`;
    case 'cell':
      return `${node.kind}<${Object.entries(node.settings)
        .map(([name, value]) => `${name}: ${value}`)
        .join(', ')}>`;
    case 'pin':
      return `pin ${node.pin}`;
    default:
      return node.op;
  }
}

function printEffect(effect: Effect, kernel: Kernel, operand: (id: NodeId) => string): string {
  switch (effect.op) {
    case 'take':
      return `take ${kernel.inputs[effect.stream].name}`;
    case 'emit':
      return `emit ${kernel.outputs[effect.stream].name} = ${effect.fields.map(operand).join(', ')}`;
    case 'write':
      return `write ${kernel.buffers[effect.buffer].name}[${operand(effect.index)}] = ${operand(effect.value)}`;
    case 'store':
      return `store<${effect.bytes}> ${operand(effect.address)}, ${operand(effect.value)}`;
  }
}
