/** A buffer, a NAND gate and a flip-flop, at 2 V, in ps, fF and pW. So its energies are in fJ. */
export const SMALL_LIBRARY = `/* For tests. */
library ("small cells") {
  time_unit : "1ps";
  capacitive_load_unit (1, ff);
  leakage_power_unit : 1pW
  nom_voltage : 2;
  power_lut_template (by_load) { variable_1 : total_output_net_capacitance; index_1 ("0, 100"); }
  cell (BUF) {
    area : 3; cell_leakage_power : 500;
    pin (A) { direction : input; capacitance : 10; }
    pin (Y) {
      direction : output; function : "A";
      internal_power () {
        rise_power (by_load) { values ("10, \\
          110"); }
        fall_power (scalar) { values ("30"); }
      }
    }
  }
  cell (NAND) {
    area : 4/* µm² */;
    leakage_power () { when : "A"; value : 1000; }
    leakage_power () { when : "!A"; value : 3000; }
    pin (A, B) { direction : input; capacitance : 20; }
    pin (Y) { direction : output; function : "(A B)'"; }
  }
  cell (FF) {
    area : 10;
    ff (IQ, IQN) { next_state : "D"; clocked_on : "C"; }
    pin (C) { direction : input; capacitance : 5; internal_power () { power (scalar) { values ("7"); } } }
    pin (D) { direction : input; capacitance : 1; }
    pin (QN) { direction : output; function : "IQN"; }
  }
}
`;
