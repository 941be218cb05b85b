import type { PageData } from './data.js';
import { find, findAll } from './dom.js';
import { PanZoom } from './pan-zoom.js';
import { Highlighter, showLine } from './selection.js';
import { clearWatches, Stepper } from './stepper.js';

const ZOOM_STEP = 1.5;

/** A tab with a drawing: its buttons, its pointer and its part in the source pane. */
export class DrawingPanel {
  readonly stepper?: Stepper;
  private readonly view: PanZoom;
  private readonly highlighter: Highlighter;
  private seen = false;

  constructor(
    private readonly root: HTMLElement,
    { traces }: PageData,
  ) {
    const traced = root.querySelector<HTMLElement>('.stepper')?.dataset.context;
    if (traced !== undefined) this.stepper = new Stepper(root, traces[traced]);
    const svg = find<SVGSVGElement>('.stage > svg', root);
    this.highlighter = new Highlighter(svg);
    this.view = new PanZoom(svg, (target) => {
      this.highlighter.choosePart(target.closest<SVGElement>('[data-line]')?.dataset ?? {});
    });
    find('[data-zoom=in]', root).onclick = () => this.view.zoom(ZOOM_STEP);
    find('[data-zoom=out]', root).onclick = () => this.view.zoom(1 / ZOOM_STEP);
    find('[data-zoom=fit]', root).onclick = () => this.view.fit();
    for (const button of findAll('button[data-overlay]', root)) button.onclick = () => this.toggleOverlay(button);
    for (const step of findAll('.path tr', root)) {
      step.onclick = () => this.reveal(this.highlighter.choosePart(step.dataset));
    }
  }

  /** Takes over the source pane. */
  activate(): void {
    if (!this.seen) this.view.fit();
    this.seen = true;
    this.highlighter.countByLine();
    this.highlighter.clear();
    clearWatches();
    this.stepper?.show();
    showLine(this.root.dataset.start!, 'center');
  }

  chooseLine(line: string): void {
    this.reveal(this.highlighter.chooseLine(line));
  }

  clear(): void {
    this.highlighter.clear();
  }

  private reveal(part: Element | undefined): void {
    if (part) this.view.reveal(part);
  }

  private toggleOverlay(button: HTMLElement): void {
    const shown = button.getAttribute('aria-pressed') === 'true' ? undefined : button.dataset;
    for (const part of findAll('[data-overlay]', this.root)) {
      const isShown = part.dataset.overlay === shown?.overlay;
      if (part instanceof HTMLButtonElement) part.setAttribute('aria-pressed', String(isShown));
      else part.classList.toggle('shown', isShown);
    }
  }
}
