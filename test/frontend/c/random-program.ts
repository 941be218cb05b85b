/** Seeded C functions whose behaviour is defined under `-fwrapv`: effects stand only where their order is fixed. */
import { Random } from '../../support/random-source.js';
import { casesIn, type Case } from './cases.js';

const NARROW = ['int8_t', 'uint8_t', 'int16_t', 'uint16_t', 'char', '_Bool', 'int', 'unsigned'];
const WIDE = [...NARROW, 'int64_t', 'uint64_t'];
const CONSTANTS = ['0', '1', '2', '3', '7', '-1', '100', '255', '-128', '0x8000', '5u', '0xffffffff', '1000003', '-9L'];
const LENGTH = 8;

/** `size` is about the number of statements. Small programs keep to 32 bits. */
export function randomCase(seed: number, size = 12): Case {
  const random = new Random(seed);
  const types = size < 8 ? NARROW : WIDE;
  const pick = <T>(items: readonly T[]): T => random.pick(items);
  const oneOf = (...makers: (() => string)[]): string => pick(makers)();
  const [entryType, counters] = [pick(types), [] as string[]];
  let [left, serial] = [size, 0];

  const index = (depth: number): string =>
    counters.length > 0 && random.below(3) > 0
      ? `(${pick(counters)} + ${random.below(3)}) & 7`
      : `(${value(depth)}) & 7`;
  const place = (depth: number): string =>
    depth <= 0
      ? pick(['x', 'y', 'z', 'pair.first'])
      : oneOf(
          () => pick(['x', 'y', 'z', 'pair.first', '*p']),
          () => `${pick(['a', 'b', 'c', 'local', 'pair.rest'])}[${index(depth - 1)}]`,
        );
  function value(depth: number): string {
    if (depth <= 0)
      return oneOf(
        () => place(0),
        () => pick(CONSTANTS),
        () => pick([...counters, 'n']),
      );
    const part = (): string => value(depth - 1 - random.below(2));
    return oneOf(
      () => place(depth),
      () => place(depth),
      () => `(${part()} ${pick(['+', '-', '+', '-', '*', '&', '|', '^'])} ${part()})`,
      () => `(${part()} ${pick(['+', '-', '&', '|', '^'])} ${part()})`,
      () => `(${part()} ${pick(['<', '<=', '>', '>=', '==', '!=', '&&', '||'])} ${part()})`,
      () =>
        `(${part()} ${pick(['<<', '>>'])} ${oneOf(
          () => String(random.below(32)),
          () => `(${part()} & 7)`,
        )})`,
      () =>
        `(${part()} ${pick(['/', '%'])} ${oneOf(
          () => pick(['2', '3', '8', '-5', '10u']),
          () => `((${part()} & 15) + 1)`,
        )})`,
      () => `${pick(['- ', '~', '!', `(${pick(types)})`])}${part()}`,
      () => `(${part()} ? ${part()} : ${part()})`,
      () =>
        oneOf(
          () => `table[${index(depth - 1)}]`,
          () => `limited(${part()}, ${part()})`,
        ),
    );
  }

  function loop(): string {
    const i = `i${serial++}`;
    const bound = oneOf(
      () => String(1 + random.below(LENGTH)),
      () => 'n',
      () => pick([...counters, '5']),
    );
    counters.push(i);
    const body = block();
    counters.pop();
    return oneOf(
      () => `for (${pick(['int', 'uint8_t', 'unsigned'])} ${i} = 0; ${i} < ${bound}; ${i}++) ${body}`,
      () => `for (int ${i} = ${bound}; ${i} > 0; ${i} -= ${1 + random.below(2)}) ${body}`,
      () => `{ int ${i} = ${bound}; while (${i}-- > 0 && ${value(1)} != 3) ${body} }`,
      () => `{ int ${i} = 0; do ${body} while (++${i} < ${bound}); }`,
    );
  }
  const assignment = (): string => `${place(2)} ${pick(['=', '=', '+=', '-=', '^=', '|='])} ${value(3)};`;
  function statement(): string {
    if (--left <= 0) return assignment();
    return oneOf(
      assignment,
      assignment,
      assignment,
      () => (counters.length < 3 ? loop() : assignment()),
      () => (counters.length < 2 ? loop() : `${place(2)}${pick(['++', '--'])};`),
      () => `if (${value(2)}) ${block()}${random.below(2) ? ` else ${block()}` : ''}`,
      () =>
        `if (${value(1)} > ${value(1)}) ${counters.length > 0 && random.below(4) ? pick(['break;', 'continue;']) : `return ${value(1)};`}`,
      () =>
        oneOf(
          () =>
            `switch (${value(1)} & 3) { case 0: ${statement()} case 1: ${statement()} break; default: ${statement()} }`,
          () => `p = ${pick(['a', 'b'])} + (${index(1)});`,
          () => `${value(1)} ${pick(['&&', '||'])} ${pick(['x++', '--y', '(z ^= 5)'])};`,
          () => `exchange(p, &b[${index(1)}]);`,
        ),
    );
  }
  const block = (): string => `{\n${Array.from({ length: 1 + random.below(3) }, statement).join('\n')}\n}`;

  const body: string[] = [];
  while (left > 0) body.push(statement());
  const constants = (count: number): string => Array.from({ length: count }, () => pick(CONSTANTS)).join(', ');
  const source = `#include <stdint.h>
typedef ${entryType} entry;
static const ${pick(types)} table[${LENGTH}] = {${constants(LENGTH)}};
static ${pick(types)} limited(${pick(types)} v, ${pick(types)} most) { if (v > most) return most; return v; }
static void exchange(entry *p, entry *q) { entry kept = *p; *p = *q; *q = kept; }
// run n=${random.below(LENGTH)} x=${random.below(2)}
${pick(types)} random_${seed}(uint8_t n, ${pick(types)} x, entry a[${LENGTH}], entry b[${LENGTH}], ${pick(types)} c[${LENGTH}]) {
${pick(types)} y = c[0], local[${LENGTH}] = {${constants(3)}};
${pick(types)} z = ${pick(CONSTANTS)};
struct { ${pick(types)} first; ${pick(types)} rest[${LENGTH}]; } pair = {b[1], {${constants(2)}}};
entry *p = a;
${body.join('\n')}
return x + y + z + pair.first + local[n] + pair.rest[n];
}
`;
  return casesIn(`random_${seed}.c`, source)[0];
}
