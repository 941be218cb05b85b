// An output of a basic or multiplier cell. Its register is clocked whether or not the pin shows it.
module aram_output #(
  parameter BITS = 1
) (
  input                 clk,
  input                 restore,
  input                 advance,

  input                 registered,
  input                 enabled,  // The register loads only while `enable` is 1.
  input      [BITS-1:0] value,    // The register's initial value.

  input      [BITS-1:0] result,
  input                 enable,
  output reg [BITS-1:0] held,
  output     [BITS-1:0] pin
);
  always @(posedge clk)
    if (restore) held <= value;
    else if (advance && (enable || !enabled)) held <= result;

  assign pin = registered ? held : result;
endmodule
