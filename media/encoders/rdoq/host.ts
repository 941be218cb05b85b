/** The hosts of both RDOQ programs: the levels of a picture's residual, and what they gain over plain rounding. */
import { InputError, type Machine } from '../../../contexts/index.js';
import { defineHost, PICTURE, type HostRun, type Progress } from '../../hosts/host.js';
import { checkSameSize } from '../../hosts/planes.js';
import type { Picture } from '../../hosts/signals.js';
import { Quantiser, type Quantised, type Scheme } from './quantiser.js';
import { avs3Scheme, avs3Step, h264Scheme, h264Step, loadAvs3Rates } from './schemes.js';

const PORTS = { inputs: { x: PICTURE, prediction: { ...PICTURE, optional: true } }, outputs: ['y'] } as const;

/** The usual lambda is 0.134 squared steps a bit, which is 34 in the kernels' units. */
const TRADE = { lambda: { lowest: 0, highest: 255, fallback: 34 }, compare: { lowest: 0, highest: 1, fallback: 1 } };
const SIDE = { lowest: 4, highest: 32, fallback: 8 };

export const rdoqH264 = defineHost({
  ...PORTS,
  params: { qp: { lowest: 0, highest: 51, fallback: 28 }, ...TRADE },
  start: (machine, params, progress) => run(machine, h264Scheme(params.qp), h264Step(params.qp), params, progress),
});

export const rdoqAvs3 = defineHost({
  ...PORTS,
  params: { qp: { lowest: 0, highest: 63, fallback: 32 }, width: SIDE, height: SIDE, ...TRADE },
  start(machine, params, progress) {
    const { qp, width, height } = params;
    if (!Number.isInteger(Math.log2(width * height)))
      throw new InputError(`a block's sides are 4, 8, 16 or 32, not ${width} × ${height}`);
    loadAvs3Rates(machine);
    return run(machine, avs3Scheme(qp, width, height), avs3Step(qp), params, progress);
  },
});

class Tally {
  private distortion = 0;
  private rate = 0;
  private samples = 0;

  add({ distortion, rate, levels }: Quantised): void {
    this.distortion += distortion;
    this.rate += rate;
    this.samples += levels.length;
  }

  /** The mean squared error is in the picture's levels. */
  figures(step: number, lambda: number): { bits: number; mse: number; cost: number } {
    const { distortion, rate, samples } = this;
    return {
      bits: rate / 16,
      mse: samples && (distortion * (step / 64) ** 2) / samples,
      cost: distortion + lambda * rate,
    };
  }
}

function run(
  machine: Machine,
  scheme: Scheme,
  step: number,
  { lambda, compare }: Readonly<Record<keyof typeof TRADE, number>>,
  progress: Progress,
): HostRun<{ x: Picture; prediction: Picture | undefined }> {
  const [optimised, rounded] = [new Tally(), new Tally()];
  return {
    add({ x, prediction }) {
      checkSameSize({ x, prediction });
      const quantiser = new Quantiser(machine, scheme, x, prediction);
      const onBatch = (done: number, total: number): void => progress(done, total, 'batches');
      if (compare) rounded.add(quantiser.quantise(0, onBatch));
      const quantised = quantiser.quantise(lambda, onBatch);
      optimised.add(quantised);
      return [{ y: { channels: [quantised.levels] } }];
    },
    results() {
      const { bits, mse, cost } = rounded.figures(step, lambda);
      return {
        ...optimised.figures(step, lambda),
        ...(compare && { roundedBits: bits, roundedMse: mse, roundedCost: cost }),
      };
    },
  };
}
