// Flag inputs. Each reads the line that its select names, counting from 1, or 0; the bit above the select inverts it.
module aram_flag_reader #(
  parameter FLAGS = 1,
  parameter LINES = 4,
  parameter SELECT_BITS = $clog2(LINES + 1)
) (
  input  [FLAGS*(SELECT_BITS+1)-1:0] taps,
  input  [LINES-1:0]                 lines,
  output [FLAGS-1:0]                 flags
);
  wire [2**SELECT_BITS:0]   padded  = {{2**SELECT_BITS-LINES{1'b0}}, lines, 1'b0};
  wire [2**SELECT_BITS-1:0] choices = padded[2**SELECT_BITS-1:0];

  genvar index;
  generate
    for (index = 0; index < FLAGS; index = index + 1) begin : flag
      wire [SELECT_BITS:0] tap = taps[(SELECT_BITS+1)*index +: SELECT_BITS+1];
      assign flags[index] = choices[tap[SELECT_BITS-1:0]] ^ tap[SELECT_BITS];
    end
  endgenerate
endmodule
