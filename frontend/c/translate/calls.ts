/** Calls, each of which is inlined. */
import { fail, formatCount } from '../../diagnostics.js';
import { LimitError } from '../../limits.js';
import { C_LIMITS } from '../limits.js';
import {
  contains,
  type Declaration,
  type Declarator,
  type Expression,
  type Statement,
  type TypeName,
} from '../syntax/ast.js';
import { assign, load } from './access.js';
import { BUILTINS, refuseLibraryCall } from './builtins.js';
import { evaluate } from './expressions.js';
import { automatic, bind } from './locals.js';
import { refuse } from './refusals.js';
import { Scope } from './scope.js';
import { execute } from './statements.js';
import type { Frame, Translation } from './translation.js';
import { checkUsable, declaredType } from './type-syntax.js';
import { pointerTo, type Type } from './types.js';
import { convert, held, NOTHING, type Value } from './values.js';

export interface Definition {
  readonly declaration: Declaration;
  readonly declarator: Declarator;
  readonly parameters: readonly TypeName[];
  readonly body: readonly Statement[];
}

export function definitionIn(declarations: readonly Declaration[]): Definition | undefined {
  const [declaration] = declarations;
  const declarator = declaration?.declarators[0];
  const signature = declarator?.derivations.at(-1);
  if (declarator?.body?.kind !== 'block' || signature?.kind !== 'function') return undefined;
  if (signature.variadic) refuse(declarator.span, 'a function with a variable number of arguments');
  return { declaration, declarator, parameters: signature.parameters, body: declarator.body.body };
}

export function call(t: Translation, expression: Expression & { kind: 'call' }, used: boolean): Value {
  const { callee, args } = expression;
  if (callee.kind !== 'name') return refuse(t.span, 'a function pointer');
  const { name } = callee;
  if ((t.here.scope.find(name)?.kind ?? 'function') !== 'function') fail(callee.span, `\`${name}\` is no function`);
  const own = definitionIn(t.source.unit.declarationsOf(name));
  const standard = name.replace(/^__builtin_/, '');
  if (!own && BUILTINS.has(standard)) return BUILTINS.get(standard)!(t, { name, args, used });
  const definition = own ?? definitionIn(t.source.library().declarationsOf(standard)) ?? refuseLibraryCall(t, name);
  const { parameters } = definition;
  if (args.length !== parameters.length) {
    fail(t.span, `\`${name}\` takes ${formatCount(parameters.length, 'argument')}, and is given ${args.length}`);
  }
  // gcc on x86-64 works from the last argument to the first.
  const values = [...args]
    .reverse()
    .map((arg) => held(t, evaluate(t, arg)))
    .reverse();
  return inline(t, definition, t.keyOf(expression), (parameter, position) => {
    const { declarator } = parameter;
    const type = parameterType(t, parameter);
    const { name = '' } = declarator;
    t.at(args[position].span, () => bind(t, name, automatic(t, t.keyOf(declarator), name, type), values[position]));
  });
}

/** An array stands for a pointer to its first entry. */
function parameterType(t: Translation, parameter: TypeName): Type {
  const { derivations, span } = parameter.declarator;
  return t.at(span, () => {
    const isArray = derivations.at(-1)?.kind === 'array';
    const declared = declaredType(t, parameter, isArray ? derivations.slice(0, -1) : derivations);
    const type = isArray ? pointerTo(declared) : declared.kind === 'array' ? pointerTo(declared.of) : declared;
    checkUsable(t, type);
    return type;
  });
}

/** Adds a function's body. `pass` declares each parameter. */
export function inline(
  t: Translation,
  definition: Definition,
  key: string,
  pass: (parameter: TypeName, position: number) => void,
): Value {
  const { declaration, declarator, parameters, body } = definition;
  checkCallers(t, declarator);
  const type = t.within({ scope: t.file }, () => declaredType(t, declaration, declarator.derivations.slice(0, -1)));
  t.at(declarator.span, () => checkUsable(t, type));
  const { changed, returnsEarly } = factsOf(definition);
  const frame: Frame = { key, definition: declarator, caller: t.here.frame, changed };
  return t.within({ scope: new Scope(t.file), frame, repeats: t.here.repeats }, () => {
    parameters.forEach(pass);
    const last = body.at(-1);
    if (!returnsEarly && last?.kind === 'return' && last.value && type.kind !== 'struct') {
      for (const statement of body.slice(0, -1)) execute(t, statement);
      return t.at(last.span, () => held(t, convert(t, evaluate(t, last.value!, type.kind !== 'void'), type)));
    }
    const result = type.kind === 'void' ? undefined : automatic(t, `${key} result`, declarator.name!, type);
    t.flow.block((end) =>
      t.within({ ...t.here, frame: { ...frame, result, end } }, () =>
        body.forEach((statement) => execute(t, statement)),
      ),
    );
    return result ? load(t, result) : NOTHING;
  });
}

export function returnFrom(t: Translation, value?: Expression): void {
  const { result, end } = t.here.frame!;
  const given = value && evaluate(t, value, result !== undefined);
  if (given && result) assign(t, result, given);
  t.flow.exit(end!);
}

function checkCallers(t: Translation, callee: Declarator): void {
  const chain = [callee.name];
  for (let frame = t.here.frame; frame; frame = frame.caller) {
    chain.unshift(frame.definition.name);
    if (frame.definition === callee) refuse(t.span, 'recursion', chain.map((name) => `\`${name}\``).join(' calls '));
  }
  if (chain.length > C_LIMITS.callDepth)
    throw new LimitError(t.span, 'calls are nested too deeply', C_LIMITS.callDepth);
}

const FACTS = new WeakMap<Declarator, { changed: ReadonlySet<string>; returnsEarly: boolean }>();

function factsOf({ declarator, body }: Definition): { changed: ReadonlySet<string>; returnsEarly: boolean } {
  if (!FACTS.has(declarator)) {
    const changed = new Set<string>();
    let returnsEarly = false;
    contains(body, (part) => {
      const takesAddress = part.kind === 'unary' && part.operator === '&';
      const target =
        part.kind === 'assign' ? part.left : part.kind === 'step' || takesAddress ? part.operand : undefined;
      if (target?.kind === 'name') changed.add(target.name);
      returnsEarly ||= part.kind === 'return' && part !== body.at(-1);
      return false;
    });
    FACTS.set(declarator, { changed, returnsEarly });
  }
  return FACTS.get(declarator)!;
}
