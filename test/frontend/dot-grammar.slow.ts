/** Graphviz judges the reader, on seeded random graphs and on damaged ones. */
import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseDot } from '../../frontend/dot/parser.js';
import { readDot } from '../../frontend/dot/read.js';

const KEYS = ['opcode', 'operand', 'value'];
const LIST = `N { printf("%s|%s|%s|%s\\n", $.name, ${KEYS.map((key) => `aget($, "${key}")`)}) }
  E { printf("%s->%s|%s|%s|%s\\n", $.tail.name, $.head.name, ${KEYS.map((key) => `aget($, "${key}")`)}) }`;

const one = fc.constantFrom<string[]>;
const gap = one(' ', ' ', ' ', '\n', '\t', ' /* a -> b */ ', ' // c }\n', '\n# 1 "d"\n');
const joined = (...parts: (fc.Arbitrary<string> | string)[]) =>
  fc
    .tuple(...parts.flatMap((part) => [typeof part === 'string' ? one(part) : part, gap]))
    .map((texts) => texts.join(''));
const many = (part: fc.Arbitrary<string>, maxLength: number, minLength = 0) =>
  fc.array(part, { minLength, maxLength }).map((texts) => texts.join(' '));

const id = one(
  'a',
  'b',
  'c',
  '"a"',
  'nodes',
  'é',
  '-1',
  '.5',
  '2.',
  '"a b"',
  '"q\\"{"',
  '"x" + "y"',
  'xy',
  '"l\\\nm"',
  '<h<i>>',
);
const setting = joined(one(...KEYS), '=', fc.oneof(id, one('""')), one('', ',', ';'));
const settings = many(joined('[', many(setting, 2), ']'), 2, 1);
const node = joined(id, one('', '', '', ':p', ':p:n'));
const { body } = fc.letrec<Record<string, string>>((tie) => ({
  body: joined('{', many(joined(tie('statement'), one('', ';')), 5), '}'),
  end: fc.oneof(
    { maxDepth: 2 },
    node,
    node,
    joined(node, ',', node),
    joined(one('', 'subgraph', 'SubGraph s', 'subgraph t'), tie('body')),
  ),
  statement: fc.oneof(
    joined(one('node', 'edge', 'graph', 'NODE'), settings),
    joined('rank', '=', 'same'),
    joined(tie('end'), fc.oneof(one(''), settings)),
    joined(tie('end'), many(joined('->', tie('end')), 2, 1), fc.oneof(one('', '[key=k]', '[key=j value=1]'), settings)),
  ),
}));
const GRAPHS = fc.sample(joined(one('digraph', 'strict digraph', 'DiGraph "g"'), body), { seed: 1, numRuns: 250 });

function listing(text: string): string[] {
  const values = (attributes: Map<string, string>) => KEYS.map((key) => attributes.get(key) ?? '').join('|');
  const lines = readDot('g.dot', text).nodes.flatMap(({ id, attributes, incoming }) => [
    `${id}|${values(attributes)}`,
    ...incoming.map((edge) => `${edge.from.id}->${id}|${values(edge.attributes)}`),
  ]);
  return lines.sort();
}

test('nodes, edges and attributes are those that Graphviz reads', () => {
  for (const text of GRAPHS) {
    const { stdout, status } = spawnSync('gvpr', ['-q', LIST], { input: text, encoding: 'utf8' });
    expect([status, listing(text)], text).toEqual([0, stdout.split('\n').filter(Boolean).sort()]);
  }
});

test('a graph has the nodes and edges of its canonical form', () => {
  const shape = (text: string) =>
    listing(text)
      .map((line) => line.split('|')[0])
      .sort();
  // The canonical form writes an edge with a key again, without it, for each subgraph that holds it.
  for (const text of GRAPHS.filter((text) => !text.includes('key')).slice(0, 40)) {
    const { stdout } = spawnSync('dot', ['-Tcanon'], { input: text, encoding: 'utf8' });
    expect(shape(text), text).toEqual(shape(stdout));
  }
});

test('a damaged graph is refused just where Graphviz refuses it', () => {
  const places = fc.sample(
    fc.tuple(fc.nat(), one('', '', ';', ',', '=', ']', '{', '->', '--', '"', '+', ':', ' node ')),
    {
      seed: 2,
      numRuns: GRAPHS.length,
    },
  );
  for (const [index, [place, inserted]] of places.entries()) {
    const at = place % GRAPHS[index].lastIndexOf('}');
    const text = GRAPHS[index].slice(0, at) + inserted + GRAPHS[index].slice(inserted ? at : at + 1);
    const { stderr } = spawnSync('nop', ['-p'], { input: text, encoding: 'utf8' });
    if (/syntax error in/.test(stderr)) expect(() => parseDot('g.dot', text), text).toThrow('not valid DOT');
    else expect(() => parseDot('g.dot', text), text).not.toThrow();
  }
});
