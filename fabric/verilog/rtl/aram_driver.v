// Word outputs. Each byte drives the line that its select names, counting from 1, or none. Other lines get 0.
module aram_driver #(
  parameter BYTES = 1,
  parameter LINES = 8,
  parameter SELECT_BITS = $clog2(LINES + 1)
) (
  input      [BYTES*SELECT_BITS-1:0] selects,
  input      [8*BYTES-1:0]           data,
  output reg [8*LINES-1:0]           drive
);
  always @* begin : spread
    integer index;
    reg [SELECT_BITS-1:0] select;
    reg [8*LINES-1:0] lines;
    lines = 0;
    for (index = 0; index < BYTES; index = index + 1) begin
      select = selects[SELECT_BITS*index +: SELECT_BITS];
      if (select != 0) lines[8*select - 8 +: 8] = data[8*index +: 8];
    end
    drive = lines;
  end
endmodule
