// The basic cell: two operands, a nine-bit ALU, and a shifter of -4 to +3 bits.
module aram_basic_cell #(parameter CODE_BITS = 3) (
  input        clk,
  input        restore,  // Registers take their initial values at this clock edge.
  input        advance,  // The context's cycle ends at this clock edge. While it is 0, the cell is frozen.

  // Configuration.
  input  [CODE_BITS-1:0] op,
  input        clear_a,
  input  [1:0] a_mode,
  input        a_enabled,
  input        a_signed,
  input  [7:0] a_value,
  input  [1:0] b_mode,
  input        b_enabled,
  input        b_signed,
  input  [7:0] b_value,
  input  [2:0] carry_source,
  input  [3:0] shift,  // A signed amount in the low three bits, left being positive; or SHIFT_B.
  input  [1:0] fill,
  input  [2:0] shift_out_bit,
  input        y_registered,
  input        y_enabled,
  input  [7:0] y_value,
  input        carry_registered,
  input        carry_enabled,
  input        sign_registered,
  input        sign_enabled,
  input        shift_out_registered,
  input        shift_out_enabled,

  // Pins.
  input  [7:0] a,
  input  [7:0] b,
  input        select,
  input        carry_in,
  input        enable,
  output [7:0] y,
  output       carry,
  output       sign,
  output       shift_out,

  // Links carry the ALU's carry and its unshifted result, never registered.
  input        lower_carry,
  input  [7:0] lower_result,
  input  [7:0] upper_result,
  output       link_carry,
  output [7:0] link_result,

  output [7:0] y_register  // Where the host finds a result.
);
  `include "aram_codes.vh"

  wire [8:0] a_operand, b_operand;
  aram_operand a_input (
    .clk(clk), .restore(restore), .advance(advance), .enable(enable), .y_register(y_register),
    .mode(a_mode), .enabled(a_enabled), .is_signed(a_signed), .value(a_value), .pin(a), .operand(a_operand)
  );
  aram_operand b_input (
    .clk(clk), .restore(restore), .advance(advance), .enable(enable), .y_register(y_register),
    .mode(b_mode), .enabled(b_enabled), .is_signed(b_signed), .value(b_value), .pin(b), .operand(b_operand)
  );

  // The ALU.
  wire       adds      = op == OP_ADD || op == OP_SUB || op == OP_ADDSUB;
  wire       subtracts = op == OP_SUB || (op == OP_ADDSUB && select);
  wire [8:0] left      = clear_a && select ? 9'd0 : a_operand;
  wire [8:0] right     = subtracts ? ~b_operand : b_operand;
  wire       increment = carry_source == CARRY_ZERO   ? 1'b0
                       : carry_source == CARRY_ONE    ? 1'b1
                       : carry_source == CARRY_SELECT ? select
                       : carry_source == CARRY_FLAG   ? carry_in
                       :                                lower_carry;
  wire [8:0] byte_sum  = {1'b0, left[7:0]} + {1'b0, right[7:0]} + {8'd0, increment};
  wire [8:0] standard  = adds         ? byte_sum ^ {left[8] ^ right[8], 8'd0}
                       : op == OP_AND ? left & right
                       : op == OP_OR  ? left | right
                       : select       ? right
                       :                left;
  wire [8:0] result    = standard;
  assign link_carry  = adds && byte_sum[8];
  assign link_result = result[7:0];

  // The shifter.
  wire [2:0] amount   = shift == SHIFT_B ? b_operand[2:0] : shift[2:0];
  wire       fill_bit = fill == FILL_SIGN ? result[8] : fill == FILL_SELECT && select;
  wire [3:0] above    = fill == FILL_LINK ? upper_result[3:0] : {4{fill_bit}};
  wire [2:0] below    = fill == FILL_LINK ? lower_result[7:5] : {3{fill_bit}};
  wire [7:0] shifted  = amount == 3'd0 ? result[7:0]
                      : amount == 3'd1 ? {result[6:0], below[2]}
                      : amount == 3'd2 ? {result[5:0], below[2:1]}
                      : amount == 3'd3 ? {result[4:0], below}
                      : amount == 3'd4 ? {above, result[7:4]}
                      : amount == 3'd5 ? {above[2:0], result[7:3]}
                      : amount == 3'd6 ? {above[1:0], result[7:2]}
                      :                  {above[0], result[7:1]};

  aram_output #(.BITS(8)) y_output (
    .clk(clk), .restore(restore), .advance(advance), .enable(enable), .value(y_value),
    .registered(y_registered), .enabled(y_enabled), .result(shifted), .held(y_register), .pin(y)
  );
  aram_output carry_output (
    .clk(clk), .restore(restore), .advance(advance), .enable(enable), .value(1'b0),
    .registered(carry_registered), .enabled(carry_enabled), .result(link_carry), .held(), .pin(carry)
  );
  aram_output sign_output (
    .clk(clk), .restore(restore), .advance(advance), .enable(enable), .value(1'b0),
    .registered(sign_registered), .enabled(sign_enabled), .result(result[8]), .held(), .pin(sign)
  );
  aram_output shift_output (
    .clk(clk), .restore(restore), .advance(advance), .enable(enable), .value(1'b0),
    .registered(shift_out_registered), .enabled(shift_out_enabled), .result(link_result[shift_out_bit]), .held(),
    .pin(shift_out)
  );
endmodule
