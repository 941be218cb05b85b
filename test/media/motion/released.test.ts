/** Hosts and sources that were written for release 0.1's motion programs, which the estimator no longer launches. */
import { expect, test } from 'vitest';
import { type Machine, openMachine } from '../../../contexts/index.js';

const engine = 'dataflow';
const [PITCH, BLOCK_PAGE, SIDE] = [256, 1 << 16, 8];
const block = { width: SIDE, height: SIDE, skip_rows: false };
const range = (length: number) => Array.from({ length }, (_, index) => index);

/** The window is a bowl, and the block is its pixels from (9, 6) on, with the first one 3 too bright. */
const windowAt = (x: number, y: number) => Math.min(250, (x - 12) ** 2 + (y - 10) ** 2);
const blockAt = (x: number, y: number) => windowAt(x + 9, y + 6) + (x + y === 0 ? 3 : 0);
const PIXELS = range(SIDE * SIDE).map((index) => [index % SIDE, Math.floor(index / SIDE)]);

function sadAt(left: number, top: number): number {
  return PIXELS.reduce((sum, [x, y]) => sum + Math.abs(blockAt(x, y) - windowAt(left + x, top + y)), 0);
}

/** The block goes to `current_block` if the program has that buffer, and otherwise to the second page. */
function load(machine: Machine): Machine {
  for (const y of range(32)) for (const x of range(32)) machine.memory[y * PITCH + x] = windowAt(x, y);
  const held = machine.buffers.find(({ declaration }) => declaration.name === 'current_block');
  if (held) held.write(new Uint32Array(Uint8Array.from(PIXELS, ([x, y]) => blockAt(x, y)).buffer));
  else for (const [x, y] of PIXELS) machine.memory[BLOCK_PAGE + y * PITCH + x] = blockAt(x, y);
  return machine;
}

const centre = { x: 8, y: 7 };
const predictors = [centre, { x: 2, y: 2 }];

test.each([
  ['diamond-search', { predictors, limit: 16, lambda: 0 }],
  ['epzs', { predictors, limit: 16, turns: 10 }],
  ['pattern-search', { start: centre, limit: 15, threshold: 0 }],
  ['block-sad', { at: { x: 9, y: 6 } }],
])('builtin:%s takes its block from the buffer, or a large one from the second page', async (name, params) => {
  for (const LARGE_BLOCKS of [0, 1]) {
    const machine = load(
      await openMachine(`builtin:${name}`, { engine, defines: LARGE_BLOCKS ? { LARGE_BLOCKS } : {} }),
    );
    if (name === 'pattern-search') {
      // The entry row leads to header 0, whose one row is up and to the right.
      machine.buffer('dx').write([0, 1]);
      machine.buffer('dy').write([0, -1]);
      machine.buffer('mask').write(range(65).map((row) => Number(row === 64)));
    }
    const { results } = machine.kernels[0].launch({ params: { ...params, block } });
    expect(results).toEqual({ sad: 3, ...(name !== 'block-sad' && { 'vector.x': 9, 'vector.y': 6 }) });
  }
});

test('builtin:grid-search takes its samples from streams', async () => {
  const machine = await openMachine('builtin:grid-search', { engine });
  const columns = (count: number, pixel: (x: number, y: number) => number) =>
    range(count).map((x) => range(4).map((y) => pixel(x, y)));
  const pass = { first_rank: 20, last_step: 8, unused: [false, false, false], first_tile: true, last_tile: true };
  const inputs = {
    passes: [pass],
    current: columns(4, blockAt),
    reference: columns(8, (x, y) => windowAt(x + 7, y + 6)),
  };
  expect(machine.kernel('scan').launch({ inputs }).results).toEqual({ sad: 3, rank: 22 });

  const { outputs } = machine.kernel('box_mean').launch({ inputs: { columns: columns(5, (x, y) => 10 * x + 2 * y) } });
  expect(outputs.means).toEqual([
    [6, 18],
    [16, 28],
  ]);
});

test("a source may use the names of builtin:probe, beside another file's own", async () => {
  const own = 'const LEAN = 1\nconst PAGES = 2\ntype surface = u24\nfn pad(x) { return x + LEAN + PAGES }';
  const source = `
    import "builtin:probe"
    import "own.ara"
    kernel mine(param at: point, param block: shape, result direct: surface, result best: u24, result pixel: u9) {
      state steps: u8 = 0
      loop {
        let reading: { sad: u24, last: bool } = block_distance(moved(at, offset(-1, 2)), block, steps < 16)
        let trial: { sad: u24, measured: bool, done: bool } = probe(at, block)
        next steps = wrap<u8>(steps + 1)
        result direct = reading.sad@(SETTLING + 1)
        result best = cheapest(at, trial.sad, trial.measured && within(at, 16)).cost
        result pixel = pad(pixels_of(load_word(4, 2, LARGE_BLOCK_PAGE - 1, true))[1])
        until trial.done
      }
    }`;
  const machine = load(await openMachine({ source, files: { 'own.ara': own } }, { engine }));
  const { results } = machine.kernels[0].launch({ params: { at: centre, block } });
  expect(results).toEqual({ direct: sadAt(7, 9), best: sadAt(8, 7), pixel: windowAt(5, 2) + 3 });
});
