// The multiplexers of the flag lines that leave a site, by side (north, east, south, west) and track.
module aram_flag_box #(
  parameter LINES = 4,
  parameter SELECT_BITS = 3
) (
  input  [LINES*SELECT_BITS-1:0] selects,
  input  [2**SELECT_BITS-1:0]    sources,  // From bit 0: zero, the cell's flags, and the lines that enter the site.
  output [LINES-1:0]             leaving
);
  reg [LINES-1:0] chosen;
  always @* begin : choose
    integer line;
    for (line = 0; line < LINES; line = line + 1) chosen[line] = sources[selects[SELECT_BITS*line +: SELECT_BITS]];
  end
  aram_cut #(.BITS(LINES)) cut (.from(chosen), .to(leaving));
endmodule
