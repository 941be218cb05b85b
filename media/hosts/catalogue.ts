/** Which shipped programs have a host. Each is loaded when it is wanted. */
import type { Machine } from '../../contexts/index.js';
import type { Host } from './host.js';

/** By the program's name after `builtin:`. */
const HOSTS = new Map<string, () => Promise<Host>>([
  ['filterbank', async () => (await import('../filters/sound.js')).filterbank],
  ['fir', async () => (await import('../filters/sound.js')).fir],
  ['complex-fir', async () => (await import('../filters/sound.js')).complexFir],
  ['crossfade', async () => (await import('../filters/mixing.js')).crossfade],
  ['key', async () => (await import('../filters/mixing.js')).key],
  ['colour-matrix', async () => (await import('../filters/mixing.js')).colourMatrix],
  ['canny', async () => (await import('../filters/neighbourhoods.js')).canny],
  ['shock', async () => (await import('../filters/shock.js')).shock],
  ['perona-malik', async () => (await import('../filters/neighbourhoods.js')).peronaMalik],
  ['wiener', async () => (await import('../filters/neighbourhoods.js')).wiener],
  ['wiener-solve', async () => (await import('../filters/wiener-solve.js')).wienerSolve],
  ['hamming-code', async () => (await import('../codes/block-codes.js')).blockCode],
  ['cyclic-code', async () => (await import('../codes/block-codes.js')).blockCode],
  ['ldpc', async () => (await import('../codes/ldpc.js')).ldpc],
  ['hough', async () => (await import('../recognition/hough.js')).hough],
  ['hdc', async () => (await import('../recognition/hdc.js')).hdc],
  ['glcm', async () => (await import('../recognition/glcm.js')).glcm],
  ['hevc-intra', async () => (await import('../encoders/hevc-intra/host.js')).hevcIntra],
  ['rdoq-h264', async () => (await import('../encoders/rdoq/host.js')).rdoqH264],
  ['rdoq-avs3', async () => (await import('../encoders/rdoq/host.js')).rdoqAvs3],
  ['cu-split', async () => (await import('../encoders/cu-split/host.js')).cuSplit],
  ['frame-rate', async () => (await import('../frame-rate/host.js')).frameRate],
]);

export const HOSTED: readonly string[] = [...HOSTS.keys()];

/** The host of the program on a machine, whether that came from its `builtin:` name or from its image. */
export async function hostOf({ builtin }: Pick<Machine, 'builtin'>): Promise<Host | undefined> {
  return builtin === undefined ? undefined : HOSTS.get(builtin)?.();
}
