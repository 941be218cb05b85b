/** 32-bit integers that grow at the end, and keep their memory from one use to the next. */
export class IntList {
  private values = new Int32Array(1 << 8);
  private length = 0;

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  /** Empties the list, and returns what it held, which the next push overwrites. */
  take(): Int32Array {
    const taken = this.values.subarray(0, this.length);
    this.length = 0;
    return taken;
  }
}
