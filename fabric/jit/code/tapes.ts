/**
 * Lays registers out so that none is ever copied.
 *
 * All the delays with one enable lie side by side in a frame, which slides along a tape by one value in each enabled
 * cycle. A value that is stored at place n of the frame is therefore at place n - 1 a cycle later, and so on down. A
 * chain of registers of any length costs one store, and one load for each stage that is read.
 *
 *     frame:  | x@3  x@2  x@1  x | y@1  y | …        x and y are written; the rest are read
 */
import type { Bit, Graph, Node } from '../graph/graph.js';
import { continuedDelay } from '../graph/liveness.js';

export interface Frame {
  readonly enable: Bit;
  /** In values. */
  size: number;
}

export interface Place {
  readonly frame: Frame;
  /** Where the delay's output lies. Its other stages follow, and then its input. */
  readonly at: number;
  /** The delay whose output is this one's input, if that lies in the same frame so that no store is needed. */
  readonly follows?: Node;
}

export function planFrames(graph: Graph, delays: readonly Node[]): Map<Node, Place> {
  const follower = new Map<Node, Node>();
  const leader = new Map<Node, Node>();
  for (const delay of delays) {
    const source = continuedDelay(graph, delay);
    if (!source || follower.has(source) || headOf(source, leader) === delay) continue;
    follower.set(source, delay);
    leader.set(delay, source);
  }

  const frames = new Map<Bit, Frame>();
  const places = new Map<Node, Place>();
  for (const last of delays.filter((delay) => !follower.has(delay))) {
    const [enable] = last.args[1];
    const frame = frames.get(enable) ?? { enable, size: 0 };
    frames.set(enable, frame);
    for (let delay: Node | undefined = last; delay; delay = leader.get(delay)) {
      places.set(delay, { frame, at: frame.size, follows: leader.get(delay) });
      frame.size += delay.initial.length;
    }
    frame.size++;
  }
  return places;
}

function headOf(delay: Node, leader: ReadonlyMap<Node, Node>): Node {
  while (leader.has(delay)) delay = leader.get(delay)!;
  return delay;
}
