// Word inputs. Each byte reads the line that its select names, counting from 1, or is 0.
module aram_reader #(
  parameter BYTES = 1,
  parameter LINES = 8,
  parameter SELECT_BITS = $clog2(LINES + 1)
) (
  input      [BYTES*SELECT_BITS-1:0] selects,
  input      [8*LINES-1:0]           lines,
  output reg [8*BYTES-1:0]           data
);
  always @* begin : choose
    integer index;
    reg [SELECT_BITS-1:0] select;
    for (index = 0; index < BYTES; index = index + 1) begin
      select = selects[SELECT_BITS*index +: SELECT_BITS];
      data[8*index +: 8] = select == 0 ? 8'd0 : lines[8*select - 8 +: 8];
    end
  end
endmodule
