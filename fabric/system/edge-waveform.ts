/** The burst bus as a Value Change Dump: a scope for each variant, on one time line, with a step as a nanosecond. */
import type { BusView } from './edge-bus.js';
import type { BusVariant } from './edge-master.js';

interface Signal {
  readonly name: string;
  readonly width: number;
  /** The one variant that has this wire. */
  readonly only?: BusVariant;
  /** `z` is no driver, and `x` is two. */
  read(view: BusView): number | 'x' | 'z';
}

/** Wires are in capitals. The others show what the two sides are thinking. */
const SIGNALS: readonly Signal[] = [
  { name: 'FRAME', width: 1, read: ({ frame }) => frame },
  { name: 'RDL', width: 1, read: ({ rdl }) => rdl },
  { name: 'WRL', width: 1, read: ({ wrl }) => wrl },
  { name: 'TRG', width: 1, read: ({ trg }) => trg },
  { name: 'PHASE', width: 1, only: 'guarded', read: ({ phase }) => phase },
  { name: 'A', width: 2, only: 'four-word', read: ({ lowAddress }) => lowAddress },
  { name: 'AD', width: 32, read: ({ drivers }) => (drivers.length > 1 ? 'x' : (drivers[0] ?? 'z')) },
  { name: 'glitch', width: 1, read: ({ isGlitch }) => Number(isGlitch) },
  { name: 'master_address', width: 24, read: ({ meant }) => meant ?? 'z' },
  { name: 'slave_address', width: 24, read: ({ presented }) => presented ?? 'z' },
];

const FIRST_CODE = 33;

export class BusWaveform {
  private readonly header = ['$version arac $end', '$timescale 1ns $end'];
  /** The value changes of each step. */
  private readonly steps: string[] = [];
  private codes = 0;

  /** Gives the `onStep` of that variant's run. */
  recorder(variant: BusVariant): (view: BusView) => void {
    const traces = SIGNALS.filter(({ only = variant }) => only === variant).map((signal) => {
      return { ...signal, code: String.fromCharCode(FIRST_CODE + this.codes++), last: '' };
    });
    this.header.push(
      `$scope module ${variant.replace('-', '_')} $end`,
      ...traces.map(({ width, code, name }) => `$var wire ${width} ${code} ${name} $end`),
      '$upscope $end',
    );
    let step = 0;
    return (view) => {
      this.steps[step] ??= '';
      for (const trace of traces) {
        const value = trace.read(view).toString(2);
        if (value === trace.last) continue;
        trace.last = value;
        this.steps[step] += trace.width === 1 ? `${value}${trace.code}\n` : `b${value} ${trace.code}\n`;
      }
      step++;
    };
  }

  finish(): string {
    const changes = this.steps.map((text, step) => text && `#${step}\n${text}`).join('');
    return `${this.header.join('\n')}\n$enddefinitions $end\n${changes}#${this.steps.length}\n`;
  }
}
