/** The host's side of `h264-intra.ara`: the launches of a wave. */
import type { Machine } from '../../../../contexts/index.js';
import { bindDirectional, bindNeighbours, bindPlane, NeighboursRuns } from '../kernels/h264-intra.bindings.js';
import { Items } from './lists.js';
import type { Target } from './target.js';
import type { Wave } from './waves.js';

export class IntraPrediction {
  private readonly neighbours;
  /** For luma and for chroma, in the order of `Wave.predictors`. */
  private readonly kernels;
  private readonly runs = new Items(NeighboursRuns.bytes);

  constructor(machine: Machine) {
    this.neighbours = bindNeighbours(machine);
    const directional = [4, 8].map((size) => ({ size, ...bindDirectional(machine, `intra_${size}x${size}`) }));
    this.kernels = [
      [...directional, { size: 16, ...bindPlane(machine, 'luma_plane') }],
      [...directional, { size: 8, ...bindPlane(machine, 'chroma_plane') }],
    ];
  }

  predict({ layout, chroma }: Target, { predictors }: Wave): void {
    const { neighbours, runs } = this;
    runs.length = 0;
    for (const predictor of predictors) runs.append(predictor.runs.bytes, 0, predictor.runs.length);
    if (runs.length === 0) return;
    runs.feed(neighbours.inputs.runs);
    neighbours.kernel.run();
    let start = 0;
    predictors.forEach(({ jobs, samples }, index) => {
      if (jobs.length === 0) return;
      const { size, kernel, inputs, params } = this.kernels[Number(chroma)][index];
      jobs.feed('jobs' in inputs ? inputs.jobs : inputs.corners);
      inputs.samples.bind(neighbours.outputs.samples.bytes, start, (start += samples));
      params.row_move.set(layout.stride - size + 1);
      kernel.run();
    });
  }
}
