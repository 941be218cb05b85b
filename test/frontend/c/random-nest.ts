/** Seeded loop nests with affine indices, where loads may be reused or hoisted unless a store is in the way. */
import { Random } from '../../support/random-source.js';
import { casesIn, type Case } from './cases.js';

const TYPES = ['uint8_t', 'int8_t', 'uint8_t', 'int16_t', 'uint16_t', 'int'];
const ARRAYS = ['a', 'b', 'c'];
/** Counters stay within 0 to 9, so no index passes this. */
const LENGTH = 256;

export function randomNest(seed: number): Case {
  const random = new Random(seed);
  const oneOf = (...makers: (() => string)[]): string => random.pick(makers)();
  const counters: string[] = [];
  /** Arrays keep their strides, so that accesses often meet. */
  const strides = new Map(
    ARRAYS.map((name) => [name, [random.pick(['10', 'w', '1', '0']), random.pick(['1', '1', '2', '-1'])]]),
  );

  function entry(name = random.pick(ARRAYS)): string {
    const [outer, inner] = strides.get(name)!;
    if (random.oneIn(12))
      return `${name}[${oneOf(
        () => String(30 + random.below(4)),
        () => `30 + (${entry('c')} & 7)`,
      )}]`;
    const terms = counters.map(
      (counter, depth) => `${counter} * ${depth === 0 && counters.length > 1 ? outer : inner}`,
    );
    const rows = random.oneIn(3) ? [`${random.pick([-1, 1])} * ${outer}`] : [];
    return `${name}[${[...terms.filter(() => !random.oneIn(8)), ...rows, 30 + random.below(4)].join(' + ')}]`;
  }
  function value(depth: number): string {
    if (depth === 0) return oneOf(entry, entry, entry, () => random.pick([...counters, 'sum', 'last', '3']));
    const [a, b] = [value(depth - 1), value(random.below(depth))];
    return random.pick([
      `(${a} + ${b})`,
      `(${a} + ${b})`,
      `(${a} - ${b})`,
      `(${a} >> 1)`,
      `(3 * ${a})`,
      `(${a} & ${b})`,
      `(${a} < ${b} ? ${a} : ${b})`,
    ]);
  }
  function simple(): string {
    return oneOf(
      () => `${entry()} = ${value(2)};`,
      () => `${entry()} ${random.pick(['=', '+='])} ${value(1)};`,
      () => `sum ${random.pick(['=', '+=', '+='])} ${value(1)};`,
      () =>
        oneOf(
          () => `last = ${value(0)};`,
          () => `*p++ = ${value(0)}; if (p == b + 60) p = b;`,
          () => 'sum += *q++; if (q == a + 99) q = a;',
        ),
    );
  }
  function statement(): string {
    if (!random.oneIn(4)) return simple();
    return `if (${value(0)} ${random.pick(['<', '>', '!='])} ${value(0)}) { ${counters.length > 0 && random.oneIn(3) ? random.pick(['break;', 'continue;']) : simple()} }`;
  }
  function loop(): string {
    const i = 'ijk'[counters.length];
    const [low, high] = [
      random.pick(['0', '0', '1', ...counters]),
      random.pick(counters.length === 2 ? ['2', '3'] : ['3', '9', 'n', 'n - 1', ...counters]),
    ];
    counters.push(i);
    const inner = counters.length < 3 && random.oneIn(counters.length + 1) ? [loop()] : [];
    const around = (least: number): string[] => Array.from({ length: least + random.below(2) }, statement);
    const body = inner.length > 0 ? [...around(0), ...inner, ...around(0)] : around(1);
    counters.pop();
    const head = random.oneIn(4)
      ? `int ${i} = ${high}; ${i} > ${low}; ${i}--`
      : `int ${i} = ${low}; ${i} < ${high}; ${i} += ${random.pick([1, 1, 1, 2])}`;
    return `for (${head}) {\n${body.join('\n')}\n}`;
  }

  const types = ARRAYS.map(() => random.pick(TYPES));
  const parameters = ARRAYS.map((name, at) => `${types[at]} ${random.pick([`*${name}`, `${name}[${LENGTH}]`])}`);
  const source = `#include <stdint.h>
// run n=${random.pick([0, 1, 2, 7, 9, 9])} w=${random.pick([1, 2, 9, 10])} ${ARRAYS.map((name) => `${name}[${LENGTH}]`).join(' ')}
int nest_${seed}(${random.pick(['int', 'uint8_t'])} n, uint8_t w, ${parameters.join(', ')}) {
${random.pick(TYPES)} sum = 0, last = 1;
${types[1]} *p = b + 28;
const ${types[0]} *q = a;
${Array.from({ length: 1 + Number(random.oneIn(3)) }, loop).join('\n')}
return sum + last;
}
`;
  return casesIn(`nest_${seed}.c`, source)[0];
}
