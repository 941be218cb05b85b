// A word input of a basic or multiplier cell, extended to nine bits.
module aram_operand (
  input        clk,
  input        restore,
  input        advance,

  input  [1:0] mode,
  input        enabled,     // The register loads only while `enable` is 1.
  input        is_signed,
  input  [7:0] value,       // The constant, or the register's initial value.

  input  [7:0] pin,
  input        enable,
  input  [7:0] y_register,  // The cell's own.
  output [8:0] operand
);
  `include "aram_codes.vh"

  reg [7:0] held;
  always @(posedge clk)
    if (restore) held <= value;
    else if (advance && (enable || !enabled)) held <= pin;

  wire [7:0] chosen = mode == OPERAND_BYPASS   ? pin
                    : mode == OPERAND_REGISTER ? held
                    : mode == OPERAND_CONSTANT ? value
                    :                            y_register;
  assign operand = {is_signed && chosen[7], chosen};
endmodule
