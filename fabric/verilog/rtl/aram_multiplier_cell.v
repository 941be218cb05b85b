// The multiplier: 8 x 8 bits to 16, each operand signed or unsigned.
module aram_multiplier_cell (
  input        clk,
  input        restore,
  input        advance,

  // Configuration.
  input  [1:0] a_mode,
  input        a_enabled,
  input        a_signed,
  input  [7:0] a_value,
  input  [1:0] b_mode,
  input        b_enabled,
  input        b_signed,
  input  [7:0] b_value,
  input        lo_registered,
  input        lo_enabled,
  input        hi_registered,
  input        hi_enabled,

  // Pins.
  input  [7:0] a,
  input  [7:0] b,
  input        enable,
  output [7:0] lo,
  output [7:0] hi
);
  wire [8:0] a_operand, b_operand;
  aram_operand a_input (
    .clk(clk), .restore(restore), .advance(advance), .enable(enable), .y_register(8'd0),
    .mode(a_mode), .enabled(a_enabled), .is_signed(a_signed), .value(a_value), .pin(a), .operand(a_operand)
  );
  aram_operand b_input (
    .clk(clk), .restore(restore), .advance(advance), .enable(enable), .y_register(8'd0),
    .mode(b_mode), .enabled(b_enabled), .is_signed(b_signed), .value(b_value), .pin(b), .operand(b_operand)
  );

  wire [15:0] product = {{7{a_operand[8]}}, a_operand} * {{7{b_operand[8]}}, b_operand};

  aram_output #(.BITS(8)) lo_output (
    .clk(clk), .restore(restore), .advance(advance), .enable(enable), .value(8'd0),
    .registered(lo_registered), .enabled(lo_enabled), .result(product[7:0]), .held(), .pin(lo)
  );
  aram_output #(.BITS(8)) hi_output (
    .clk(clk), .restore(restore), .advance(advance), .enable(enable), .value(8'd0),
    .registered(hi_registered), .enabled(hi_enabled), .result(product[15:8]), .held(), .pin(hi)
  );
endmodule
