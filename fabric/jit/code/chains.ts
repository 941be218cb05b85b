/**
 * Chooses the chains of delays that are better off in locals than on a tape.
 *
 * Locals pass from one phase to the next for nothing, but each is moved once a period, and V8 has only eleven machine
 * registers for them. So where there is one phase, only counters and other short recurrences gain.
 */
import { range } from '../../device.js';
import { HIGH, isConstant, type Graph, type Node } from '../graph/graph.js';
import { dependsOn } from '../graph/liveness.js';
import type { Needs } from '../graph/needs.js';
import type { Phases } from '../graph/phases.js';
import { amountOf, type Placement } from './placement.js';
import type { Chain } from './program.js';

export function chooseChains(whole: Graph, { phases, needs }: Phases, placement: Placement): Chain[] {
  const recurs = (delay: Node): boolean => dependsOn(whole, [delay.args[0]], delay);
  const chains: Chain[] = [];
  let count = 0;
  for (const delays of placement.chains()) {
    const { cursor, access } = placement.stage(delays[0], 0);
    const enables = phases.map(({ effects }) => amountOf(effects, cursor!)?.[0] ?? HIGH);
    const shifts = enables.map((bit) => bit === HIGH);
    const stages = delays.reduce((sum, { initial }) => sum + initial.length, 0);
    if (!enables.every(isConstant) || stages > shifts.filter(Boolean).length) continue;
    if (phases.length === 1 && !recurs(delays[0])) continue;
    const stagesIn = (needed: Needs): boolean[] => delays.flatMap(({ id }) => needed.get(id)!.map(Boolean));
    chains.push({
      registers: range(stages + 1, count),
      cursor: cursor!.number,
      offset: access.offset,
      shifts,
      inLoop: stagesIn(needs.inLoop),
      atEnd: stagesIn(needs.atEnd),
    });
    count += stages + 1;
  }
  return chains;
}
