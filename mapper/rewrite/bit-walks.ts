/**
 * Hands the bits of a byte to successive stages through a row of shifters. Each stage then finds its bit on a cell beside
 * it, whose registers keep pace with the pipeline, and no flag has to be picked out and delayed.
 *
 *     bit(x, 7), bit(x, 6), bit(x, 5) …   →   bit(x, 7), bit(s1, 7), bit(s2, 7) … with s1 = x << 1, s2 = s1 << 1
 */
import type { Term } from '../../frontend/dataflow/terms.js';
import type { Kernel, NodeId } from '../../frontend/graph.js';
import { adopt, type Judge } from './judge.js';
import type { Proposal, Rebuilder, Rule } from './rebuild.js';
import { groupBy, Survey } from './survey.js';

interface Pick {
  readonly id: NodeId;
  readonly source: NodeId;
  readonly bit: number;
}

const MIN_BITS = 6;
const BYTE = { bits: 8, signed: false };

export function walkBits(kernel: Kernel, judge: Judge): Kernel {
  const survey = new Survey(kernel);
  const picks = survey.live.flatMap((id) => pickOf(survey, id) ?? []);
  const bytes = groupBy(picks, ({ source, bit }) => `${source} ${bit >> 3}`);
  const proposal: Proposal = new Map(
    [...bytes.values()]
      .filter(({ length }) => length >= MIN_BITS)
      .flatMap((group) => {
        const firstReader = ({ id }: Pick): NodeId => Math.min(...survey.readers[id]);
        const inTurn = group.toSorted((a, b) => firstReader(a) - firstReader(b));
        const isDownwards = inTurn[0].bit > inTurn.at(-1)!.bit;
        return group.map((pick): [NodeId, Rule] => [pick.id, (to) => walked(to, pick, isDownwards)]);
      }),
  );
  return adopt(kernel, judge, [proposal]);
}

function pickOf(survey: Survey, id: NodeId): Pick | undefined {
  const node = survey.nodes[id];
  const isLowBit =
    node.op === 'wrap' ? node.bits === 1 && !node.signed : node.op === 'and' && survey.constant(node.args[1]) === 1n;
  if (!isLowBit) return undefined;
  const shifted = survey.argsOf(node.args[0], 'shr');
  const amount = survey.constant(shifted?.[1]);
  return amount === undefined ? { id, source: node.args[0], bit: 0 } : { id, source: shifted![0], bit: Number(amount) };
}

function walked(to: Rebuilder, { source, bit }: Pick, isDownwards: boolean): Term {
  const { graph } = to;
  const stage = (count: number): Term =>
    to.once(`${source} ${bit >> 3} shifted ${count}`, () => {
      if (count === 0) return graph.wrap(graph.binary('shr', to.term(source), BigInt(bit & ~7)), BYTE);
      const before = stage(count - 1);
      const value = graph.wrap(graph.binary(isDownwards ? 'shl' : 'shr', before, 1n), BYTE);
      return graph.make({ op: 'macro', macrocell: 'shift_stage', generics: [isDownwards ? 1n : -1n] }, [value, before]);
    });
  return graph.and(isDownwards ? graph.binary('shr', stage(7 - (bit & 7)), 7n) : stage(bit & 7), 1n);
}
