/** Verilog's syntax: literals, ranges, modules and instances, and users' names made harmless. */

const LINE_WIDTH = 120;
const LONGEST_NAME = 40;

/** A port of an instance, and what is connected to it. */
export type Connection = readonly [port: string, net: string];

export interface Port {
  readonly direction: 'input' | 'output';
  readonly name: string;
  readonly bits: number;
  readonly comment?: string;
}

export function input(name: string, bits = 1, comment?: string): Port {
  return { direction: 'input', name, bits, comment };
}

export function output(name: string, bits = 1, comment?: string): Port {
  return { direction: 'output', name, bits, comment };
}

export function literal(bits: number, value: number): string {
  return `${bits}'d${value}`;
}

/** Most significant byte first, as Verilog reads numbers. */
export function hexadecimal(bytes: ArrayLike<number>): string {
  return Buffer.from(Uint8Array.from(bytes)).reverse().toString('hex');
}

export function slice(vector: string, offset: number, bits = 1): string {
  return bits === 1 ? `${vector}[${offset}]` : `${vector}[${offset + bits - 1}:${offset}]`;
}

/** Takes its parts least significant first. */
export function concatenation(parts: readonly string[]): string {
  return parts.length === 1 ? parts[0] : `{${parts.toReversed().join(', ')}}`;
}

export function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`).replaceAll('.', '_');
}

/** Letters, digits and underscores alone. After a prefix of ours, it is neither a keyword nor one of our names. */
export function namePart(name: string): string {
  const part = name.replace(/[^A-Za-z0-9]+/g, '_').slice(0, LONGEST_NAME);
  return part.replace(/^_|_$/g, '') || 'unnamed';
}

/** For a comment: one line of ASCII that cannot end the comment, open another, or be taken for a directive. */
export function quoted(text: string): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `"${text.replace(/[^ -~]|["\\`]|(?<=\*)\/|\/(?=\*)/g, escape)}"`;
}

export function wire(bits: number, name: string, value?: string): string {
  return `wire ${bits === 1 ? '' : `[${bits - 1}:0] `}${name}${value === undefined ? '' : ` = ${value}`};`;
}

/** Connects each port to the net of the same name. */
export function sameNames(...names: string[]): Connection[] {
  return names.map((name) => [name, name]);
}

/** `type` may carry parameters. Each group of connections starts a line. */
export function instance(type: string, name: string, ...groups: (readonly Connection[])[]): string[] {
  const rows = groups.flatMap((group) => fill(group.map(([port, net]) => `.${port}(${net}),`)));
  rows.push(rows.pop()!.slice(0, -1));
  return [`${type} ${name} (`, ...indented(rows), ');'];
}

export function withParameters(type: string, parameters: Readonly<Record<string, number>>): string {
  const settings = Object.entries(parameters).map(([name, value]) => `.${name}(${value})`);
  return `${type} #(${settings.join(', ')})`;
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => line && `  ${line}`);
}

export function verilogModule(
  header: readonly string[],
  name: string,
  ports: readonly Port[],
  body: readonly string[],
): string {
  const ranges = ports.map(({ bits }) => (bits === 1 ? '' : `[${bits - 1}:0]`));
  const width = Math.max(...ranges.map((range) => range.length));
  const declarations = ports.map(({ direction, name: port, comment }, index) => {
    const declaration = `${direction.padEnd(6)} ${ranges[index].padStart(width)} ${port}`;
    return `${declaration}${index < ports.length - 1 ? ',' : ''}${comment ? `  // ${comment}` : ''}`;
  });
  const comments = header.map((line) => `// ${line}`.trimEnd());
  const lines = [`module ${name} (`, ...indented(declarations), ');', ...indented(body), 'endmodule'];
  return fileText([...comments, ...lines.flatMap(wrapped)]);
}

export function fileText(lines: readonly string[]): string {
  return `${lines.join('\n')}\n`;
}

function fill(words: readonly string[], width = LINE_WIDTH - 4): string[] {
  const rows: string[] = [];
  for (const word of words) {
    if (rows.length > 0 && rows.at(-1)!.length + word.length < width) rows[rows.length - 1] += ` ${word}`;
    else rows.push(word);
  }
  return rows;
}

/** Breaks a long line of code at its spaces. A line with a comment stays whole. */
function wrapped(line: string): string[] {
  if (line.length <= LINE_WIDTH || line.includes('//')) return [line];
  const margin = ' '.repeat(line.search(/\S/));
  const [first, ...rest] = fill(line.trim().split(' '), LINE_WIDTH - margin.length - 2);
  return [margin + first, ...rest.map((row) => `${margin}  ${row}`)];
}
