import type { Block, Expression, Statement } from './ast.js';

export type SyntaxNode = Expression | Statement;

const found = new WeakMap<object, readonly SyntaxNode[]>();

/** Every expression and statement in a piece of syntax, itself included. */
export function nodesIn(root: Block | SyntaxNode): readonly SyntaxNode[] {
  if (!found.has(root)) {
    const parts = new Set<object>([root]);
    for (const part of parts) for (const child of Object.values(part)) if (typeof child === 'object') parts.add(child);
    found.set(
      root,
      [...parts].filter((part): part is SyntaxNode => 'kind' in part),
    );
  }
  return found.get(root)!;
}

export function isName(node: SyntaxNode | undefined, name: string): boolean {
  return node?.kind === 'name' && node.name === name;
}
