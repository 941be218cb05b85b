/** The page: its controls, its link, and the worker that it starts and cancels. */
import { fileOf, type Answer, type Hardware, type Request, type Sheet, type Site } from '../messages.js';
import { Editor } from './editor.js';
import { byId, clearOutput, setStatus, showAnswer } from './output.js';

declare const SITE: Site;

const MOST_CLIP_BYTES = 32 << 20;

const editor = new Editor(byId('editor'), SITE.keywords);
const [example, language, arch, system] = ['example', 'language', 'arch', 'system'].map((id) =>
  byId<HTMLSelectElement>(id),
);
const data = byId<HTMLTextAreaElement>('data');
const cancel = byId<HTMLButtonElement>('cancel');
let worker: Worker | undefined;

function currentHardware(): Hardware {
  return { arch: arch.value, system: system.value };
}

function currentSheet(): Sheet {
  return {
    language: language.value === 'c' ? 'c' : 'ara',
    source: editor.text,
    data: data.value,
    ...currentHardware(),
  };
}

function showSheet(sheet: Sheet): void {
  [language.value, data.value, editor.text] = [sheet.language, sheet.data, sheet.source];
  [arch.value, system.value] = [sheet.arch, sheet.system];
  editor.use(sheet.language);
}

/** An idle worker is kept, with its cache. */
function stop(): void {
  if (cancel.disabled) return;
  worker?.terminate();
  [worker, cancel.disabled] = [undefined, true];
}

function ask(request: Request, status: string): void {
  stop();
  clearOutput();
  setStatus(status);
  const file = fileOf(currentSheet());
  editor.mark([], file);
  cancel.disabled = false;
  worker ??= new Worker('worker.js', { type: 'module' });
  worker.onmessage = ({ data: answer }: MessageEvent<Answer>): void => {
    showAnswer(answer);
    if (answer.kind === 'failed') editor.mark(answer.diagnostics, file);
    if (answer.kind === 'failed' || answer.kind === 'done') cancel.disabled = true;
  };
  worker.onerror = ({ message }): void => {
    stop();
    setStatus(`error: the worker stopped: ${message ?? 'it could not be loaded'}`, true);
  };
  worker.postMessage(request);
}

function run(): void {
  ask({ kind: 'run', sheet: currentSheet() }, 'Compiling…');
}

async function decode(file: File | undefined): Promise<void> {
  if (!file) return;
  if (file.size > MOST_CLIP_BYTES)
    return setStatus(`error: a clip may have at most ${MOST_CLIP_BYTES >> 20} MB here`, true);
  ask(
    { kind: 'decode', clip: new Uint8Array(await file.arrayBuffer()), hardware: currentHardware() },
    `Opening ${file.name}…`,
  );
}

/** A link's source is shown, and runs only when the reader asks. */
function followLink(): boolean {
  const linked = new URLSearchParams(location.hash.slice(1));
  const source = linked.get('source');
  const preset = (key: keyof Hardware): string =>
    SITE.presets[key].find((name) => name === linked.get(key)) ?? SITE.presets[key][0];
  if (source === null) return false;
  stop();
  clearOutput();
  showSheet({
    source,
    language: linked.get('language') === 'c' ? 'c' : 'ara',
    data: linked.get('data') ?? '',
    arch: preset('arch'),
    system: preset('system'),
  });
  example.value = '';
  setStatus('Press Run.');
  return true;
}

function chooseExample(): void {
  if (example.value === '') return;
  showSheet({ ...SITE.examples[example.value], ...currentHardware() });
  run();
}

example.append(...Object.keys(SITE.examples).map((name) => new Option(name)));
arch.append(...SITE.presets.arch.map((name) => new Option(name)));
system.append(...SITE.presets.system.map((name) => new Option(name)));
example.onchange = chooseExample;
language.onchange = () => editor.use(currentSheet().language);
byId('run').onclick = run;
cancel.onclick = () => {
  stop();
  setStatus('Cancelled.');
};
byId('link').onclick = () => {
  history.replaceState(null, '', `#${new URLSearchParams({ ...currentSheet() })}`);
  setStatus("The page's address now carries the source, the data, the array and the system.");
};
byId<HTMLInputElement>('clip').onchange = ({ target }) => decode((target as HTMLInputElement).files?.[0]);
onhashchange = followLink;

// These come before the editor's own handlers, which would insert a line or the clip's bytes.
addEventListener(
  'keydown',
  (event) => {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    run();
  },
  true,
);
addEventListener('dragover', (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault());
addEventListener(
  'drop',
  (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    event.stopPropagation();
    void decode(event.dataTransfer.files[0]);
  },
  true,
);

if (!followLink()) {
  example.selectedIndex = 1;
  chooseExample();
}
