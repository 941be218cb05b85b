/** One HTML file that holds everything it shows, and fetches nothing. */
import type { RunReport } from '../../contexts/index.js';
import { deviceOf } from '../../fabric/device.js';
import { drawGraph } from '../draw-graph.js';
import { drawingStyle } from '../drawing.js';
import type { FrameRecorder } from '../frame-recorder.js';
import { element, Markup } from '../markup.js';
import type { RunRecorder } from '../run-recorder.js';
import type { Design } from '../svg.js';
import { pageScript, pageStyle } from './assets.js';
import type { PageData } from './client/data.js';
import { contextPanel, drawingPanel } from './drawing-panels.js';
import { framesPanel, runPanel } from './run-panels.js';

export interface PageOptions {
  /** Adds a tab for each kernel's dataflow graph. */
  readonly graphs?: boolean;
  /** Adds the timeline, and each context's activity. */
  readonly run?: { readonly report: RunReport; readonly recorder: RunRecorder };
  /** Adds the decoded frames, with their cycles by macroblock. */
  readonly frames?: FrameRecorder;
}

interface Tab {
  readonly label: string;
  readonly panel: Markup;
}

const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

async function tabsOf({ architecture, debug }: Design, { graphs, run, frames }: PageOptions): Promise<Tab[]> {
  const tabs: Tab[] = [];
  if (frames) tabs.push({ label: 'Frames', panel: framesPanel(frames) });
  for (const context of debug.contexts) {
    const { kernel } = context;
    tabs.push({ label: kernel.name, panel: contextPanel(context, deviceOf(architecture), run?.recorder) });
    if (graphs) tabs.push({ label: `${kernel.name} graph`, panel: drawingPanel(await drawGraph(kernel), kernel.span) });
  }
  if (run) tabs.push({ label: 'Timeline', panel: runPanel(run.report, run.recorder) });
  return tabs;
}

/** No `<` is left in the text, so none of it can end the element. */
function dataScript({ debug }: Design, { run, frames }: PageOptions): Markup {
  const contexts = run?.report.contexts.map(({ name }) => name) ?? [];
  const traces = [...(run?.recorder.traces ?? [])].filter(([name]) =>
    debug.contexts.some(({ kernel }) => kernel.name === name),
  );
  const data: PageData = {
    traces: Object.fromEntries(traces.map(([name, { data }]) => [name, data])),
    contexts,
    launches: (run?.recorder.launches ?? []).map(({ context, start, overheadCycles, activeCycles, stallCycles }) => {
      return [contexts.indexOf(context), start, overheadCycles, activeCycles, stallCycles];
    }),
    frames: frames?.frames ?? [],
  };
  return element(
    'script',
    { id: 'data', type: 'application/json' },
    new Markup(JSON.stringify(data).replaceAll('<', '\\u003c')),
  );
}

export async function renderPage(design: Design, options: PageOptions = {}): Promise<string> {
  // It takes its keywords from the parser, which is slow to load.
  const { sourcePane } = await import('./source-pane.js');
  const title = `${design.name} on ${design.architecture.name}`;
  const tabs = await tabsOf(design, options);
  const head = [
    element('meta', { charset: 'utf-8' }),
    element('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' }),
    element('meta', { 'http-equiv': 'Content-Security-Policy', content: POLICY }),
    element('title', {}, title),
    element('style', {}, drawingStyle(), pageStyle()),
  ];
  const buttons = tabs.map(({ label }) => element('button', { role: 'tab' }, label));
  const panels = tabs.map(({ panel }) => element('section', { role: 'tabpanel', hidden: true }, panel));
  const body = [
    element('header', {}, element('h1', {}, title), element('nav', { role: 'tablist' }, buttons)),
    element('main', {}, panels, sourcePane(design.debug.sources)),
    dataScript(design, options),
    element('script', { type: 'module' }, await pageScript()),
  ];
  const html = element('html', { lang: 'en' }, element('head', {}, head), element('body', {}, body));
  return `<!doctype html>\n${html.text}\n`;
}
