/** The array's four cells, for macrocells' implementations. The mapper checks their settings. */
import { BOOLEAN, BYTE } from '../../dataflow/ranges.js';
import type { Signal, Term } from '../../dataflow/terms.js';
import { fail } from '../../diagnostics.js';
import type { CellKind, CellSetting, Range, Span } from '../../graph.js';
import type { Context } from '../context.js';
import { noSuchField } from '../expressions.js';
import { asCondition } from '../fit.js';
import { asConstant, asTerm, is, isCell, mismatch, type ArgumentValue } from '../values.js';
import type { Builtin, Builtins } from './builtin.js';

type PinKind = 'word' | 'flag' | 'link';

interface Pins {
  readonly inputs: ReadonlyMap<string, PinKind>;
  readonly outputs: ReadonlyMap<string, Range>;
}

function pins(inputs: Record<string, PinKind>, outputs: Record<string, Range>): Pins {
  return { inputs: new Map(Object.entries(inputs)), outputs: new Map(Object.entries(outputs)) };
}

const STORAGE = pins({ address: 'word', data: 'word', enable: 'flag' }, { q: BYTE });

const CELLS: Readonly<Record<CellKind, Pins>> = {
  basic: pins(
    { a: 'word', b: 'word', select: 'flag', carry_in: 'flag', lower: 'link' },
    { y: BYTE, carry: BOOLEAN, sign: BOOLEAN, shift_out: BOOLEAN },
  ),
  multiplier: pins({ a: 'word', b: 'word' }, { lo: BYTE, hi: BYTE }),
  register: STORAGE,
  memory: STORAGE,
};

function cell(kind: CellKind): Builtin {
  return {
    parameters: 'any',
    apply({ context, args, span }) {
      if (context.purpose !== 'cells') fail(span, `a \`${kind}\` cell can stand only in a macrocell's \`cells\` block`);
      const connected = new Map<string, Term>();
      const settings = new Map<string, CellSetting>();
      for (const argument of args) {
        const label = argument.label ?? fail(argument.span, 'the arguments of a cell have names, as in `a: x`');
        if (connected.has(label) || settings.has(label)) fail(argument.span, `\`${label}\` is given twice`);
        const pin = CELLS[kind].inputs.get(label);
        if (pin) connected.set(label, connect(context, pin, argument));
        else settings.set(label, asSetting(argument));
      }
      const operation = {
        op: 'cell',
        kind,
        pins: [...connected.keys()],
        settings: Object.fromEntries(settings),
      } as const;
      const signal = context.graph.at(span).fresh(operation, [...connected.values()], BYTE);
      if (connected.has('lower')) context.linkedCells.push(signal);
      return signal;
    },
  };
}

function connect(context: Context, pin: PinKind, argument: ArgumentValue): Term {
  const { value, span } = argument;
  if (pin === 'link') return is(value, 'signal') && isCell(value) ? value : mismatch(span, 'a basic cell', value);
  return pin === 'flag' ? asCondition(context, value, argument) : asTerm(value, span);
}

function asSetting({ value, span }: ArgumentValue): CellSetting {
  if (is(value, 'string')) return value.value;
  return is(value, 'list') ? value.items.map((item) => asConstant(item, span)) : asConstant(value, span);
}

/** `cell.pin` */
export function cellPin(context: Context, signal: Signal, pin: string, span: Span): Term {
  const { outputs } = CELLS[(signal.operation as { kind: CellKind }).kind];
  const range = outputs.get(pin) ?? noSuchField(pin, span, [...outputs.keys()]);
  return context.graph.at(span).make({ op: 'pin', pin }, [signal], range);
}

export const CELL_BUILTINS: Builtins = Object.fromEntries(
  Object.keys(CELLS).map((kind) => [kind, cell(kind as CellKind)]),
);
