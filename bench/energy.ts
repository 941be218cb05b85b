/**
 * How far the cells' estimated energy lies from a count of every gate's toggles, on real launches of a decoder.
 *
 *     node dist/bench/energy.js [STREAM]
 *
 * It needs Yosys and Debian's `qflow-tech-osu018`. Both sides take their prices from that library and leave glitches
 * out, so this judges the model of activity, and not the process.
 */
import { readFileSync } from 'node:fs';
import { Library } from '../cli/silicon/library.js';
import { RECIPES } from '../cli/silicon/parts.js';
import { DEBIAN_LIBERTY } from '../cli/silicon/session.js';
import { inWorkshop } from '../cli/silicon/workshop.js';
import { formatPercent, formatTable } from '../cli/table.js';
import { STANDARD_DEPTHS, type Engine } from '../fabric/index.js';
import { Trial } from './energy/trial.js';
import { decodeAll } from './speed/measure.js';

const FRAMES = 4;
/** One launch in this many is tried, until a context has had enough. */
const STRIDE = 5;

const [stream = 'samples/h264-high.264'] = process.argv.slice(2);
const library = new Library(readFileSync(DEBIAN_LIBERTY, 'utf8'), DEBIAN_LIBERTY);
const designs = [
  ...(['basic', 'multiplier'] as const).map((kind) => RECIPES[kind].design(1)),
  ...(['register', 'memory'] as const).map((kind) => RECIPES[kind].design(STANDARD_DEPTHS[kind])),
];
const parts = await inWorkshop(library, (workshop) =>
  Promise.all(designs.map((design) => workshop.synthesise(design))),
);
const cells = new Map(parts.map(({ top, gates }) => [top, gates]));

const results: (Trial['picojoules'] | undefined)[] = [];

function withTrials(engine: Engine): Engine {
  return (storage, bits, options) => {
    const context = engine(storage, bits, options);
    const index = results.push(undefined) - 1;
    let trial: Trial | undefined;
    let launches = 0;
    return {
      launch(request) {
        if (launches++ % STRIDE !== 2 || trial?.isFull) return context.launch(request);
        trial ??= new Trial(storage, bits, cells, library);
        const outcome = trial.launch(request);
        results[index] = trial.picojoules;
        return outcome;
      },
    };
  };
}

const { contexts } = await decodeAll(stream, { frames: FRAMES, wrapEngine: withTrials });
const rows = contexts.flatMap(({ name }, index) => {
  if (!results[index]) return [];
  const { estimated, counted } = results[index];
  return [[name, counted.toFixed(1), estimated.toFixed(1), formatPercent(estimated / counted - 1)]];
});
console.log(formatTable(['context', 'gates, pJ a cycle', 'estimate', 'error'], rows));
