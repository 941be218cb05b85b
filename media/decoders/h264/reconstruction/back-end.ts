/** Carries out what the front end has read: a band's prediction and residual, or a picture's deblocking. */
import type { Machine } from '../../../../contexts/index.js';
import type { BackEnd, Work } from '../../common/codec.js';
import { describeFrames } from '../../common/describe-frames.js';
import type { BandArrays } from './band.js';
import { shareCycles } from './cycle-shares.js';
import { Deblocking } from './deblocking.js';
import type { Edges } from './edges.js';
import { InterPrediction } from './inter.js';
import { IntraPlan } from './intra-plan.js';
import { IntraPrediction } from './intra.js';
import { Residual } from './residual.js';
import type { Target } from './target.js';
import { Waves } from './waves.js';

export type Reconstruction = Work<Target, BandArrays | Edges>;

/** The streams whose items the host works out. */
const RECORDS = ['jobs', 'corners', 'runs', 'sources', 'edges'];

export class Reconstructor implements BackEnd {
  private readonly inter: InterPrediction;
  private readonly intra: IntraPrediction;
  private readonly residual: Residual;
  private readonly deblocking: Deblocking;
  private readonly waves = new Waves();

  constructor(private readonly machine: Machine) {
    this.inter = new InterPrediction(machine);
    this.intra = new IntraPrediction(machine);
    this.residual = new Residual(machine);
    this.deblocking = new Deblocking(machine);
    const inputs = machine.kernels.flatMap((kernel) => kernel.inputs);
    for (const input of inputs) if (RECORDS.includes(input.layout.name)) input.countAsJobs();
  }

  perform(work: Work): void {
    const { data: target, arrays } = work as Reconstruction;
    describeFrames(this.machine, target.layout.stride);
    const cyclesBefore = this.machine.cycles;
    if ('strengths' in arrays) this.deblocking.filter(target, arrays);
    else this.reconstruct(target, arrays);
    if (target.cycleMap) shareCycles(target, arrays, this.machine.cycles - cyclesBefore, target.cycleMap);
  }

  private reconstruct(target: Target, band: BandArrays): void {
    const { waves } = this;
    // The host has copied these out of the stream.
    this.machine.charge('copy', band.pcmSamples.length);
    this.inter.predict(target, band);
    waves.begin(target);
    new IntraPlan(target, waves).add(band.intra);
    this.residual.transform(target, band, waves);
    waves.all().forEach((wave, number) => {
      this.intra.predict(target, wave);
      this.residual.add(target, number);
    });
  }
}
