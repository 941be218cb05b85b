/**
 * The price of each line, negotiated as in McMurchie and Ebeling, "PathFinder: a negotiation-based
 * performance-driven router for FPGAs" (1995). Nets may share a line, at a price that rises while they do.
 */

/** What each other user adds to a line's price, as a factor: at first, each round, and at most. */
const FIRST_PRESSURE = 1;
const PRESSURE_GROWTH = 1.01;
const PRESSURE_LIMIT = 6;
const HISTORY_GAIN = 0.25;
const HISTORY_KEPT = 0.995;

export class Congestion {
  /** By line: what one more net would pay for it. At least 1. */
  readonly price: Float64Array;
  readonly users: Int32Array;
  /** Users beyond the first, over all lines. */
  overuse = 0;

  private readonly history: Float64Array;
  private pressure = FIRST_PRESSURE;
  /** Lines taken, and the complements of lines dropped, since the last commit. */
  private readonly journal: number[] = [];
  private journalLength = 0;

  constructor(lineCount: number) {
    this.price = new Float64Array(lineCount).fill(1);
    this.users = new Int32Array(lineCount);
    this.history = new Float64Array(lineCount);
  }

  take(line: number): void {
    this.journal[this.journalLength++] = line;
    this.count(line, 1);
  }

  /** Returns what the line was costing. */
  drop(line: number): number {
    this.journal[this.journalLength++] = ~line;
    this.count(line, -1);
    return this.price[line];
  }

  commit(): void {
    this.journalLength = 0;
  }

  undo(): void {
    while (this.journalLength > 0) {
      const entry = this.journal[--this.journalLength];
      if (entry < 0) this.count(~entry, 1);
      else this.count(entry, -1);
    }
  }

  /** Ends a round: shared lines become dearer, and old quarrels fade. */
  raisePrices(): void {
    const { history, users } = this;
    this.pressure = Math.min(PRESSURE_LIMIT, this.pressure * PRESSURE_GROWTH);
    for (let line = 0; line < users.length; line++) {
      history[line] = users[line] > 1 ? history[line] + HISTORY_GAIN : history[line] * HISTORY_KEPT;
      this.reprice(line);
    }
  }

  private count(line: number, change: number): void {
    const others = change > 0 ? this.users[line] : this.users[line] - 1;
    if (others > 0) this.overuse += change;
    this.users[line] += change;
    this.reprice(line);
  }

  private reprice(line: number): void {
    this.price[line] = (1 + this.history[line]) * (1 + this.pressure * this.users[line]);
  }
}
