/** A procedure as the text of a JavaScript function. No name from the source enters the text. */
import { contains, exactly, hull, rangeOfBits } from '../../dataflow/ranges.js';
import type { GraphNode, IntType, Range, Span } from '../../graph.js';
import { constant, convert, held, isWide, lowBits, pureExpression, type Code } from '../../interpreter/javascript.js';
import { isDivision } from '../operations.js';
import type { ArrayId, Body, Expression, Procedure, Statement } from '../procedure.js';

/** A place where a run can go wrong. */
export type FaultSite = { readonly span: Span } & (
  { readonly array: ArrayId; readonly access: 'reads' | 'writes' } | { readonly message: string }
);

/** The names that the text expects to find. */
export const SCOPE = ['frame', 'types', 'fault', 'getEntry', 'setEntry', 'load', 'store', 'divide', 'POWERS'] as const;

export function generateProcedure(procedure: Procedure): { text: string; sites: FaultSite[] } {
  const generator = new Generator(procedure);
  return { text: generator.whole(), sites: generator.sites };
}

class Generator {
  readonly sites: FaultSite[] = [];
  private readonly lines: string[] = [];
  private temporaries = 0;
  private mostTemporaries = 1;

  constructor(private readonly procedure: Procedure) {}

  whole(): string {
    const { variables, arrays, params, results, body } = this.procedure;
    this.body(body);
    const first = variables.map((_, id) => constant(0n, isWide(this.variable(id).range)));
    params.forEach(({ variable }, index) => {
      first[variable] = convert(`frame.params[${index}]`, true, isWide(this.variable(variable).range));
    });
    return [
      'const { inputs, outputs, taken, maxSteps } = frame; let steps = 1;',
      ...first.map((value, id) => `let v${id} = ${value};`),
      ...arrays.map(
        (_, id) => `const a${id} = frame.arrays[${id}], n${id} = frame.lengths[${id}], y${id} = types[${id}];`,
      ),
      `let ${Array.from({ length: this.mostTemporaries }, (_, id) => `t${id}`).join()};`,
      ...this.lines,
      `return { steps, results: [${results.map(({ variable }) => `BigInt(v${variable})`).join()}] };`,
    ].join('\n');
  }

  private body(body: Body): void {
    for (const statement of body) {
      this.temporaries = 0;
      this.statement(statement);
    }
  }

  private statement(statement: Statement): unknown {
    const { lines, procedure } = this;
    switch (statement.kind) {
      case 'assign': {
        const value = this.fitted(statement.value, procedure.variables[statement.variable].type);
        return lines.push(`v${statement.variable} = ${held(value, isWide(this.variable(statement.variable).range))};`);
      }
      case 'write': {
        const { array, index, span } = statement;
        const value = this.fitted(statement.value, procedure.arrays[array].type);
        return lines.push(
          `setEntry(a${array}, y${array}, ${this.index(index, { array, access: 'writes', span })}, ${value.text});`,
        );
      }
      case 'store': {
        const [address, value] = [this.value(statement.address), this.value(statement.value)];
        return lines.push(`store(frame.memory, ${lowBits(address, 24)}, ${statement.bytes}, ${lowBits(value, 32)});`);
      }
      case 'take':
        return lines.push(`taken[${statement.stream}]++;`);
      case 'emit': {
        const { fields } = procedure.outputs[statement.stream];
        const values = statement.fields.map((field, at) => this.fitted(field, fields[at].type).text);
        return lines.push(`outputs[${statement.stream}].push([${values.join()}]);`);
      }
      case 'check':
        return this.faultIf(`!${this.value(statement.condition).text}`, statement);
      case 'if':
        lines.push(`if (${this.value(statement.condition).text}) {`);
        this.body(statement.then);
        lines.push('} else {');
        this.body(statement.otherwise);
        return lines.push('}');
      case 'loop':
        lines.push('for (;;) {');
        this.body(statement.body);
        return lines.push('if (++steps > maxSteps) return undefined; }');
      case 'block':
        lines.push(`l${statement.label}: {`);
        this.body(statement.body);
        return lines.push('}');
      case 'exit':
        return lines.push(`break l${statement.label};`);
    }
  }

  private variable(id: number): Code {
    return { text: `v${id}`, range: hull(this.procedure.variables[id].type.range, exactly(0n)) };
  }

  private fitted(expression: Expression, { bits, signed }: IntType): Code {
    const range = rangeOfBits(bits, signed);
    if (contains(range, expression.range)) return this.value(expression);
    return this.value({ op: 'wrap', bits, signed, args: [expression], range, span: expression.span });
  }

  private faultIf(condition: string, site: FaultSite, detail = '0'): void {
    this.lines.push(`if (${condition}) fault(${this.sites.push(site) - 1}, ${detail});`);
  }

  private index(index: Expression, site: FaultSite & { array: ArrayId }): string {
    const code = this.value(index);
    this.faultIf(`${code.text} < 0 || ${code.text} >= n${site.array}`, site, code.text);
    return held(code, false);
  }

  private temporary(range: Range, text?: string): Code {
    const name = `t${this.temporaries++}`;
    this.mostTemporaries = Math.max(this.mostTemporaries, this.temporaries);
    if (text !== undefined) this.lines.push(`${name} = ${text};`);
    return { text: name, range };
  }

  private value(expression: Expression): Code {
    const { range, args, span } = expression;
    const made = (text: string, fromWide: boolean): Code =>
      this.temporary(range, convert(text, fromWide, isWide(range)));
    switch (expression.op) {
      case 'const':
        return { text: constant(expression.value), range };
      case 'variable':
        return { text: held(this.variable(expression.variable), isWide(range)), range };
      case 'length':
        return { text: `n${expression.array}`, range };
      case 'element': {
        const { array } = expression;
        const index = this.index(args[0], { array, access: 'reads', span });
        return made(`getEntry(a${array}, y${array}, ${index})`, this.procedure.arrays[array].type.bits > 32);
      }
      case 'input':
        return made(`(inputs[${expression.stream}][taken[${expression.stream}]]?.[${expression.field}] ?? 0n)`, true);
      case 'load':
        return made(`load(frame.memory, ${lowBits(this.value(args[0]), 24)}, ${expression.bytes})`, false);
      case 'select':
        return this.choice(expression);
    }
    const [inner] = args;
    if (expression.op === 'wrap' && expression.bits <= 32 && inner.op === 'mul' && isWide(inner.range)) {
      const factors = inner.args.map((arg) => lowBits(this.value(arg), 32));
      return this.pure(expression, [this.temporary(rangeOfBits(32, true), `Math.imul(${factors.join()})`)]);
    }
    const codes = args.map((arg) => this.value(arg));
    if (!isDivision(expression)) return this.pure(expression, codes);
    this.faultIf(`!${codes[1].text}`, { span, message: 'this divides by zero' });
    const operands = codes.map((code) => held(code, true));
    return made(
      `divide(${expression.op === 'quotient'}, ${expression.rounding === 'floor'}, ${operands.join()})`,
      true,
    );
  }

  private pure(expression: Expression, codes: readonly Code[]): Code {
    return this.temporary(expression.range, pureExpression(expression as unknown as GraphNode, codes));
  }

  private choice({ args: [condition, ifTrue, ifFalse], range }: Expression): Code {
    const result = this.temporary(range);
    const side = (value: Expression): string => `${result.text} = ${held(this.value(value), isWide(range))};`;
    this.lines.push(`if (${this.value(condition).text}) {`);
    this.lines.push(side(ifTrue), '} else {');
    this.lines.push(side(ifFalse), '}');
    return result;
  }
}
