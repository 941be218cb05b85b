/** Compiles a sheet, and launches each of its kernels once. */
import { encodeImage, InputError, loadImage, openMachine } from '../../contexts/index.js';
import type { Integer, KernelHandle, Machine, RunReport } from '../../contexts/index.js';
import { platform } from '../../contexts/platform/index.js';
import { formatCount, formatInteger, suggest } from '../../frontend/diagnostics.js';
import { packItems, unpackItems } from '../../frontend/interpreter/streams.js';
import { drawContexts } from '../../view/svg.js';
import { fileOf, type Answer, type Sheet } from '../messages.js';
import { parseData, SIGNAL_ITEMS, testSignal, type Data } from './data.js';

type Say = (answer: Answer) => void;
type Show = (role: string, name: string, values: readonly Integer[]) => void;

export async function runSheet(sheet: Sheet, say: Say): Promise<string> {
  const data = parseData(sheet.data);
  if (sheet.language === 'c') await fetchGrammar();
  const onProgress = (done: number, total: number): void =>
    say({ kind: 'progress', text: `Compiling: ${done} of ${formatCount(total, 'context')}` });
  const image = await loadImage({ source: sheet.source, name: fileOf(sheet) }, { arch: sheet.arch, onProgress });
  say({ kind: 'compiled', svg: drawContexts(image), image: encodeImage(image), warnings: image.warnings ?? [] });

  const machine = await openMachine(image, { system: sheet.system, energy: true });
  checkNames(machine, data);
  const show: Show = (role, name, values) => {
    const width = data.get(`${name}.width`)?.[0];
    say({
      kind: 'series',
      series: {
        label: `${role} ${name}`,
        values: values.map(Number),
        ...(width && width > 0n && { width: Number(width) }),
      },
    });
  };
  for (const kernel of machine.kernels) setParams(kernel, data);
  fillStorage(machine, data, show);
  const results = machine.kernels.flatMap((kernel) => launch(kernel, data, show));
  const report = machine.report();
  for (const array of machine.arrays)
    if (array.declaration.isWritten) show('afterwards:', array.declaration.name, array.read());
  for (const buffer of machine.buffers) show('afterwards:', buffer.declaration.name, buffer.read());
  return [...summaryOf(report), ...results].join('\n');
}

function summaryOf({ cycles, clockMHz, contexts, energyNJ = 0, siliconMm2, siliconProcess }: RunReport): string[] {
  const area = contexts.map((context) => context.area).join(' + ');
  return [
    `${formatInteger(cycles)} cycles at ${clockMHz.toFixed(1)} MHz, in an area of ${area}.`,
    `About ${formatInteger(Math.round(energyNJ))} nJ, on an array of ${siliconMm2.toFixed(1)} mm²: estimates for ${siliconProcess}.`,
  ];
}

async function fetchGrammar(): Promise<void> {
  const grammar = new Uint8Array(await (await fetch('tree-sitter-c.wasm')).arrayBuffer());
  platform.shipped.grammarOfC = () => grammar;
}

function checkNames({ kernels, buffers, arrays }: Machine, data: Data): void {
  const declared = kernels.flatMap(({ declaration: { inputs, outputs, params } }) => [
    ...inputs,
    ...outputs,
    ...params,
  ]);
  const names = [...declared, ...[...buffers, ...arrays].map(({ declaration }) => declaration)].map(({ name }) => name);
  const unknown = [...data.keys()].find(
    (name) => !names.includes(name) && !names.includes(name.replace(/\.width$/, '')),
  );
  if (unknown === undefined) return;
  throw new InputError(
    `the data set \`${unknown}\`, but the program has no such port; ${suggest(unknown, names) ?? `it has ${names.join(', ')}`}`,
  );
}

function setParams(kernel: KernelHandle, data: Data): void {
  for (const param of kernel.params) {
    const values = data.get(param.declaration.name);
    if (values && values.length !== 1) throw new InputError(`parameter \`${param.declaration.name}\` takes one number`);
    if (values) param.set(values[0]);
  }
}

/** What is only written stays as it is, and so does a buffer with contents of its own. */
function fillStorage({ buffers, arrays }: Machine, data: Data, show: Show): void {
  for (const buffer of buffers) {
    const { name, type, length, initial } = buffer.declaration;
    const values = data.get(name) ?? (initial.length === 0 ? testSignal(type, length) : undefined);
    if (!values) continue;
    buffer.write(values);
    show('buffer', name, values);
  }
  for (const array of arrays) {
    const { name, type, length = SIGNAL_ITEMS, isRead } = array.declaration;
    const values = data.get(name) ?? (isRead ? testSignal(type, length) : undefined);
    if (!values) continue;
    array.set(values);
    show('array', name, values);
  }
}

/** Gives a line for each result. */
function launch(kernel: KernelHandle, data: Data, show: Show): string[] {
  const lengths = kernel.inputs.map((input) => {
    const { name, fields } = input.layout;
    const signals = fields.map(({ type }) => testSignal(type, SIGNAL_ITEMS));
    const values = data.get(name) ?? signals[0].flatMap((_, at) => signals.map((signal) => signal[at]));
    const items = Array.from({ length: Math.ceil(values.length / fields.length) }, (_, at) =>
      values.slice(at * fields.length, (at + 1) * fields.length),
    );
    input.bind(packItems(input.layout, items));
    show('in', name, values);
    return items.length;
  });
  kernel.run();
  for (const output of kernel.outputs)
    show('out', output.layout.name, unpackItems(output.layout, output.copy()).flat());
  const overreads = kernel.inputs.flatMap(({ layout: { name }, taken }, at) =>
    taken > lengths[at] + 1
      ? `warning: \`${name}\` has ${lengths[at]} items, but ${taken} were read; the rest are 0`
      : [],
  );
  return [...kernel.results.map((result) => `${result.declaration.name} = ${result.getBigInt()}`), ...overreads];
}
