/** A procedure's arrays as files. An array of records is one array for each field, which a file holds side by side. */
import { InputError, unknownName } from '../../contexts/errors.js';
import type { Value } from '../../contexts/image/integers.js';
import { byteCount, writeField } from '../../contexts/image/integers.js';
import type { ArrayDeclaration, ArrayHandle, Field, Machine, Stream } from '../../contexts/index.js';
import { formatCount, formatInteger } from '../../frontend/diagnostics.js';
import { formatOf, isPictureFormat, type Shape } from '../formats.js';
import { fieldValues, plainStream, type StreamData } from '../values.js';
import type { InputFiles } from './input-files.js';
import { entryOf, type RunOptions } from './options.js';

/** Without `length` it keeps its own, or takes that of `values` if it has none. */
export interface ArrayContents {
  readonly name: string;
  readonly length?: number;
  readonly values?: readonly Value[];
}

/** What one name stands for. `owners` has, for each field of an item, the array that holds it. */
interface Group {
  readonly layout: Stream;
  readonly owners: readonly ArrayHandle[];
}

const COLOURS = ['red', 'green', 'blue', 'alpha'];

export function arrayNames({ arrays }: Machine): string[] {
  return [...new Set(arrays.flatMap(({ declaration: { name, notes } }) => [notes?.record?.name ?? name, name]))];
}

function groupOf(machine: Machine, name: string): Group {
  const own = machine.arrays.find(({ declaration }) => declaration.name === name);
  if (own) return { layout: plainStream(own.declaration), owners: [own] };
  const members = machine.arrays
    .filter(({ declaration }) => declaration.notes?.record?.name === name)
    .sort((a, b) => a.declaration.notes!.record!.order - b.declaration.notes!.record!.order);
  if (members.length === 0) throw unknownName('the program has no array', name, arrayNames(machine));
  const owners = members.flatMap((member) => Array<ArrayHandle>(entriesInRecord(member.declaration)).fill(member));
  let bytes = 0;
  const fields = owners.map((owner, index): Field => {
    const { name: path, type } = owner.declaration;
    const entry = entriesInRecord(owner.declaration) > 1 ? `[${index - owners.indexOf(owner)}]` : '';
    const offset = 8 * bytes;
    bytes += byteCount(type);
    return { name: path.replace(`${name}.`, '') + entry, type, offset };
  });
  return { layout: { name, fields, bytes }, owners };
}

function entriesInRecord({ notes }: ArrayDeclaration): number {
  return notes?.record?.entries ?? 1;
}

/** In the order in which they must be put on a machine. */
export async function readArrays(machine: Machine, files: InputFiles, options: RunOptions): Promise<ArrayContents[]> {
  const { inputs = {}, lengths = {}, onWarning } = options;
  const contents = new Map<string, ArrayContents>();
  for (const [name, records] of Object.entries(lengths)) {
    const { owners } = groupOf(machine, name);
    for (const owner of new Set(owners)) {
      const length = records * owners.filter((other) => other === owner).length;
      contents.set(owner.declaration.name, { name: owner.declaration.name, length });
    }
  }
  for (const name of arrayNames(machine).filter((name) => Object.hasOwn(inputs, name))) {
    for (const [{ declaration }, values] of await readGroup(groupOf(machine, name), files, options)) {
      const length = contents.get(declaration.name)?.length;
      checkLength(inputs[name], declaration, length ?? declaration.length, values.length, options);
      contents.set(declaration.name, { name: declaration.name, length, values });
    }
  }
  for (const array of machine.arrays.filter(({ declaration }) => !contents.has(declaration.name))) {
    const { name, length, isRead, isWritten } = array.declaration;
    const area = length === undefined ? areaOfOutput(name, files.shape, options) : undefined;
    if (area !== undefined) contents.set(name, { name, length: area });
    if (isRead && !isWritten && array.length > 0 && array.read().every((value) => Number(value) === 0)) {
      onWarning?.(`the program reads \`${name}\`, which holds only zeros; give it a file with --in ${name}=PATH`);
    }
  }
  return [...contents.values()];
}

