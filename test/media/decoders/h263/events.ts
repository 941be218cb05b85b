/** The TCOEF tables as the kernels print them, and how events are written. The slow tests have FFmpeg confirm both. */
import { readFileSync } from 'node:fs';
import type { BitWriter } from '../../../support/bit-writer.js';
import { type Clip, grey, list, type Macroblock, type Mode, SKIPPED, type Standard } from './clip.js';

export interface Event {
  readonly last: number;
  readonly run: number;
  readonly level: number;
}

export type EventTable = readonly (Event & { readonly bits: string })[];

const ESCAPE = '0000 011';

/** The rows of a code whose meaning is a call of numbers. */
export function rowsOf(file: string, code: string): { bits: string; values: number[] }[] {
  const text = readFileSync(new URL(`../../../../media/decoders/${file}`, import.meta.url), 'utf8');
  const [body] = new RegExp(`^code ${code}\\b[^]*?^}`, 'm').exec(text)!;
  const rows = [...body.matchAll(/"([01 ]+?)(?: x)?" +=> \w+\(([\d, ]+)\)/g)];
  return rows.map(([, bits, values]) => ({ bits, values: values.split(',').map(Number) }));
}

export const [INTER_EVENTS, INTRA_EVENTS]: EventTable[] = [
  rowsOf('h263/tcoef.ara', 'tcoef'),
  rowsOf('mpeg4/intra-tcoef.ara', 'intra_tcoef'),
].map((rows) => rows.map(({ bits, values: [last, run, level] }) => ({ bits, last, run, level })));

/** What a row of the table means in a mode. LMAX and RMAX come from their definitions, not from the kernels' tables. */
function escaped(table: EventTable, { last, run, level }: Event, mode: Mode): Event {
  const alike = table.filter((row) => row.last === last);
  if (mode === 1) level += Math.max(...alike.filter((row) => row.run === run).map((row) => row.level));
  if (mode === 2) run += Math.max(...alike.filter((row) => row.level === level).map((row) => row.run)) + 1;
  return { last, run, level };
}

const codeBooks = new Map<EventTable, Map<string, string>>();

function codeFor(table: EventTable, mode: Mode, { last, run, level }: Event): string | undefined {
  if (!codeBooks.has(table)) {
    const prefixes = ['', `${ESCAPE} 0`, `${ESCAPE} 10`];
    const entries = prefixes.flatMap((prefix, way) =>
      table.map(
        (row) => [[way, ...Object.values(escaped(table, row, way as Mode))].join(), prefix + row.bits] as const,
      ),
    );
    codeBooks.set(table, new Map(entries));
  }
  return codeBooks.get(table)!.get([mode, last, run, Math.abs(level)].join());
}

/** Writes the levels from position `first` on, in `mode` where that can code them. */
export function writeEvents(
  out: BitWriter,
  standard: Standard,
  table: EventTable,
  levels: readonly number[],
  first: number,
  mode: Mode = 0,
): void {
  const positions = list(levels.length, (at) => at).filter((at) => at >= first && levels[at] !== 0);
  positions.forEach((at, index) => {
    const run = at - (index === 0 ? first : positions[index - 1] + 1);
    const event = { last: index === positions.length - 1 ? 1 : 0, run, level: levels[at] };
    const preferred = codeFor(table, standard === 'h263' ? 0 : mode, event);
    const code = mode === 3 ? undefined : (preferred ?? codeFor(table, 0, event));
    if (code !== undefined) out.code(code).flags(event.level < 0);
    else if (standard === 'h263') out.code(ESCAPE).bits(1, event.last).bits(6, run).bits(8, event.level);
    else out.code(`${ESCAPE} 11`).bits(1, event.last).bits(6, run).code('1').bits(12, event.level).code('1');
  });
}

/** For each row of the table, a block from position `first` that holds its event in the mode, if that has room. */
export function blocksOfTable(table: EventTable, mode: Mode, first: number, sign: (row: number) => number): number[][] {
  const blocks = table.map((row, index) => {
    const { last, run, level } = escaped(table, row, mode);
    return [...list(first + run, () => 0), sign(index) * level, ...(last ? [] : [1])];
  });
  return blocks.filter((levels) => levels.length <= 64);
}

/** Sub-QCIF pictures on a grey ground, in which every row of the standard's TCOEF tables stands in every mode. */
export function tableClip(standard: Standard): Clip {
  const modes: Mode[] = standard === 'h263' ? [0, 3] : [0, 1, 2, 3];
  const fill = (ground: Macroblock, mode: Mode, blocks: number[][]) =>
    list(48, (address): Macroblock => {
      const chosen = ground.blocks.map((plain, block) => blocks[6 * address + block] ?? plain);
      return { ...ground, mode, blocks: chosen };
    });
  const pictures = modes.flatMap((mode) => {
    const sign = (row: number) => (row % 2 === 0 ? 1 : -1);
    const [[dc]] = grey(standard).blocks;
    const intra = blocksOfTable(standard === 'h263' ? INTER_EVENTS : INTRA_EVENTS, mode, 1, sign);
    const inter = blocksOfTable(INTER_EVENTS, mode, 0, sign);
    return [
      {
        type: 'I',
        macroblocks: fill(
          grey(standard),
          mode,
          intra.map((levels) => levels.with(0, dc)),
        ),
      },
      { type: 'I', macroblocks: fill(grey(standard), mode, []) },
      { type: 'P', macroblocks: fill({ ...SKIPPED, type: 'inter', differences: [0, 0] }, mode, inter) },
    ] as const;
  });
  return { width: 128, height: 96, pictures: pictures.map((picture) => ({ ...picture, quantiser: 12 })) };
}
