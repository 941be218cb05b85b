/** Finds the line of source that a cell or a net came from. */
import type { Circuit } from '../../../fabric/circuit.js';
import type { Payer } from '../../../fabric/energy/tariff.js';
import type { Span } from '../../../frontend/graph.js';
import { isUserFacing } from '../../errors.js';
import type { DebugInfo, Image } from '../../image/program.js';
import type { LineEnergy } from './report.js';

export type SourceLine = Omit<LineEnergy, 'energyNJ'>;
export type LineFinder = (payer: Payer) => SourceLine | undefined;

const MAX_TEXT = 200;

/** `index` counts the image's contexts, and then its twins. */
export function lineFinder(image: Image, index: number, circuit: Circuit): LineFinder {
  const debug = readableDebug(image);
  const twin = index - image.contexts.length;
  const context = twin < 0 ? debug?.contexts[index] : debug?.twins?.[twin];
  if (!debug || !context) return () => undefined;
  const { netlist, layout } = context;
  const cells = new Map(layout.placement.map((cell, id) => [cell, netlist.cells[id].span]));
  const nets = new Map<number, Span>();
  layout.routes.forEach(({ steps }, id) => {
    const { kind, span } = netlist.nets[id];
    if (steps.length > 0) nets.set((kind === 'word' ? circuit.wordSignals : circuit.flagSignals)[steps[0].line], span);
  });
  const texts = new Map(Object.entries(debug.sources).map(([file, text]) => [file, text.split(/\r?\n/)]));
  return (payer) => {
    const span = 'cell' in payer ? cells.get(payer.cell) : nets.get(payer.net);
    const text = span && texts.get(span.file)?.[span.line - 1];
    return span && { file: span.file, line: span.line, text: (text ?? '').trim().slice(0, MAX_TEXT) };
  };
}

function readableDebug(image: Image): DebugInfo | undefined {
  try {
    return image.debug;
  } catch (error) {
    if (isUserFacing(error)) return undefined;
    throw error;
  }
}
