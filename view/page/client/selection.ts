/** Joins a drawing to the source: choosing a line, a cell or a net marks the others. */
import { find, findAll } from './dom.js';

export const sourceRows = new Map(findAll('[data-source]').map((row) => [row.dataset.source!, row]));

export function showFile(file: string): void {
  find<HTMLSelectElement>('#file').value = file;
  for (const listing of findAll('.listing')) listing.hidden = listing.dataset.file !== file;
}

export function showLine(line: string, block: ScrollLogicalPosition): void {
  const row = sourceRows.get(line);
  if (!row) return;
  showFile(row.parentElement!.dataset.file!);
  row.scrollIntoView({ block });
}

function cellsOn(net: SVGElement): string[] {
  return net.dataset.cells!.split(' ');
}

function description(part: SVGElement): string {
  return find('title', part).textContent!;
}

export class Highlighter {
  private readonly cells: SVGElement[];
  /** A net may be drawn as several elements. */
  private readonly nets: SVGElement[];

  constructor(private readonly svg: SVGSVGElement) {
    this.cells = findAll('[data-cell]', svg);
    this.nets = findAll('[data-net]', svg);
  }

  /** Writes beside each line how many of this drawing's cells it became. */
  countByLine(): void {
    const counts = new Map(this.nets.map((net) => [net.dataset.line!, 0]));
    for (const { dataset } of this.cells) counts.set(dataset.line!, (counts.get(dataset.line!) ?? 0) + 1);
    for (const [line, row] of sourceRows) {
      if (counts.has(line)) row.dataset.count = String(counts.get(line));
      else delete row.dataset.count;
    }
  }

  clear(): void {
    this.mark([], [], '');
  }

  /** Gives the first part chosen. */
  chooseLine(line: string): Element | undefined {
    const [cells, nets] = [this.cells, this.nets].map((parts) => parts.filter((part) => part.dataset.line === line));
    const names = cells.map((cell) => description(cell).split('\n').slice(0, 2).join(': '));
    this.mark([...cells, ...nets], [], [line, ...names].join('\n'));
    return cells[0] ?? nets[0];
  }

  /** Chooses the cell or the net that `dataset` names, or nothing. Gives the first part chosen. */
  choosePart({ cell, net }: DOMStringMap): Element | undefined {
    const cells = this.cells.filter(({ dataset }) => dataset.cell === cell);
    const nets = this.nets.filter(({ dataset }) => dataset.net === net);
    const [first] = [...cells, ...nets];
    const related = [
      ...this.nets.filter((other) => cellsOn(other).includes(cell!)),
      ...this.cells.filter(({ dataset }) => nets.some((chosen) => cellsOn(chosen).includes(dataset.cell!))),
    ];
    this.mark([...cells, ...nets], related, first ? description(first) : '');
    if (first) showLine(first.dataset.line!, 'center');
    return first;
  }

  private mark(chosen: readonly SVGElement[], related: readonly SVGElement[], details: string): void {
    for (const part of [...this.cells, ...this.nets]) {
      part.classList.toggle('chosen', chosen.includes(part));
      part.classList.toggle('related', related.includes(part));
    }
    for (const [line, row] of sourceRows) row.classList.toggle('chosen', line === chosen[0]?.dataset.line);
    this.svg.classList.toggle('choosing', chosen.length > 0);
    find('#details').textContent = chosen.length > 0 ? details : '';
  }
}
