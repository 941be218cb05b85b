/** The chosen function as a procedure: its parameters and its value become what the host gives and gets. */
import { typeOfRange } from '../../dataflow/ranges.js';
import { fail, suggest, type Note } from '../../diagnostics.js';
import type { Expression, Procedure } from '../../flow/index.js';
import type { Span } from '../../graph.js';
import { LimitError } from '../../limits.js';
import { C_LIMITS } from '../limits.js';
import { contains, type Expression as Syntax, type TypeName } from '../syntax/ast.js';
import { load } from './access.js';
import { addressOf, advanced, elementsIn, isNull, memberAt, placeOf } from './addresses.js';
import { definitionIn, inline, type Definition } from './calls.js';
import { constantIn } from './expressions.js';
import { declareGlobal, expose, hostArray } from './globals.js';
import { automatic, bind } from './locals.js';
import { refuse } from './refusals.js';
import type { Place } from './stores.js';
import { Survey } from './survey.js';
import { Translation, type Source } from './translation.js';
import { checkUsable, typeOfName } from './type-syntax.js';
import { countOf, INT, lengthsOf, membersOf, pointerTo, rangeOf, type ArrayType } from './types.js';
import { integerValue, pointerValue, type Value } from './values.js';

export function translateFunction(
  source: Source,
  name: string,
  span: Span,
): { procedure: Procedure; warnings: Required<Note>[] } {
  const definition = definitionIn(source.unit.declarationsOf(name)) ?? fail(span, `\`${name}\` is no function`);
  const survey = new Survey();
  for (let round = 0; round < C_LIMITS.rounds; round++) {
    const t = new Translation(source, survey, name, span, declareGlobal);
    const body = t.flow.collect(() =>
      report(
        t,
        'return',
        inline(t, definition, 'entry', (parameter) => receive(t, definition, parameter)),
      ),
    );
    if (survey.mustRepeat()) continue;
    const stray = Object.keys(source.lengths).find((sized) => !t.sized.has(sized));
    if (stray)
      fail(span, `\`${name}\` has no pointer or array \`${stray}\` whose length can be set`, suggest(stray, t.sized));
    t.storage.start();
    t.flow.append(body);
    return { procedure: t.flow.finish(), warnings: [...t.warnings.values()] };
  }
  throw new LimitError(span, 'addresses pass through too many pointers in a row', C_LIMITS.rounds);
}

/** The value of an expression without names. */
export function valueOfConstant(expression: Syntax): bigint {
  const unit = { names: [], declarationsOf: () => [] };
  return constantIn(
    new Translation(
      { unit, library: () => unit, missing: [], lengths: {} },
      new Survey(),
      '',
      expression.span,
      declareGlobal,
    ),
    expression,
  );
}

function receive(t: Translation, { body }: Definition, parameter: TypeName): void {
  const { name, span } = parameter.declarator;
  if (name === undefined) return;
  t.at(span, () => {
    const key = t.keyOf(parameter.declarator);
    const type = typeOfName(t, parameter);
    // Such as the `argv` of `main`.
    const isOfPointers =
      type.kind === 'pointer' ? type.to.kind === 'pointer' : type.kind === 'array' && type.of.kind === 'pointer';
    if (isOfPointers && !contains(body, (part) => part.kind === 'name' && part.name === name)) return;
    checkUsable(t, type);
    if (type.kind !== 'pointer' && type.kind !== 'array') {
      const store = t.object(type, { key, name, kind: 'parameter' });
      t.here.scope.names.set(name, { kind: 'object', place: placeOf(t, store, type) });
      return expose(t, store);
    }
    if (isOfPointers) refuse(span, 'an array of pointers from the host', `\`${name}\``);
    const array: ArrayType = type.kind === 'array' ? type : { kind: 'array', of: type.to };
    const store = hostArray(t, `*${key}`, name, array);
    expose(t, store, store.length === undefined ? declaredLength(t, array) : undefined);
    const pointer = pointerTo(array.of);
    bind(t, name, automatic(t, key, name, pointer), pointerValue(pointer, addressOf(t, store)));
  });
}

/** That of `int a[n][m]`, in terms of the parameters. */
function declaredLength(t: Translation, array: ArrayType): Expression | undefined {
  if (lengthsOf(array).includes(undefined)) return undefined;
  const overParameters = (expression: Expression): Expression | undefined => {
    const source = t.sizes.get(expression) ?? expression;
    if (source.op === 'variable') return t.storage.isParameter(source.variable) ? source : undefined;
    const args = source.args.map(overParameters);
    return source.op !== 'element' && args.every((arg) => arg !== undefined) ? { ...source, args } : undefined;
  };
  return overParameters(elementsIn(t, array));
}

/** A struct gives a result for each integer in it, and a pointer its index, or -1 if it is null. */
function report(t: Translation, name: string, value: Value): void {
  const { flow } = t;
  if (value.kind === 'integer') flow.assign(flow.result(name, typeOfRange(rangeOf(value.type))), value.value);
  else if (value.kind === 'pointer')
    report(t, name, integerValue(t, INT, flow.select(isNull(t, value), -1n, value.index)));
  else if (value.kind === 'struct') reportParts(t, name, value);
}

function reportParts(t: Translation, name: string, place: Place): void {
  const { type } = place;
  if (type.kind === 'struct') {
    membersOf(type, t.span).forEach((member, position) => {
      if (member.name) reportParts(t, `${name}.${member.name}`, memberAt(t, place, position));
      else if (!member.field) reportParts(t, name, memberAt(t, place, position));
    });
  } else if (type.kind === 'array') {
    if (countOf(type)! > C_LIMITS.members)
      throw new LimitError(t.span, `\`${name}\` has too many entries for a result`, C_LIMITS.members);
    for (let at = 0; at < Number(type.length); at++)
      reportParts(t, `${name}[${at}]`, advanced(t, { ...place, type: type.of }, BigInt(at)));
  } else report(t, name, load(t, place));
}
