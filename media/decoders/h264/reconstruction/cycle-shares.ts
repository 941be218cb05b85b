/** Launches serve many macroblocks at once, so a map of cycles shares them out by how many samples each had worked on. */
import { type BandArrays, INTRA, PCM, PREDICTION } from './band.js';
import { BLOCK, is8x8 } from './coded-blocks.js';
import { EDGES, type Edges } from './edges.js';
import type { Target } from './target.js';

export function shareCycles(
  { layout, chroma }: Target,
  arrays: BandArrays | Edges,
  cycles: number,
  map: Float32Array,
): void {
  const shares = new Float32Array(map.length);
  const add = (x: number, y: number, share: number): number => (shares[(y >> 4) * layout.columns + (x >> 4)] += share);
  if ('strengths' in arrays) {
    arrays.strengths.forEach((strengths, edge) => (shares[Math.floor(edge / EDGES)] += Math.min(strengths, 1)));
  } else {
    const { predictions, intra, pcm, blocks } = arrays;
    for (let at = 0; at < predictions.length; at += PREDICTION.size) {
      const samples = predictions[at + PREDICTION.width] * predictions[at + PREDICTION.height];
      add(
        predictions[at + PREDICTION.x],
        predictions[at + PREDICTION.y],
        predictions[at + PREDICTION.secondSlot] < 0 ? samples : 2 * samples,
      );
    }
    for (let at = 0; at < intra.length; at += INTRA.size) add(intra[at + INTRA.x], intra[at + INTRA.y], 256);
    for (let at = 0; at < pcm.length; at += PCM.size) add(pcm[at + PCM.x], pcm[at + PCM.y], 256);
    const scale = chroma ? 2 : 1;
    for (let at = 0; at < blocks.length; at += BLOCK.size) {
      const samples = scale * scale * (is8x8(blocks[at + BLOCK.scan]) ? 64 : 16);
      add((scale * blocks[at + BLOCK.x]) % layout.stride, scale * blocks[at + BLOCK.y], samples);
    }
  }
  const total = shares.reduce((sum, share) => sum + share, 0);
  for (let address = 0; total > 0 && address < map.length; address++)
    map[address] += (cycles * shares[address]) / total;
}
