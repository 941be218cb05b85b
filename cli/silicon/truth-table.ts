/** Liberty's Boolean functions. From the tightest binding: `!` and `'`, then `^`, then `&`, `*` or a space, then `|` or `+`. */

const MOST_INPUTS = 12;
const MOST_TOKENS = 1000;

/** Entry `n` is the function's value while input `i` is bit `i` of `n`. Gives nothing if it cannot read the text. */
export function truthTable(text: string, inputs: readonly string[]): Uint8Array | undefined {
  const tokens: readonly string[] = text.match(/[\w[\].]+|\S/g) ?? [];
  if (inputs.length > MOST_INPUTS || tokens.length > MOST_TOKENS) return undefined;
  const values = Array.from({ length: 2 ** inputs.length }, (_, row) => evaluate(tokens, inputs, row));
  return values.includes(undefined) ? undefined : Uint8Array.from(values as number[]);
}

function evaluate(tokens: readonly string[], inputs: readonly string[], row: number): number | undefined {
  let next = 0;
  let isSound = true;
  const takes = (...marks: string[]): boolean => marks.includes(tokens[next]) && ++next > 0;

  const atom = (): number => {
    if (takes('(')) {
      const value = sum();
      isSound &&= takes(')');
      return value;
    }
    const name = tokens[next++];
    if (name === '0' || name === '1') return Number(name);
    isSound &&= inputs.includes(name);
    return (row >> inputs.indexOf(name)) & 1;
  };
  const factor = (): number => {
    let value = takes('!') ? factor() ^ 1 : atom();
    while (takes("'")) value ^= 1;
    return value;
  };
  const parity = (): number => {
    let value = factor();
    while (takes('^')) value ^= factor();
    return value;
  };
  const product = (): number => {
    let value = parity();
    while (takes('&', '*') || /^[\w(!]/.test(tokens[next] ?? '')) value &= parity();
    return value;
  };
  const sum = (): number => {
    let value = product();
    while (takes('|', '+')) value |= product();
    return value;
  };

  const value = sum();
  return isSound && next === tokens.length ? value : undefined;
}
