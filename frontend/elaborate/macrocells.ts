/** Macrocells: their fragments are elaborated on demand, once for each set of input ranges. */
import { spliceFragment } from '../dataflow/numbering.js';
import { rangeOfBits } from '../dataflow/ranges.js';
import { nameTerm, rangeOfTerm } from '../dataflow/terms.js';
import { fail } from '../diagnostics.js';
import type { Fragment, Generic, Macrocell, Range, Span } from '../graph.js';
import type { Block, Expression, MacrocellDeclaration } from '../syntax/ast.js';
import { bindGenerics, matchArguments } from './calls.js';
import { Context } from './context.js';
import { dereference, evaluateCondition, evaluateType } from './expressions.js';
import { confined, fitting } from './fit.js';
import { finishGraph } from './nest.js';
import { AlreadyReported } from './names.js';
import { Scope } from './scope.js';
import type { Session } from './session.js';
import { executeBody } from './statements.js';
import { rangeType } from './types.js';
import { asConstant, asTerm, is, list, mismatch } from './values.js';
import type { ArgumentValue, MacrocellValue, Value } from './values.js';

const ANY_INTEGER = rangeOfBits(128, true);

export function defineMacrocell(session: Session, declaration: MacrocellDeclaration, scope: Scope): Macrocell {
  const { name, doc } = declaration;
  const signatures = memoised((generics: readonly Generic[]) =>
    session.run(() => elaborateSignature(session, declaration, scope, generics)),
  );
  const fragment = (
    purpose: 'behaviour' | 'cells',
    part: Part,
    ranges: readonly Range[],
    generics: readonly Generic[],
  ): Fragment[] =>
    session.run(() =>
      elaboratePart(new Context(session, name.span, purpose), declaration, signatures(generics), part, ranges),
    );
  const behaviours = memoised((ranges: readonly Range[], generics: readonly Generic[]) =>
    fragment('behaviour', { body: declaration.behaviour }, ranges, generics),
  );
  const implementations = memoised((ranges: readonly Range[], generics: readonly Generic[]) =>
    declaration.implementations.flatMap((part) => fragment('cells', part, ranges, generics)),
  );
  return {
    name: name.text,
    doc,
    span: name.span,
    inputs: signatures([]).inputs,
    generics: signatures([]).generics,
    genericNames: declaration.generics.map((generic) => generic.name.text),
    inputsFor: (generics) => signatures(generics).inputs,
    behaviour: (ranges, generics = []) =>
      behaviours(ranges ?? signatures(generics).inputs.map(({ range }) => range), generics)[0],
    implementations: (ranges, generics = []) => implementations(ranges, generics),
  };
}

/** Remembers results by the contents of the arguments. */
function memoised<Args extends readonly (readonly (Range | Generic)[])[], Result>(
  compute: (...args: Args) => Result,
): (...args: Args) => Result {
  const results = new Map<string, Result>();
  return (...args) => {
    const key = args
      .map((items) =>
        items.map((item) => (typeof item === 'object' && 'lo' in item ? `${item.lo}:${item.hi}` : item)).join(';'),
      )
      .join('|');
    if (!results.has(key)) results.set(key, compute(...args));
    return results.get(key)!;
  };
}

interface Signature extends Pick<Macrocell, 'inputs' | 'generics'> {
  readonly scope: Scope;
}

interface Part {
  readonly when?: Expression;
  readonly body: Block;
}

function elaborateSignature(
  session: Session,
  declaration: MacrocellDeclaration,
  outer: Scope,
  given: readonly Generic[],
): Signature {
  const { span } = declaration.name;
  const context = new Context(session, span, 'constant');
  const args = given.map((generic) => ({ value: typeof generic === 'bigint' ? generic : list(generic), span }));
  const missing = declaration.generics.find(({ value }) => !value);
  if (missing) fail(missing.name.span, 'a compile-time parameter of a macrocell needs a default value');
  const scope = bindGenerics(context, declaration, outer, args, span);
  const inputs = declaration.parameters.map(({ name, role, type: written }) => {
    const type = written && evaluateType(context, scope, written);
    if (type && (type.kind !== 'scalar' || type.fraction > 0)) {
      fail(written.span, 'the inputs of a macrocell are integers');
    }
    return { name: name.text, range: type?.int.range ?? ANY_INTEGER, constant: role === 'const' };
  });
  return {
    scope,
    inputs,
    generics: declaration.generics.map(({ name }) => asGeneric(scope.find(name.text, name.span)!, name.span)),
  };
}

/** The fragment of a behaviour or of a `cells` block, or none if the block's `when` does not hold. */
function elaboratePart(
  context: Context,
  { name }: MacrocellDeclaration,
  signature: Signature,
  { when, body }: Part,
  ranges: readonly Range[],
): Fragment[] {
  const scope = new Scope(signature.scope);
  signature.inputs.forEach((input, index) => {
    const argument = context.graph.make({ op: 'argument', index }, [], ranges[index]);
    nameTerm(argument, input.name);
    if (input.constant) context.openConstants.add(argument);
    scope.define(input.name, argument);
  });
  // A condition that the ranges leave open does not hold.
  if (evaluateCondition(context, scope, when) !== 1n) return [];
  const { value, origin } = executeBody(context, scope, body, name);
  const result = asTerm(value, origin.span);
  const { nodes, ids } = finishGraph(context, [result, ...context.linkedCells], name.span);
  if (context.session.hasFaults) throw new AlreadyReported();
  return [{ nodes, result: ids[0] }];
}

function asGeneric(value: Value, span: Span): Generic {
  if (is(value, 'list')) return value.items.map((item) => asConstant(item, span));
  return typeof value === 'bigint' ? value : mismatch(span, 'an integer or a list of integers', value);
}

/** A `macro` node. The state inside a macrocell moves in every step, whatever `if` or loop the call stands in. */
export function callMacrocell(
  context: Context,
  callee: MacrocellValue,
  args: readonly ArgumentValue[],
  span: Span,
): Value {
  const { macrocell } = callee;
  const { name } = macrocell;
  const given = matchArguments(name, macrocell.genericNames, callee.generics ?? [], span).map(
    (each) => each && asGeneric(each.value, each.span),
  );
  const generics = given.map((generic, index) => generic ?? macrocell.generics[index]);
  const declared = macrocell.inputsFor(generics);
  const names = declared.map((input) => input.name);
  const inputs = matchArguments(name, names, args, span).map((argument, index) => {
    const { name: path, range, constant } = declared[index];
    if (!argument) fail(span, `\`${name}\` needs a value for \`${path}\``);
    const term = asTerm(dereference(context, argument.value, argument.span), argument.span);
    if (constant && !context.isFixed(term)) fail(argument.span, `\`${path}\` must be known at compile time`);
    return confined(context, term, argument, { ...fitting({ path, type: rangeType(range) }), help: undefined });
  });
  const fragment = context.session.call(name, span, () => macrocell.behaviour(inputs.map(rangeOfTerm), generics));
  const behaviour = spliceFragment(context.graph, fragment, inputs, span);
  if (context.purpose === 'behaviour') return behaviour;
  return context.graph.at(span).make({ op: 'macro', macrocell: name, generics }, [behaviour, ...inputs]);
}
