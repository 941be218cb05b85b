/** The CodeMirror editor, for `.ara` and C. */
import { cpp } from '@codemirror/lang-cpp';
import { StreamLanguage } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { Compartment, type Extension } from '@codemirror/state';
import { basicSetup, EditorView } from 'codemirror';
import type { Diagnostic } from '../../frontend/graph.js';
import type { Sheet } from '../messages.js';

function araLanguage(keywords: readonly string[]): Extension {
  return StreamLanguage.define<{ inComment: boolean }>({
    startState: () => ({ inComment: false }),
    languageData: { commentTokens: { line: '//' } },
    token(stream, state) {
      if (state.inComment || stream.match('/*')) {
        state.inComment = !stream.match(/^.*?\*\//);
        if (state.inComment) stream.skipToEnd();
        return 'comment';
      }
      if (stream.match(/^\/\/.*/)) return 'comment';
      if (stream.match(/^"[^"]*"/)) return 'string';
      if (stream.match(/^\d\w*/)) return 'number';
      if (stream.match(/^([us]\d+|bool)\b/)) return 'typeName';
      if (!stream.match(/^\w+/)) stream.next();
      return keywords.includes(stream.current()) ? 'keyword' : null;
    },
  });
}

export class Editor {
  private readonly view: EditorView;
  private readonly language = new Compartment();
  private readonly languages: Record<Sheet['language'], Extension>;

  constructor(parent: HTMLElement, keywords: readonly string[]) {
    this.languages = { ara: araLanguage(keywords), c: cpp() };
    const label = EditorView.contentAttributes.of({ 'aria-label': 'Source' });
    this.view = new EditorView({
      parent,
      extensions: [basicSetup, EditorView.lineWrapping, label, this.language.of([])],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(insert: string) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
  }

  use(language: Sheet['language']): void {
    this.view.dispatch({ effects: this.language.reconfigure(this.languages[language]) });
  }

  /** Underlines the errors that lie in `file`. */
  mark(errors: readonly Diagnostic[], file: string): void {
    const { state } = this.view;
    const own = errors.filter(({ span }) => span.file === file && span.line >= 1 && span.line <= state.doc.lines);
    const marks = own.map(({ span, message }) => {
      const line = state.doc.line(span.line);
      const from = Math.min(line.from + span.column - 1, line.to);
      return { from, to: Math.min(from + span.length, line.to), severity: 'error' as const, message };
    });
    this.view.dispatch(setDiagnostics(state, marks));
  }
}
