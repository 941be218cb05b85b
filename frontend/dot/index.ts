/** A dataflow graph in DOT as a kernel. docs/reference/dot.md says what each dialect means. */
import { CompileError, fail, wholeFile } from '../diagnostics.js';
import type { Program } from '../graph.js';
import { normaliseText, programName } from '../text.js';
import { Assumptions } from './assumptions.js';
import { breakCycles } from './cycles.js';
import { orderStores, wordOf } from './dialect.js';
import { readDot } from './read.js';
import { stepsOf } from './steps.js';
import { Translator } from './translator.js';

export interface DotOptions {
  /** The file's name, as messages show it. */
  readonly name: string;
  /** The bits of a word. The default is that of the graph's dialect. */
  readonly width?: number;
}

export interface DotImport {
  readonly program: Program;
  /** What the file leaves open and how it was settled, a sentence each. */
  readonly assumptions: string[];
}

/** Throws a `CompileError` for a syntax error or an unknown operation. */
export function importDot(source: string, { name: file, width }: DotOptions): DotImport {
  const text = normaliseText(source);
  const sources = { [file]: text };
  try {
    const { nodes, mergedEdges, furtherGraphs } = readDot(file, text);
    const assumptions = new Assumptions();
    for (let graph = 0; graph < furtherGraphs; graph++) assumptions.add('graphs');
    for (let edge = 0; edge < mergedEdges; edge++) assumptions.add('merged');
    const steps = stepsOf(nodes, assumptions);
    if (steps.length === 0) fail(wholeFile(file), 'this graph has no nodes with an operation');
    const word = wordOf(steps, width);
    orderStores(steps, assumptions);
    breakCycles(steps, assumptions);
    const kernel = new Translator(steps, word, assumptions).translate(programName(file));
    const words = `Words are ${word.bits} bits, ${word.signed ? 'signed' : 'unsigned'}, and every result wraps to a word.`;
    return {
      program: { name: kernel.name, kernels: [kernel], buffers: [], macrocells: [], sources },
      assumptions: [words, ...assumptions.sentences()],
    };
  } catch (error) {
    throw error instanceof CompileError ? error.withSources(sources) : error;
  }
}