async function readGroup(
  { layout, owners }: Group,
  files: InputFiles,
  options: RunOptions,
): Promise<Map<ArrayHandle, Value[]>> {
  const { name } = layout;
  const path = options.inputs![name];
  const sides = owners.length === 1 ? (owners[0].declaration.notes?.shape ?? []) : [];
  const channels = isPictureFormat(formatOf(path)) && holdsColour(sides) ? sides[2] : undefined;
  const columns = entryOf(options.columns, name) ?? (channels ? COLOURS.slice(0, channels) : undefined);
  const { bytes, shape } = await files.read(path, layout, columns);
  const row = shape.dimensions ? shape.dimensions.slice(1).at(-1) : shape.size?.width;
  const wanted = sides.slice(1).at(channels ? 0 : -1);
  if (row && wanted && row !== wanted) {
    throw new InputError(
      `${path} has rows of ${formatInteger(row)}, and those of \`${name}\` have ${formatInteger(wanted)}`,
    );
  }
  const all = fieldValues(layout, bytes);
  const parts = new Map(owners.map((owner) => [owner, [] as Value[]]));
  for (let index = 0; index < all.length; index++) parts.get(owners[index % owners.length])!.push(all.at(index)!);
  return parts;
}

function holdsColour(sides: readonly number[]): boolean {
  return sides.length === 3 && (sides[2] === 3 || sides[2] === 4);
}

function checkLength(
  path: string,
  { name }: ArrayDeclaration,
  length: number | undefined,
  given: number,
  { onWarning }: RunOptions,
): void {
  if (length === undefined || given === length) return;
  const mismatch = `${path} holds ${formatCount(given, 'value')} for \`${name}\`, which has ${formatCount(length, 'entry', 'entries')}`;
  if (given > length) throw new InputError(`${mismatch}; --length ${name}=${given} gives a parameter of C more`);
  onWarning?.(`${mismatch}; the rest keep their first values`);
}

/** An array of no length that is saved as a picture has an entry for each pixel. */
function areaOfOutput(
  name: string,
  { size: given, video }: Shape,
  { outputs = [], size = given }: RunOptions,
): number | undefined {
  const formats = outputs.flatMap(([output, path]) => (output === name && path !== undefined ? formatOf(path) : []));
  if (!size || !formats.some((format) => format === 'y4m' || isPictureFormat(format))) return undefined;
  return size.width * size.height * (formats.includes('y4m') ? (video?.chroma.length ?? 1) : 1);
}

export function fillArrays(machine: Machine, contents: readonly ArrayContents[]): void {
  for (const { name, length, values = [] } of contents) {
    const array = machine.array(name);
    if (length !== undefined) array.resize(length);
    if (length === undefined) array.set(values);
    else array.write(values);
  }
}

/** The array's own dimensions win over those of the inputs. */
export function arrayData(machine: Machine, name: string, inputs: Shape): StreamData {
  const { layout, owners } = groupOf(machine, name);
  const entries = new Map([...new Set(owners)].map((owner) => [owner, owner.read().values()]));
  const items = owners[0].length / owners.filter((owner) => owner === owners[0]).length;
  const bytes = new Uint8Array(Math.floor(items) * layout.bytes);
  for (let start = 0; start < bytes.length; start += layout.bytes) {
    layout.fields.forEach((field, index) =>
      writeField(bytes, start, field, entries.get(owners[index])!.next().value ?? 0),
    );
  }
  const [, ...inner] = owners.length === 1 ? (owners[0].declaration.notes?.shape ?? []) : [];
  const dimensions = [items / inner.reduce((product, side) => product * side, 1), ...inner];
  if (inner.length === 0 || !dimensions.every(Number.isInteger)) return { layout, bytes, shape: inputs };
  const [height, width] = holdsColour(dimensions) ? dimensions : dimensions.slice(-2);
  return { layout, bytes, shape: { ...inputs, dimensions, size: { width, height } } };
}
