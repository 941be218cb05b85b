/** Keeps what is known of each open document: it is checked as it changes, and compiled when it is saved. */
import { TextDocuments, type Connection } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { diagnosticsOf } from './answers.js';
import { JobRunner } from './job-runner.js';
import type { Findings, Job, Settings } from './jobs.js';
import { isPath, nameOf, type OpenTexts } from './sources.js';

/** How long typing must pause before a check starts, in milliseconds. */
const PAUSE = 150;

/** What has been started for one text of a document. A change replaces it. */
interface Progress {
  readonly checked: Promise<Findings | undefined>;
  compiled?: Findings;
}

export class Documents {
  onChanged: (uri: string) => void = () => {};
  /** Called when a compile has ended. */
  onCompiled = (): void => {};
  private readonly texts = new TextDocuments(TextDocument);
  private readonly progress = new Map<string, Progress>();
  private readonly checker = new JobRunner();
  private readonly compiler = new JobRunner();

  constructor(
    private readonly connection: Connection,
    private readonly settings: Settings,
  ) {
    this.texts.onDidChangeContent(({ document: { uri } }) => {
      this.onChanged(uri);
      this.checkAll(uri);
    });
    this.texts.onDidSave(({ document }) => void this.compile(document.uri));
    this.texts.onDidClose(({ document: { uri } }) => {
      this.progress.delete(uri);
      this.compiler.cancel(nameOf(uri));
      void connection.sendDiagnostics({ uri, diagnostics: [] });
    });
    this.texts.listen(connection);
  }

  get open(): OpenTexts {
    return Object.fromEntries(this.texts.all().map((document) => [nameOf(document.uri), document.getText()]));
  }

  checked(uri: string): Promise<Findings | undefined> | undefined {
    return this.progress.get(uri)?.checked;
  }

  /** Only until the text changes. */
  compiled(uri: string): Findings | undefined {
    return this.progress.get(uri)?.compiled;
  }

  close(): void {
    for (const runner of [this.checker, this.compiler]) runner.close();
  }

  /** Any other open document that has imports may import the one that changed. */
  private checkAll(changed: string): void {
    const importers = this.texts.all().filter((each) => each.uri !== changed && /\bimport\s+"/.test(each.getText()));
    for (const uri of [changed, ...importers.map((each) => each.uri)]) {
      this.compiler.cancel(nameOf(uri));
      const progress: Progress = {
        checked: new Promise((go) => setTimeout(go, PAUSE)).then(() => this.check(uri, progress)),
      };
      this.progress.set(uri, progress);
    }
  }

  private async check(uri: string, progress: Progress): Promise<Findings | undefined> {
    if (this.progress.get(uri) !== progress) return undefined;
    const findings = await this.checker.run(this.jobOf('check', uri));
    if (findings) this.publish(uri, progress, findings);
    return findings;
  }

  private async compile(uri: string): Promise<void> {
    const progress = this.progress.get(uri);
    const checked = await progress?.checked;
    if (!progress || !checked?.isProgram || !isPath(nameOf(uri)) || this.progress.get(uri) !== progress) return;
    this.compiler.cancel(nameOf(uri));
    progress.compiled = await this.compiler.run(this.jobOf('compile', uri));
    if (!progress.compiled) return;
    this.publish(uri, progress, { ...checked, errors: progress.compiled.errors });
    this.onCompiled();
  }

  private jobOf(kind: Job['kind'], uri: string): Job {
    return { kind, name: nameOf(uri), open: this.open, settings: this.settings };
  }

  private publish(uri: string, progress: Progress, findings: Findings): void {
    if (this.progress.get(uri) !== progress) return;
    const { version } = this.texts.get(uri)!;
    void this.connection.sendDiagnostics({ uri, version, diagnostics: diagnosticsOf(findings, nameOf(uri)) });
  }
}
