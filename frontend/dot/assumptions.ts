/** What a graph leaves open, and how that is settled. */

/** Each is given the number of places that it applies to, or the first few of them by name. */
const SENTENCES = {
  graphs: (count) => `The file's further graphs (${count}) are not read.`,
  merged: (count) => `Edges that are written again (${count}) count once, as in Graphviz.`,
  drawing: (_, names) => `Invisible edges, and lone nodes with no operation, belong to the drawing: ${names}.`,
  ordering: (count) => `Edges that only order loads and stores (${count}) carry no value.`,
  branch: (_, names) => `The graph runs \`count\` steps, so branches, and what only they use, are left out: ${names}.`,
  missing: (count) => `Missing operands (${count}) are input streams, named like NODE_in0 and NODE_in1.`,
  order: (count) =>
    `Where order matters and edges give none (${count}), operands follow the order of the file's edges.`,
  extra: (count) => `Operations with more than two operands (${count}) apply to each in turn, from the left.`,
  shift: (count) => `Shifts by a run-time amount (${count}) use only the bits of it that can number a word's bits.`,
  shr: (count) => `Right shifts that name no kind (${count}) are logical.`,
  compare: (_, names) => `Comparisons with no \`cmpMode\` test for equality: ${names}.`,
  divide: (count) => `Divisions (${count}) round towards 0, and a divisor of 0 stops the run.`,
  select: (count) => `Selections (${count}) give their first value, or LHS, where their condition is not 0.`,
  condition: (_, names) => `A selection's condition is its one comparison, or else its first operand: ${names}.`,
  flag: (count) =>
    `SEL of two operands (${count}) gives the first where the comparison that an OR merged into it holds, ` +
    'or without one where it is negative.',
  pass: (_, names) => `These pass their first operand on as it is: ${names}.`,
  address: (count) => `Address operations (${count}) add their operands, with no scaling.`,
  counter: (count) => `Counters (${count}) start at 0, and go up by 1 in each step.`,
  constant: (count) => `Constants that do not fit a word (${count}) are wrapped.`,
  named: (_, names) => `Constants with no \`value\` are the number that names or labels them: ${names}.`,
  parameter: (_, names) => `Constants with no value are parameters, to give with --param: ${names}.`,
  phi: (_, names) =>
    `A phi gives its initial operand in the first step, and then its other of the step before: ${names}.`,
  cycle: (_, names) =>
    `To break cycles, these edges carry the value of the step before, at first 0 or \`init\`: ${names}.`,
  load: (count) => `Loads (${count}) emit their address on NODE_address and take their data from the stream NODE.`,
  store: (count) => `Stores (${count}) emit their operands on NODE_address and NODE.`,
  addressFirst: (count) =>
    `Stores that do not name their operands (${count}) take the address first, and then the data.`,
  dataFirst: (count) => `Stores that do not name their operands (${count}) take the data first, and then the address.`,
  unused: (count) => `Results that nothing uses (${count}) are output streams, named after their nodes.`,
} satisfies Record<string, (count: number, names: string) => string>;

export type Assumption = keyof typeof SENTENCES;

const MAX_NAMES = 12;

export class Assumptions {
  private readonly places = new Map<Assumption, string[]>();

  add(assumption: Assumption, place = ''): void {
    if (!this.places.has(assumption)) this.places.set(assumption, []);
    this.places.get(assumption)!.push(place);
  }

  sentences(): string[] {
    return (Object.keys(SENTENCES) as Assumption[]).flatMap((assumption) => {
      const places = this.places.get(assumption);
      if (!places) return [];
      const more = places.length > MAX_NAMES ? ` and ${places.length - MAX_NAMES} more` : '';
      return SENTENCES[assumption](places.length, places.slice(0, MAX_NAMES).join(', ') + more);
    });
  }
}
