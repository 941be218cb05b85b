/** The host's side of `h264-deblock.ara`: the blocks of one launch of a filter. */
import type { Machine } from '../../../../contexts/index.js';
import {
  bindFilter,
  bindGather,
  bindScatter,
  FilterEdges,
  type FilterEdgesItem,
  GatherSources,
} from '../kernels/h264-deblock.bindings.js';
import { Items } from './lists.js';
import type { Target } from './target.js';

const BLOCK_BYTES = 16;
/** Each stage works a block behind the one before. So the lists begin with blanks, and each stage skips its share. */
const STAGES = 3;

export const NO_EDGE: Readonly<FilterEdgesItem> = FilterEdges.blank();

export class Chains {
  private readonly gather;
  private readonly filter;
  private readonly scatter;
  /** Whether the filter's context also gathers and scatters. */
  private readonly isFused: boolean;
  private readonly places = new Items(GatherSources.bytes);
  private readonly place = { corner: 0, wanted: 1 };
  private readonly edges = new Items(FilterEdges.bytes);

  constructor(
    machine: Machine,
    private readonly strong: boolean,
  ) {
    this.gather = bindGather(machine);
    this.filter = bindFilter(machine, strong ? 'strong_filter' : 'normal_filter');
    this.scatter = bindScatter(machine);
    this.isFused = machine.constants.ARRAY_PORTS > 1;
    this.clear();
  }

  /** The normal filter takes the edge before the block, and the strong one the edge of the block's pair. */
  add(corner: number, edge: Readonly<FilterEdgesItem>): void {
    const { places, edges } = this;
    this.place.corner = corner;
    const placeAt = places.add();
    GatherSources.pack(places.bytes, placeAt, this.place);
    const edgeAt = edges.add();
    FilterEdges.pack(edges.bytes, edgeAt, edge);
  }

  run({ layout: { stride }, chroma }: Target, turns: boolean): void {
    const { gather, filter, scatter, places, isFused } = this;
    const blocks = places.count - STAGES;
    if (blocks === 0) return;
    for (const { params } of isFused ? [filter] : [gather, filter, scatter]) {
      params.count.set(blocks + (isFused ? STAGES : 1));
      params.stride.set(stride);
      params.turns.set(Number(turns));
    }
    filter.params.chroma.set(Number(chroma));
    this.edges.feed(filter.inputs.edges, STAGES - Number(isFused) - Number(this.strong));
    if (isFused) {
      places.feed(filter.inputs.sources, STAGES);

      filter.kernel.run();
    } else {
      places.feed(gather.inputs.sources, STAGES);
      gather.kernel.run();
      filter.inputs.lines.bind(gather.outputs.lines.bytes, BLOCK_BYTES, gather.outputs.lines.byteLength);
      filter.kernel.run();
      places.feed(scatter.inputs.targets, STAGES - 1);
      scatter.inputs.lines.bind(filter.outputs.filtered.bytes, BLOCK_BYTES, filter.outputs.filtered.byteLength);
      scatter.kernel.run();
    }
    this.clear();
  }

  private clear(): void {
    this.places.length = STAGES * GatherSources.bytes;
    this.edges.length = STAGES * FilterEdges.bytes;
  }
}
