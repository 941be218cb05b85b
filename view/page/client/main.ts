/** The page's script: tabs, and the source pane that the drawings share. */
import type { PageData } from './data.js';
import { find, findAll } from './dom.js';
import { DrawingPanel } from './drawing-panel.js';
import { FrameBrowser } from './frames.js';
import { showFile } from './selection.js';
import { Timeline } from './timeline.js';

const pageData = JSON.parse(find('#data').textContent!) as PageData;
const tabs = findAll('[role=tab]');
const sections = findAll('[role=tabpanel]');
const panels = sections.map(
  (section) => findAll('.drawing-panel', section).map((root) => new DrawingPanel(root, pageData))[0],
);
let currentPanel: DrawingPanel | undefined;

function showTab(index: number): void {
  tabs.forEach((tab, other) => tab.setAttribute('aria-selected', String(other === index)));
  sections.forEach((section, other) => (section.hidden = other !== index));
  currentPanel = panels[index];
  find('aside').hidden = !currentPanel;
  currentPanel?.activate();
}

tabs.forEach((tab, index) => (tab.onclick = () => showTab(index)));
find('#file').onchange = () => showFile(find<HTMLSelectElement>('#file').value);
find('#listings').onclick = ({ target }) => {
  currentPanel?.chooseLine((target as Element).closest<HTMLElement>('[data-source]')?.dataset.source ?? '');
};
document.onkeydown = ({ key, target }) => {
  if (key === 'Escape') currentPanel?.clear();
  // These have their own use for the arrows.
  if (target instanceof HTMLInputElement || target instanceof HTMLSelectElement) return;
  if (key === 'ArrowLeft' || key === 'ArrowRight') currentPanel?.stepper?.step(key === 'ArrowLeft' ? -1 : 1);
};

if (pageData.contexts.length > 0) new Timeline(find('#timeline'), pageData);
if (pageData.frames.length > 0) new FrameBrowser(pageData.frames);
showTab(0);
