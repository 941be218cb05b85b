/** Steps through a context's traced cycles, with their values on the wires and beside the source. */
import type { CycleData, TraceData } from './data.js';
import { figure, find, findAll } from './dom.js';
import { sourceRows } from './selection.js';

export function clearWatches(): void {
  for (const chip of findAll('.watch')) chip.remove();
}

export class Stepper {
  private readonly slider: HTMLInputElement;
  private readonly toggle: HTMLElement;

  constructor(
    private readonly root: HTMLElement,
    private readonly trace: TraceData,
  ) {
    this.slider = find('.stepper input', root);
    this.toggle = find('.stepper [aria-pressed]', root);
    this.slider.oninput = () => this.setShown(true);
    this.toggle.onclick = () => this.setShown(!this.isShown);
    for (const button of findAll('[data-step]', root)) button.onclick = () => this.step(Number(button.dataset.step));
  }

  step(by: number): void {
    this.slider.valueAsNumber += by;
    this.setShown(true);
  }

  show(): void {
    const { cycles } = this.trace;
    const index = this.slider.valueAsNumber;
    const { time, launch, cycle, stall } = cycles[index];
    const stalled = stall > 0 ? `, after a stall of ${figure(stall)}` : '';
    find('.stepper output', this.root).textContent =
      `Cycle ${figure(time)} of the run: cycle ${figure(cycle)} of launch ${figure(launch + 1)}${stalled}`;
    this.root.classList.toggle('stepping', this.isShown);
    clearWatches();
    if (!this.isShown) return;
    this.showNets(cycles[index], cycles[index - 1] ?? cycles[index]);
    this.showWatches(cycles[index]);
  }

  private get isShown(): boolean {
    return this.toggle.getAttribute('aria-pressed') === 'true';
  }

  private setShown(shown: boolean): void {
    this.toggle.setAttribute('aria-pressed', String(shown));
    this.show();
  }

  private showNets(now: CycleData, before: CycleData): void {
    const [values, earlier] = [atob(now.nets), atob(before.nets)];
    for (const label of findAll<SVGElement>('[data-value]', this.root)) {
      const net = Number(label.dataset.value);
      find('text', label).textContent = String(values.charCodeAt(net));
      label.classList.toggle('changed', values[net] !== earlier[net]);
    }
    for (const flag of findAll<SVGElement>('.flag[data-net]', this.root)) {
      flag.classList.toggle('high', values.charCodeAt(Number(flag.dataset.net)) === 1);
    }
  }

  private showWatches({ cycle, values }: CycleData): void {
    this.trace.watches.forEach(({ label, line, ready }, index) => {
      if (values[index] === null) return;
      const chip = Object.assign(document.createElement('span'), { className: 'watch' });
      chip.textContent = `${label} ${values[index]}`;
      if (ready !== undefined) chip.dataset.ofStep = figure(Math.floor((cycle - ready) / this.trace.interval));
      sourceRows.get(line)?.append(chip);
    });
  }
}
