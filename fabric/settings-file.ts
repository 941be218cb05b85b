/** What the files that describe hardware share: JSON with comments, `extends`, and errors that name the place. */
import type { core, ZodType } from 'zod';
import { FabricError } from './errors.js';
import { loadJsonc } from './jsonc.js';
import { loadZod } from './zod.js';

const MAX_NESTING = 16;
const MAX_PROBLEMS = 10;

type Fields = Record<string, unknown>;

const SYNTAX_FAULTS: Readonly<Record<string, string>> = {
  InvalidSymbol: 'expected a number, a string in double quotes, true, false or null',
  InvalidNumberFormat: 'this is not a number',
  PropertyNameExpected: "expected a field's name in double quotes",
  ValueExpected: 'expected a value',
  ColonExpected: 'expected `:`',
  CommaExpected: 'expected `,`',
  CloseBraceExpected: 'expected `}`',
  CloseBracketExpected: 'expected `]`',
  EndOfFileExpected: 'expected the end of the file',
  UnexpectedEndOfComment: 'this comment has no end',
  UnexpectedEndOfString: 'this string has no end',
  UnexpectedEndOfNumber: 'this number has no end',
};

/** JSON that may have comments and trailing commas. A field given twice is refused. */
export function parseJsonc(text: string, file: string): unknown {
  const { visit, parse, printParseErrorCode } = loadJsonc();
  const options = { allowTrailingComma: true };
  const open: Set<string>[] = [];
  const refuse = (line: number, column: number, message: string): never => {
    throw new FabricError(`${file}:${line + 1}:${column + 1}: ${message}`);
  };
  const begin = (_offset: number, _length: number, line: number, column: number): void => {
    if (open.push(new Set()) > MAX_NESTING) refuse(line, column, `nested more than ${MAX_NESTING} deep`);
  };
  const end = (): void => void open.pop();
  visit(
    text,
    {
      onObjectBegin: begin,
      onArrayBegin: begin,
      onObjectEnd: end,
      onArrayEnd: end,
      onObjectProperty(name, _offset, _length, line, column) {
        if (name === '__proto__') refuse(line, column, 'no field is called "__proto__"');
        if (open.at(-1)!.has(name)) refuse(line, column, `the field ${JSON.stringify(name)} is given twice`);
        open.at(-1)!.add(name);
      },
      onError(code, _offset, _length, line, column) {
        const fault =
          SYNTAX_FAULTS[printParseErrorCode(code)] ?? 'this string has a character that JSON does not allow';
        refuse(line, column, `not valid JSON: ${fault}`);
      },
    },
    options,
  );
  return parse(text, [], options);
}

/**
 * Where `json` has `"extends": NAME`, that preset with the other fields laid over it. Objects merge field by field,
 * `null` removes a field, and any other value replaces the preset's.
 */
export function extendPreset(json: unknown, presets: Readonly<Record<string, object>>, source: string): unknown {
  if (!isFields(json) || json.extends === undefined) return json;
  const { extends: name, ...changes } = json;
  if (typeof name !== 'string' || !Object.hasOwn(presets, name)) {
    const known = Object.keys(presets).join(', ');
    throw new FabricError(`${source}: extends: ${JSON.stringify(name)} is not a preset; choose from ${known}`);
  }
  return merged(presets[name], changes);
}

function merged(base: unknown, changes: unknown): unknown {
  if (!isFields(changes)) return changes;
  const fields = new Map(isFields(base) ? Object.entries(base) : []);
  for (const [name, change] of Object.entries(changes)) {
    if (change === null) fields.delete(name);
    else fields.set(name, merged(fields.get(name), change));
  }
  return Object.fromEntries(fields);
}

function isFields(json: unknown): json is Fields {
  return typeof json === 'object' && json !== null && !Array.isArray(json);
}

/**
 * Checks parsed JSON against a schema, and then by `further`, which gives lines such as `tile[1]: too short`. Each line
 * of the error starts with `source` and names a field.
 */
export function checkFields<T>(
  schema: ZodType<T>,
  json: unknown,
  source: string,
  further: (value: T) => string[] = () => [],
): T {
  const parsed = schema.safeParse(json, { error: (issue) => (issue.input === undefined ? 'missing' : undefined) });
  const problems = parsed.success ? further(parsed.data) : parsed.error.issues.map(describeIssue);
  if (parsed.success && problems.length === 0) return parsed.data;
  const lines = problems.slice(0, MAX_PROBLEMS).map((problem) => `${source}: ${problem}`);
  throw new FabricError(lines.join('\n'));
}

function describeIssue({ path, message }: core.$ZodIssue): string {
  return path.length > 0 ? `${loadZod().core.toDotPath(path)}: ${message}` : message;
}
