/** Designs for the viewer's tests that need no compiler. */
import { deviceOf, preset } from '../../fabric/index.js';
import type { Kernel } from '../../frontend/graph.js';
import { layOut } from '../../mapper/layout/index.js';
import type { Design } from '../../view/index.js';
import { datapath } from '../mapper/layout/datapath.js';

export const HOSTILE = `</script></title><img src=x onerror="alert('&')">\u0000\ud800`;

/** A routed netlist with every kind of cell and port. `name` is given to the context, its file, cells and nets. */
export function sampleDesign(name = 'sample', arch = 'aram'): Design {
  const architecture = preset(arch);
  const drawn = datapath({ basic: 16, multiplier: 2, register: 4, memory: 2 }, 1);
  const renamed = <T extends { name: string; span: Kernel['span'] }>(part: T): T => {
    return { ...part, name: `${name} ${part.name}`, span: { ...part.span, file: name } };
  };
  const netlist = { ...drawn, name, cells: drawn.cells.map(renamed), nets: drawn.nets.map(renamed) };
  const layout = layOut(netlist, deviceOf(architecture), { clockMHz: 1, effort: 0.3 });
  const kernel = { name, span: netlist.cells[0].span } as Kernel;
  const sources = { [name]: `// ${name}\n`.repeat(40) };
  return { name, architecture, debug: { sources, contexts: [{ kernel, netlist, layout }] } };
}
